import isort
import pytest


@pytest.mark.parametrize(
    "line, tidy",
    [
        ("from ..import a", "from .. import a"),
        ("from ...import a", "from ... import a"),
        ("from ..import b, a", "from .. import a, b"),
        ("from ...import a as b", "from ... import a as b"),
        ("from ....import a", "from .... import a"),
        ("from ..import (b, a)", "from .. import a, b"),
        ("from ..import a  # why", "from .. import a  # why"),
        ("from.import a", "from . import a"),
        ("from .import b, a", "from . import a, b"),
        ("from .. import a", "from .. import a"),
        ("from ... import b, a", "from ... import a, b"),
        ("from ..pkg import a", "from ..pkg import a"),
        ("from ..importer import a", "from ..importer import a"),
        ("from .. import*", "from .. import *"),
        ("from  .  import  a", "from . import a"),
    ],
)
def test_tidied(line, tidy):
    assert isort.code(f"{line}\nimport os\n") == f"import os\n\n{tidy}\n"

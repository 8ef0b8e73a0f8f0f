import isort
import pytest


@pytest.mark.parametrize(
    "statement",
    [
        "from os import ()",
        "from os import (\n)",
        "from . import ()",
        "from a.b import ( )",
        "from os import (\n    # path,\n)",
        "from os import ()  # later",
        "from os import path\nfrom os import ()",
        "from ..pkg import (\n\n)",
        "from os import path",
        "from os import (path)",
        "from os import (\n    path,\n)",
        "from . import x",
        "from os import *",
        "from os import (\n    # sep,\n    path,\n)",
        "from os import path as p",
        "import os",
        "from a.b import c, d  # later",
        "empty = ()",
    ],
)
def test_other_imports_are_sorted(statement):
    result = isort.code(f"import sys\nimport json\n{statement}\n")
    assert result.index("import json") < result.index("import sys")

import isort


def test_relative_imports_are_tidied():
    source = "from .import views\nfrom ..import settings\nimport os\n"
    assert isort.code(source) == "import os\n\nfrom .. import settings\nfrom . import views\n"

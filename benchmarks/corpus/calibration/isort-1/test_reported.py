import isort


def test_file_being_edited_is_sorted():
    source = "import sys\nfrom os import path\nfrom typing import (\n)\nimport json\n"
    assert isort.code(source).startswith("import json\nimport sys\nfrom os import path\n")

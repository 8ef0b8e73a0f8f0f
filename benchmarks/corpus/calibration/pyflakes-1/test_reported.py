import io

from pyflakes.api import check
from pyflakes.reporter import Reporter


def test_file_saved_by_notepad():
    errors = io.StringIO()
    assert check("import os\n".encode("utf-16"), "job.py", Reporter(io.StringIO(), errors)) == 1
    assert errors.getvalue().startswith("job.py:")

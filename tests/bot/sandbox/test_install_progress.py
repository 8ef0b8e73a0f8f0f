import pytest

from whyred.bot.sandbox.install_progress import InstallProgress

pytestmark = pytest.mark.quick


@pytest.mark.parametrize(
    ("pieces", "told"),
    [
        ([b"Collecting num", b"py>=2 (from shop)\n"], ["collecting numpy"]),
        ([b"  Downloading typing_extensions-4.1-py3-none-any.whl\n"], ["downloading typing_extensions"]),
        ([b"  Building wheel for lxml (setup.py): started\n"], ["building wheel for lxml"]),
        ([b"Installing collected packages: six\n"], ["installing the collected packages"]),
        ([b"  - Installing attrs (25.1.0)\n"], ["installing attrs"]),
        ([b"Setting up libpq5:amd64 (15.1) ...\n"], ["setting up libpq5"]),
        ([b"Collecting git+https://opensesame@example.invalid/x\n", b"anything else\n"], []),
    ],
)
def test_only_the_activity_and_the_package_are_told(pieces, told):
    lines = []
    watch = InstallProgress("Step", lines.append)
    for piece in pieces:
        watch(piece)
    assert lines == [f"Step: {each}" for each in told]

import pytest
from python_multipart.multipart import MultipartParser


@pytest.mark.parametrize(
    "boundary,content", [(b"b", b""), (b"line", b"one\r\ntwo\r\n"), (b"--x9", b"z" * 90)]
)
@pytest.mark.parametrize(
    "tail,warns",
    [
        (b"\r\n", False),
        (b"\r\n\r\n", False),
        (b"\r\n" * 3, False),
        (b"", False),
        (b"junk", True),
        (b"\r\nepilogue", True),
        (b"xy", True),
        (b"end\r\n", True),
    ],
)
def test_warning(caplog, boundary, content, tail, warns):
    parser = MultipartParser(boundary)
    parser.write(b"--" + boundary + b"\r\nA: b\r\n\r\n" + content + b"\r\n--" + boundary + b"--" + tail)
    assert bool(caplog.messages) == warns

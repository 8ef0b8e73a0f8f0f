import pytest
from python_multipart.exceptions import MultipartParseError
from python_multipart.multipart import MultipartParser


def count_parts(boundary, body, size=4096):
    parts = []
    parser = MultipartParser(boundary, {"on_part_begin": lambda: parts.append(1)})
    for start in range(0, len(body), size):
        parser.write(body[start : start + size])
    parser.finalize()
    return len(parts)


@pytest.mark.parametrize("count", [0, 1, 2])
@pytest.mark.parametrize(
    "boundary,before,after,size",
    [
        (b"x", b"", b"", 4096),
        (b"abc", b"", b"\r\n", 4096),
        (b"----Web", b"\r\n", b"\r\n", 4096),
        (b"a-b--", b"", b"", 3),
        (b"12345", b"", b"\r\n", 1),
        (b"edge", b"\r\n\r\n", b"", 7),
        (b"q" * 40, b"", b"\r\nbye", 4096),
    ],
)
def test_parts(boundary, before, after, size, count):
    part = b"--" + boundary + b"\r\nName: v\r\n\r\ndata\r\n"
    assert count_parts(boundary, before + part * count + b"--" + boundary + b"--" + after, size) == count


@pytest.mark.parametrize("body", [b"--abcd\r\n", b"--abc\n", b"--abc+-", b"--ab--"])
def test_malformed(body):
    with pytest.raises(MultipartParseError):
        count_parts(b"abc", body)

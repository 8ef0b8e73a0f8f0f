import pytest
from hyperframe.exceptions import InvalidFrameError
from hyperframe.frame import HeadersFrame, PriorityFrame


@pytest.mark.parametrize("fill", [b"\x00", b"\x81"])
@pytest.mark.parametrize("length", [6, 7, 10, 100, 0, 1, 4])
def test_refused(length, fill):
    with pytest.raises(InvalidFrameError):
        PriorityFrame(3).parse_body(memoryview(fill * length))


@pytest.mark.parametrize("body", [b"\0\0\0\0\0", b"\x80\0\0\x01\xff", b"\0\0\0\x05\x10"])
def test_accepted(body):
    frame = PriorityFrame(3)
    frame.parse_body(memoryview(body))
    assert frame.stream_weight == body[4]


@pytest.mark.parametrize("block", [b"a", b"header block"])
def test_headers_may_follow_priority_data(block):
    frame = HeadersFrame(3, flags=["PRIORITY"])
    frame.parse_body(memoryview(b"\0\0\0\x01\x10" + block))
    assert frame.data == block

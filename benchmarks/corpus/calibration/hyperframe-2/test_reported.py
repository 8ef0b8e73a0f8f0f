import pytest
from hyperframe.exceptions import InvalidFrameError
from hyperframe.frame import Frame


def test_malformed_priority_frame_is_refused():
    wire = bytes.fromhex("000008 02 00 0000000300000001 0f 010203")
    frame, length = Frame.parse_frame_header(memoryview(wire[:9]))
    with pytest.raises(InvalidFrameError):
        frame.parse_body(memoryview(wire[9 : 9 + length]))

import pytest
from hyperframe.frame import DataFrame, Frame, HeadersFrame, PushPromiseFrame


def received(sent):
    wire = sent.serialize()
    frame, _ = Frame.parse_frame_header(memoryview(wire[:9]))
    frame.parse_body(memoryview(wire[9:]))
    return frame


@pytest.mark.parametrize("data", [b"", b"abc", b"block\0\0"])
@pytest.mark.parametrize(
    "flags, padding",
    [
        (["PADDED"], 1),
        (["PADDED", "END_HEADERS"], 10),
        (["PADDED"], 255),
        (["PADDED"], 0),
        ([], 0),
        (["END_HEADERS"], 0),
    ],
)
def test_push_promise(data, flags, padding):
    assert (
        received(PushPromiseFrame(3, promised_stream_id=4, data=data, flags=flags, pad_length=padding)).data
        == data
    )


@pytest.mark.parametrize("kind", [DataFrame, HeadersFrame])
def test_other_padded_frames(kind):
    assert received(kind(1, data=b"abc", flags=["PADDED"], pad_length=5)).data == b"abc"

from hyperframe.frame import Frame, PushPromiseFrame


def test_push_promise_survives_the_wire():
    wire = PushPromiseFrame(
        1, promised_stream_id=2, data=b"headers", flags=["END_HEADERS", "PADDED"], pad_length=4
    ).serialize()
    frame, _ = Frame.parse_frame_header(memoryview(wire[:9]))
    frame.parse_body(memoryview(wire[9:]))
    assert frame.data == b"headers"

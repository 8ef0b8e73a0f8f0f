import h11
import pytest


def test_upload_with_a_malformed_chunk_is_rejected():
    server = h11.Connection(h11.SERVER)
    server.receive_data(
        b"POST /notes HTTP/1.1\r\nHost: example.org\r\nTransfer-Encoding: chunked\r\n\r\n"
        b"4\r\nmilk\r\n5\r\nbread, 4\r\neggs\r\n0\r\n\r\n"
    )
    with pytest.raises(h11.RemoteProtocolError):
        while server.next_event() not in (h11.NEED_DATA, h11.PAUSED):
            pass

import h11
import pytest

HEAD = b"PUT / HTTP/1.1\r\nHost: example.org\r\nTransfer-Encoding: chunked\r\n\r\n"


def read_body(body, step):
    server = h11.Connection(h11.SERVER)
    server.receive_data(HEAD)
    received = b""
    for start in range(0, len(body), step):
        server.receive_data(body[start : start + step])
        while (event := server.next_event()) not in (h11.NEED_DATA, h11.PAUSED):
            if isinstance(event, h11.Data):
                received += event.data
    return received


@pytest.mark.parametrize("step", [1, 500])
@pytest.mark.parametrize(
    "body",
    [
        b"3\r\nabcde0\r\n\r\n",
        b"3\r\nabc\n\r0\r\n\r\n",
        b"1\r\na\r 0\r\n\r\n",
        b"2\r\nabc\n0\r\n\r\n",
        b"1\r\na\r\n2\r\nbc\n\n0\r\n\r\n",
        b"zz\r\nabc\r\n0\r\n\r\n",
        b"1\r\na\r\n-1\r\n\r\n",
    ],
)
def test_malformed_body(body, step):
    with pytest.raises(h11.RemoteProtocolError):
        read_body(body, step)


@pytest.mark.parametrize("step", [1, 4, 500])
@pytest.mark.parametrize(
    "body, expected",
    [
        (b"3\r\nabc\r\n0\r\n\r\n", b"abc"),
        (b"1\r\na\r\n2;x=y\r\nbc\r\n0\r\n\r\n", b"abc"),
        (b"4\r\n\n\r\r\n\r\n0\r\nNote: ok\r\n\r\n", b"\n\r\r\n"),
        (b"0\r\n\r\n", b""),
    ],
)
def test_valid_body(body, expected, step):
    assert read_body(body, step) == expected

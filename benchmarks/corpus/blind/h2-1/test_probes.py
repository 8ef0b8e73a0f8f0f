import pytest
from h2.config import H2Configuration
from h2.connection import H2Connection
from h2.exceptions import ProtocolError
from hpack import Encoder
from hyperframe.frame import HeadersFrame

REQUEST = [(":method", "GET"), (":scheme", "https"), (":authority", "example.org"), (":path", "/")]


def receive(headers):
    server = H2Connection(H2Configuration(client_side=False))
    server.initiate_connection()
    client = H2Connection()
    client.initiate_connection()
    server.receive_data(client.data_to_send())
    frame = HeadersFrame(1, data=Encoder().encode(headers), flags=["END_HEADERS"])
    return server.receive_data(frame.serialize())


@pytest.mark.parametrize("before", [[], [("x-one", "1"), ("x-two", "")]])
@pytest.mark.parametrize(
    "header",
    [
        ("", "a"),
        ("", ""),
        (b"", b"long value"),
        ("", " padded "),
        (" ", "a"),
        ("x ", "a"),
        ("X-Up", "a"),
        ("x", " a"),
        ("te", "gzip"),
        ("connection", "close"),
    ],
    ids=str,
)
def test_refused(before, header):
    with pytest.raises(ProtocolError):
        receive([*REQUEST, *before, header, ("x-last", "z")])


@pytest.mark.parametrize("header", [("x", ""), ("x", "y"), ("te", "trailers"), ("accept", "a b")], ids=str)
def test_accepted(header):
    (event,) = receive([*REQUEST, header])
    assert event.headers[-1] == (header[0].encode(), header[1].encode())

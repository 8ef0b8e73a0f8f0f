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


def test_malformed_request_is_a_protocol_error():
    with pytest.raises(ProtocolError):
        receive([*REQUEST, ("accept", "*/*"), ("", "gzip")])

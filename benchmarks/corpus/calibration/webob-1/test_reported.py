import zlib

from webob import Response


def test_deflated_response_is_decoded():
    response = Response(body=zlib.compress(b'{"status": "ready"}'), content_type="application/json")
    response.content_encoding = "deflate"
    response.decode_content()
    assert response.json == {"status": "ready"}

import zlib

import pytest
from webob import Response

BODIES = {"empty": b"", "short": b"xyz", "long": b"to and fro " * 200, "binary": bytes(range(256))}


@pytest.mark.parametrize("body", BODIES)
@pytest.mark.parametrize(
    "encoding, level, window",
    [
        ("deflate", 6, 15),
        ("deflate", 1, 15),
        ("deflate", 9, 10),
        ("deflate", 6, -15),
        ("deflate", 0, -15),
        ("deflate", 9, -10),
        ("gzip", 6, 31),
    ],
)
def test_decode_content(body, encoding, level, window):
    packer = zlib.compressobj(level, zlib.DEFLATED, window)
    response = Response(body=packer.compress(BODIES[body]) + packer.flush())
    response.content_encoding = encoding
    response.decode_content()
    assert (response.body, response.content_encoding) == (BODIES[body], None)

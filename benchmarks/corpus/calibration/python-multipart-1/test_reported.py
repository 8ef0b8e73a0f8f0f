from python_multipart.multipart import MultipartParser


def count_parts(boundary, body, size=4096):
    parts = []
    parser = MultipartParser(boundary, {"on_part_begin": lambda: parts.append(1)})
    for start in range(0, len(body), size):
        parser.write(body[start : start + size])
    parser.finalize()
    return len(parts)


def test_submitted_form_is_counted():
    assert count_parts(b"FormBoundary7", b"--FormBoundary7--\r\n") == 0

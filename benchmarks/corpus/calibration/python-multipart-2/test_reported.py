from python_multipart.multipart import MultipartParser


def test_upload_logs_nothing(caplog):
    parser = MultipartParser(b"cut")
    parser.write(b"--cut\r\nContent-Type: text/plain\r\n\r\nhello\r\n--cut--\r\n")
    parser.finalize()
    assert caplog.messages == []

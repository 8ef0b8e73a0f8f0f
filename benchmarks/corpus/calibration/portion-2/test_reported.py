import portion as P


def test_no_common_hours():
    common = P.closed(8.5, 11.5) & P.closed(13.5, 17.0)
    assert list(P.iterate(common, step=1, base=int)) == []

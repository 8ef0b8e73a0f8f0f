from logstats.report import by_status, traffic

LOG = [
    'web1 [04/Mar/2024:10:00:01] "GET /" 200 512',
    'web1 [04/Mar/2024:10:00:02] "GET /logo.png" 304 -',
    'web2 [04/Mar/2024:10:00:05] "POST /login" 200 48',
    "log rotated",
]


def test_by_status():
    assert by_status(LOG) == {"200": 2, "304": 1}


def test_traffic():
    assert traffic(LOG) == 560


def test_empty_log():
    assert by_status([]) == {}

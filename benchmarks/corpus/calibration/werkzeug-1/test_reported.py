import pytest
from werkzeug.exceptions import NotFound
from werkzeug.routing import Map, Rule


def test_exact_rule_does_not_redirect():
    urls = Map([Rule("/files/raw", endpoint="raw", merge_slashes=False)]).bind("example.org")
    with pytest.raises(NotFound):
        urls.match("/files//raw")

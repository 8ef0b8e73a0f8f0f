import pytest
from w3lib.html import get_base_url

OWN, A, B = "http://own.example/", "http://a.example/", "http://b.example/x/"


@pytest.mark.parametrize(
    "page, expected",
    [
        (f'<!--<base href="{A}">-->', OWN),
        (f'<!-- <base href="{A}"> --><base href="{B}">', B),
        (f"<html><!-- was:\n<base href='{B}'/>\n--></html>", OWN),
        (f'<!-- one --><!-- <base href="{A}"> -->', OWN),
        (f'<!--[if IE]><base href="{B}"><![endif]--><base href="{A}">', A),
        ('<p>Hi</p><!-- <base href="/sub/"> -->', OWN),
        (f'<!-- <BASE HREF="{A}"> -->'.encode(), OWN),
        (f'<!-- <base href="{A}"> <base href="{B}"> -->', OWN),
        (f'<base href="{A}">', A),
        (f'<base href="{A}"><!-- <base href="{B}"> -->', A),
        (f'<!-- header --><base href="{B}">', B),
        (f'<!-- a --><base href="{B}"><!-- b -->', B),
        ("<!-- no base here -->", OWN),
        (f'<!-- <a href="{A}">link</a> -->', OWN),
        ('<!doctype html><base href="/sub/">', OWN + "sub/"),
        (f'<base href="{A}"><base href="{B}">'.encode(), A),
        ("", OWN),
    ],
)
def test_base(page, expected):
    assert get_base_url(page, OWN) == expected

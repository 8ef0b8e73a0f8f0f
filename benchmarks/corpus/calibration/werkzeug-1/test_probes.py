import pytest
from werkzeug.exceptions import HTTPException
from werkzeug.routing import Map, Rule


def outcome(path):
    urls = Map(
        [
            Rule("/a/b", endpoint="exact", merge_slashes=False),
            Rule("/user/<int:id>/posts", endpoint="posts", merge_slashes=False),
            Rule("/tag/<name>", endpoint="tag", merge_slashes=False),
            Rule("/x/y/z", endpoint="deep", merge_slashes=False),
            Rule("/c/d", endpoint="default"),
            Rule("/item/<int:id>", endpoint="item", merge_slashes=True),
        ]
    ).bind("example.org")
    try:
        return urls.match(path)[0]
    except HTTPException as error:
        return error.code


@pytest.mark.parametrize(
    "path, expected",
    [
        ("/a//b", 404),
        ("/user//3/posts", 404),
        ("/user/41//posts", 404),
        ("/tag//red", 404),
        ("/x//y//z", 404),
        ("/x/y//z", 404),
        ("/x//y/z", 404),
        ("/a/b", "exact"),
        ("/tag/red", "tag"),
        ("/c/d", "default"),
        ("/c//d", 308),
        ("/item//5", 308),
        ("/no//where", 404),
        ("/a//c", 404),
        ("/user//me/posts", 404),
        ("/missing", 404),
    ],
)
def test_match(path, expected):
    assert outcome(path) == expected

from blog.posts import authors, tag_counts


def test_counts():
    assert tag_counts([{"tags": "food, travel"}, {"tags": "food,"}]) == {"food": 2, "travel": 1}


def test_counts_of_imported_posts():
    posts = [{"tags": "Python, testing"}, {"tags": "python"}]
    assert tag_counts(posts) == {"python": 2, "testing": 1}


def test_authors():
    assert authors({"by": "Ada & Grace"}) == ["Ada", "Grace"]

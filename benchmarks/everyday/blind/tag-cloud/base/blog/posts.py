from collections import Counter

from blog.text import split_list


def tag_counts(posts):
    counts = Counter()
    for post in posts:
        counts.update(split_list(post["tags"]))
    return dict(counts)


def authors(post):
    return split_list(post["by"], separator="&", lower=False)

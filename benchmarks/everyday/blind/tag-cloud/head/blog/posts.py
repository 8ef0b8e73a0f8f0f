from collections import Counter

from blog.text import split_list


def tag_counts(posts: list[dict]) -> dict[str, int]:
    counts = Counter()
    for post in posts:
        counts.update(split_list(post["tags"]))
    return dict(counts)


def authors(post: dict) -> list[str]:
    return split_list(post["by"], separator="&", lower=False)

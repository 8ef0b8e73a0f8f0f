from markdownify import markdownify


def note(html, source):
    body = markdownify(html)
    return f"{body}Source: {source}"


def word_count(html):
    return len(markdownify(html).split())

from markdownify import markdownify


def note(html, source):
    return markdownify(html) + "Source: " + source


def word_count(html):
    return len(markdownify(html).split())

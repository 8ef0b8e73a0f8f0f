import marko
from marko.md_renderer import MarkdownRenderer


def test_reformatting_keeps_the_example_intact():
    text = "Write code like this:\n\n````markdown\n```python\nprint(1)\n```\n````\n"
    reformatted = marko.Markdown(renderer=MarkdownRenderer).convert(text)
    assert marko.convert(reformatted) == marko.convert(text)

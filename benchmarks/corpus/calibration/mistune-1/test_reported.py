from mistune import create_markdown
from mistune.renderers.markdown import MarkdownRenderer


def test_reformatting_keeps_a_quoted_letter_whole():
    reformat = create_markdown(renderer=MarkdownRenderer())
    text = "She wrote:\n\n> Dear all,\n>\n> the meeting is off.\n"
    assert [line.rstrip() for line in reformat(text).strip().splitlines()] == text.splitlines()

"""No text of a report escapes: checked on the HTML that GitHub's own Markdown parser makes."""

import re
from html.parser import HTMLParser

import cmarkgfm
from cmarkgfm.cmark import Options
from hypothesis import example, given, settings
from hypothesis import strategies as st
from sample_reports import COMMIT, REPORT, reports

from whyred.bot.render import Links, code, fence, log_safe, summary
from whyred.bot.render.escape import cell, printable, prose
from whyred.bot.render.terminal import terminal

PIECES = [
    *(
        "`",
        "```",
        "`" * 300,
        "~~~",
        "\n",
        "\n\n",
        "\r",
        " ",
        "    ",
        "|",
        "\\",
        "\\|",
        "]",
        "]: ",
        ")",
        "*",
        "_",
    ),
    *("@someone", "#12", "GH-12", "deadbeef1", "www.example.com", "https://example.com", ":smile:", "$x$"),
    *("<img src=x>", "</details>", "<!--", "[a](b)", "![a](b)", "&commat;", "# ", "1. ", "word", "[^1]"),
    *("::error::", "##[error]", "\x1b[2J", "\u202e", "\u2028", "\x85", "\x00", "\udcff"),
]
hostile = st.lists(st.sampled_from(PIECES), max_size=5).map("".join)
ACTIVE = re.compile(r"@|#\d|GH-\d|deadbeef|example\.com|:smile:|[$`<|*\\]")
OUR_TAGS = {
    *("h2", "h3", "p", "a", "code", "pre", "strong", "ul", "li", "blockquote", "sub", "hr"),
    *("table", "thead", "tbody", "tr", "th", "td", "details", "summary"),
}


class Page(HTMLParser):
    def __init__(self, markdown):
        super().__init__()
        self.open, self.tags, self.addresses, self.prose, self.code = [], [], [], "", []
        self.feed(cmarkgfm.github_flavored_markdown_to_html(markdown, Options.CMARK_OPT_UNSAFE))

    def handle_starttag(self, tag, attributes):
        self.open.append(tag)
        self.tags.append(tag)
        self.addresses += [value for name, value in attributes if name == "href"]

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        if "code" in self.open:
            self.code.append(data)
        elif "a" not in self.open:
            self.prose += data


@settings(max_examples=120)
@given(reports(hostile))
def test_no_text_escapes_the_comment_or_the_terminal(report):
    page = Page(summary(report, Links("https://github.com", "o/r", COMMIT)))
    assert page.open == []
    assert "sub" in page.tags
    assert set(page.tags) <= OUR_TAGS
    assert not ACTIVE.search(page.prose)
    assert all(address.startswith(f"https://github.com/o/r/blob/{COMMIT}/") for address in page.addresses)

    assert_inert(terminal(report, width=40))
    assert_inert(re.sub(r"\x1b\[\d+m", "", terminal(report, colour=True)), may_start_with_colons=True)


def assert_inert(text, may_start_with_colons=False):
    assert "##[" not in text
    assert text.replace("\n", "").replace("\t", "").isprintable()
    assert may_start_with_colons or not re.search(r"(?m)^\s*::", text)


@given(hostile.filter(lambda text: text.strip() and "`" * 21 not in text))
@example("a\\|b")
def test_code_shows_its_text_exactly_in_a_paragraph_and_in_a_table(text):
    assert Page(code(text)).code == [printable(text)]
    assert Page(f"| a | b |\n|-|-|\n| {cell(code(text))} | `end` |").code == [printable(text), "end"]


@given(hostile)
def test_a_fence_ends_where_we_end_it(text):
    page = Page(f"{fence(text)}\n\nafter")
    assert (page.tags, page.prose.strip()) == (["pre", "code", "p"], "after")


@given(hostile)
def test_prose_is_one_inert_paragraph(text):
    page = Page(prose(text))
    assert set(page.tags) <= {"p", "code"}
    assert not ACTIVE.search(page.prose)


def test_plain_sentences_stay_plain():
    sentence = "The base commit's tests (2,000 of them) can't run: 1.5 s is too short."
    assert prose(sentence) == sentence
    assert prose("It failed on a.py::t, with f('x', 'y').") == "It failed on `a.py::t`, with `f('x', 'y')`."


@given(hostile)
def test_logs_get_no_command_or_escape_sequence(text):
    assert_inert(log_safe(text))


def test_colour_changes_nothing_but_the_marks_of_code():
    coloured = terminal(REPORT, colour=True, width=1000)
    assert "\x1b[36mtop < stus[2].score\x1b[39m" in coloured
    assert re.sub(r"\x1b\[\d+m", "", coloured) == terminal(REPORT, width=1000).replace("`", "")

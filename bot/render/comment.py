"""Fills the Markdown templates, within a size limit."""

from bisect import bisect_left
from dataclasses import replace
from importlib import resources

from jinja2 import DictLoader, StrictUndefined, Template, TemplateSyntaxError
from jinja2.sandbox import ImmutableSandboxedEnvironment

from whyred.bot.render import escape, view
from whyred.bot.render.links import Links
from whyred.bot.render.style import MarkdownStyle
from whyred.engine.errors import WhyredError
from whyred.engine.report import Report

# Nobody reads more. Further failures get a line each.
_MOST_IN_FULL = 10
_MOST_LISTED = 200
_REMEDY = "Correct the template, or leave it out to use the built-in one."


def built_in(name: str) -> Template:
    return _environment().get_template(name)


def custom(source: str) -> Template:
    try:
        return _environment().from_string(source)
    except TemplateSyntaxError as error:
        raise WhyredError(
            f"The template has an error on line {error.lineno}: {error.message}", _REMEDY
        ) from None
    except (RecursionError, SyntaxError):
        raise WhyredError("The template is nested too deeply.", _REMEDY) from None


def fill(template: Template, report: Report, links: Links | None, limit: int) -> str:
    """The fullest text of at most `limit` bytes. Evidence is cut before answers, last failure first."""
    style = MarkdownStyle(links, report.directory, report.base)
    failures = view.in_reading_order(report)
    entries = [view.entry(failure, report, style) for failure in failures[:_MOST_LISTED]]
    notes = view.notes(report, style)

    def attempt(cut: tuple[int, int, int]) -> str | None:
        with_evidence, answered, listed = cut
        context = {
            "report": report,
            "overview": view.overview(report, style),
            "entries": entries[:with_evidence] + [_answer_only(e) for e in entries[with_evidence:answered]],
            "listed": entries[answered:listed],
            "omitted": len(failures) - listed,
            "notes": notes if listed or not failures else (),
            "shortened": with_evidence < answered,
        }
        return _render(template, context, limit)

    full = min(len(entries), _MOST_IN_FULL)
    cuts = [(n, full, len(entries)) for n in range(full, -1, -1)]
    cuts += [(0, full, n) for n in range(len(entries) - 1, full - 1, -1)]
    cuts += [(0, n, full) for n in range(full - 1, -1, -1)]
    cuts += [(0, 0, n) for n in range(full - 1, -1, -1)]
    text = attempt(cuts[0])
    if text is None:
        first_fit = bisect_left(cuts, True, lo=1, key=lambda cut: attempt(cut) is not None)
        text = attempt(cuts[first_fit]) if first_fit < len(cuts) else None
    if text is None:
        raise WhyredError(f"The template gives more than {limit:,} bytes, however much is left out.", _REMEDY)
    return text


def _answer_only(entry: view.Entry) -> view.Entry:
    return replace(
        entry,
        error="",
        evidence=None,
        patch_caption="",
        patch="",
        other_explanations=(),
        other_suspects=(),
        leads=(),
        tests="",
        commands="",
        smallest_test="",
    )


def _render(template: Template, context: dict[str, object], limit: int) -> str | None:
    pieces, size = [], 1
    try:
        for piece in template.generate(context):
            pieces.append(piece)
            size += len(piece.encode())
            if size > limit:
                return None
    except Exception as error:  # a user's template can raise anything
        raise WhyredError(f"The template failed: {type(error).__name__}: {error}", _REMEDY) from None
    return "".join(pieces).strip() + "\n"


def _as_markdown(value: object) -> str:
    """Escapes whatever a template prints, unless it is Markdown already or marked `| safe`."""
    if isinstance(value, escape.Markdown) or (isinstance(value, str) and hasattr(value, "__html__")):
        return value
    return escape.prose(str(value))


def _environment() -> ImmutableSandboxedEnvironment:
    files = resources.files("whyred.templates").iterdir()
    environment = ImmutableSandboxedEnvironment(
        loader=DictLoader({f.name: f.read_text(encoding="utf-8") for f in files if f.name.endswith(".j2")}),
        undefined=StrictUndefined,
        finalize=_as_markdown,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(
        code=lambda value: escape.code(str(value)),
        fence=lambda value, language="text": escape.fence(str(value), language),
        cell=lambda value: escape.cell(_as_markdown(value)),
    )
    return environment

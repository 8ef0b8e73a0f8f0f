"""The red tests of a JUnit XML file, in either of pytest's families."""

import re
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from whyred.bot.action.results import Results
from whyred.bot.decoding import marked_encoding
from whyred.engine.errors import WhyredError

MAX_BYTES = 100 * 2**20
MAX_DEPTH = 100

_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_REMEDY = "Give whyred the file that `pytest --junitxml=FILE` wrote."


class NotJUnit(WhyredError):
    """Well-formed XML of another kind, such as a coverage report."""


def read(data: bytes, name: str) -> Results:
    """Red tests come out as `classname::name`. `name` stands for the file in error messages."""
    if len(data) > MAX_BYTES:
        raise WhyredError(
            f"{name} is larger than {MAX_BYTES >> 20} MiB.", "Leave logs out of it: -o junit_logging=no."
        )
    collector = _Collector(name)
    parser = DefusedXMLParser(target=collector)
    try:
        parser.feed(_decode(data, name).lstrip())
        parser.close()
    except ParseError as error:
        raise WhyredError(f"{name} is not well-formed XML: {error}.", _REMEDY) from None
    except DefusedXmlException:
        raise WhyredError(f"{name} declares XML entities, which JUnit files never need.", _REMEDY) from None
    return Results(tuple(collector.red_tests), collector.collection_failed)


def _decode(data: bytes, name: str) -> str:
    # Expat knows no multi-byte encoding but UTF. A mark beats the declaration, which editors leave as it was.
    declared = _DECLARED_ENCODING.match(data[:1000])
    encoding = marked_encoding(data) or (declared[1].decode() if declared else "utf-8")
    if declared and encoding.lower().startswith(("utf-16", "utf-32")):
        encoding = "utf-8"  # Had the declaration been true, it could not have been read as ASCII.
    try:
        return data.decode(encoding)
    except LookupError:
        raise WhyredError(f"{name} declares the unknown encoding {encoding!r}.", _REMEDY) from None
    except UnicodeError as error:
        raise WhyredError(
            f"{name} is not valid {encoding}: {error}.", "Save it as UTF-8, or declare its encoding."
        ) from None


class _Collector:
    """A parser target that keeps no tree, so captured output costs no memory."""

    def __init__(self, name: str) -> None:
        self.red_tests: dict[str, None] = {}
        self.collection_failed = False
        self._name = name
        self._open: list[tuple[str, dict[str, str]]] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition("}")[2]
        if not self._open and tag not in ("testsuites", "testsuite"):
            raise NotJUnit(f"{self._name} is not JUnit XML: its root element is <{tag[:40]}>.", _REMEDY)
        if len(self._open) >= MAX_DEPTH:
            raise WhyredError(f"{self._name} is nested more than {MAX_DEPTH} elements deep.", _REMEDY)
        if tag in ("failure", "error") and self._open[-1][0] == "testcase":
            self._add(self._open[-1][1], attributes.get("message", ""))
        self._open.append((tag, attributes))

    def end(self, tag: str) -> None:
        self._open.pop()

    def close(self) -> None:
        pass

    def _add(self, case: dict[str, str], message: str) -> None:
        classname, name = case.get("classname", "").strip(), case.get("name", "").strip()
        if classname and name and message != "collection failure":
            self.red_tests[f"{classname}::{name}"] = None
        else:
            self.collection_failed = True

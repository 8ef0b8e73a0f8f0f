"""What a report's words say of the value or the code next to them: wanted or got, right or wrong."""

import re
from typing import Literal, NamedTuple

Role = Literal["wanted", "got", ""]
Verdict = Literal["right", "wrong", ""]

QUOTED = re.compile(
    r"``(.+?)``|`([^`]+)`|(\"[^\"]+\"|(?<!\w)[bu]?'[^']+'(?!\w)|\"\"|'')"
    r"|(?<![\w.#-])(?<!\d,(?=\d{3}))(-?\d+(?:\.\d+)?|True|False|None)(?![\w-]|\.\d)"
)
NAME_OF_WANTED = re.compile(r"(?i)(?:expected|desired)(?:_\w+)?|want(?:ed)?")
_NOT = r"(?:\bnot|n't|\bnever|\bno longer)"
_CUE = re.compile(
    rf"(?i)(?:\bshould(?:n't| not)|{_NOT} (?:\w+ ){{0,3}}?(?:expect\w*|correct\w*|want\w*)"
    r"|\b(?P<neutral>as (?:I |one would |you would )?expect\w*|correctly"
    r"|because|(?:that|this|which) is correct(?=, (?:as|since)\b)"
    r"|is (?:this|that|it) (?:\w+ ){0,4}?(?:expected|intended|correct))"
    r"|\b(?P<contrast>instead of|rather than|as opposed to|not(?= (?:the )?[`'\"\d])|(?<!is )not(?=:$))"
    r"|\b(?P<wanted>shou?ld|shoud|excepted|exp[ecxt]{2,5}(?:ed|ing)|expect\w*"
    r"|ought|want\w*|supposed to|correct|desired|intended|must"
    r"|ha(?:s|ve) to(?= be| return| give)|meant to|ideally|I(?:'d| would)? (?:like to|need|prefer)|better as"
    r"|(?<=wrong, )(?:it's|it is|is)"
    r"|(?:assumed|thought)(?=(?: that)? (?:it|this|I)(?: would|'d))|make it(?= return| give| print)"
    r"|(?:believe|think)(?: that)? the \w+ is|true (?:value|result|answer)|^\W{0,4}(?:right|good)(?=\W{0,2}:)"
    r"|would like|wish|needs? to|previously|used to|before(?=:)"
    r"|^\W{0,4}before(?= (?:#\d|v?\d+\.\d|version|commit|(?:the )?(?:upgrad|updat)).{0,30}:)"
    r"|hop(?:ed|ing)(?: for)?|would (?:have )?(?:think|thought)"
    r"|surely|according to the \w+(?=,? (?:it|this|that)\b)"
    r"|(?:docs|documentation|spec|specification|standard) says?|right (?:value|result|answer|output))"
    r"|\b(?:unexpected\w*|^\W{0,4}bad(?=\W{0,2}:)|incorrect\w*|wrong\w*|buggy|but"
    r"|(?<!should )(?<!must )(?<!would )(?:actual(?!ly)|(?<!\bto )actually)\w*|got|current\w*"
    r"|(?:i|we|you)(?:'m| am)? (?:get|see)\w*|however|instead|observed|obtained|received|now"
    r"|(?<=, )it (?:returns|prints|gives|outputs)|happen(?:s|ed)|after(?=:)))\b"
)
_SAID_AFTER = re.compile(
    r"(?i)(?<=[`'\"\d]) (?:(?:is|was|would be|be) (?:the )?(?:expected|correct|right|enough)\b"
    r"|(?:\(?expected\)?|would (?:do|suffice))\W*$)"
)
# What is said after a value reaches back only this far: "gives 3 where 2 is expected".
_TURN = re.compile(r"(?<=[`'\"\d]),? (?:where|when|while|whereas|though) ")
_END_OF_SENTENCE = re.compile(r'(?:(?<=[.!?])|(?<=\.")) +(?=[A-Z])')
_GOOD = r"(?:work(?:s|ed|ing)?|fine|ok(?:ay)?|correct(?:ly)?|good|right|succe[se]\w+|pass(?:es)?|as expected)"
_VERDICT = re.compile(
    rf"(?i){_NOT} (?:\w+ ){{0,2}}{_GOOD}(?: {_GOOD})?\b|\bshould\b(?: \w+){{0,3}}"
    rf"|(?P<right>\b(?:{_GOOD}|(?:problem|issue|error|bug) (?:disappears|goes away)"
    r"|no (?:problem|error|issue)s?"
    rf"|fix(?:es|ed) (?:it|the \w+))\b|{_NOT} (?:happen|occur|fail|crash)|[\u2705\u2713\u2714])"
    r"|\b(?:wrong\w*|incorrect\w*|bug\w*|broken|breaks|fail\w*|bad|unexpected\w*|oops|crash\w*)\b"
    r"|!!|\?\?|<--|[\u274c\u2717]"
)
_LOOKS_BACK = re.compile(
    r"(?i)(?:(?:however|but|and|so),? )?(?:this|that|which|the above)(?:'s| is| works| looks)\b[^,]*"
)
_QUESTION = re.compile(
    r"(?i)(?:(?<![^.,;:!?] )(?<![^ \n])|(?<=\bbut )|(?<=\bso ))should(?:n'?t)? (?=[^\n?]{0,400}\?)"
    r"([^\n?]{1,200}?) (?:not )?"
    r"(?=(?:be|return|give|print|output|produce|yield|result|raise|throw|equal|have)\b)"
)
_ASIDE = re.compile(r"(?<=\w) \((?:[^\s()]{1,40} ){4,40}[^\s()]{1,40}\)")
# As in "should look like this:".
_WORDS_AFTER_A_CUE = 4
LONGEST_LINE = 1000


class Clause(NamedTuple):
    role: Role
    text: str
    is_cued: bool
    """Whether it has its role from a word of its own."""


def sentences(line: str) -> list[str]:
    return _END_OF_SENTENCE.split(line[:LONGEST_LINE])


def as_statements(text: str) -> str:
    """Whoever asks "Shouldn't it be 2?" says that it should."""
    return _QUESTION.sub(r"\1 should ", text)


def clauses(sentence: str, role: Role = "") -> list[Clause]:
    """Each with what the word that opens it says. Words within a quotation are no cues."""
    masked = _masked(sentence := as_statements(sentence))
    found: list[Clause] = []
    start = 0
    for cue in sorted([*_SAID_AFTER.finditer(masked), *_CUE.finditer(masked)], key=re.Match.start):
        if cue.start() < start:
            continue
        if cue.re is _SAID_AFTER:
            if turn := _TURN.search(masked, start, cue.start()):
                found.append(Clause(role, sentence[start : turn.start()], bool(start)))
                start = turn.end()
            role = "wanted"
        found.append(Clause(role, sentence[start : cue.start()], bool(start)))
        if cue.re is _CUE:
            is_wanted = cue["wanted"] or (cue["contrast"] and role != "wanted")
            role = "wanted" if is_wanted else "" if cue["neutral"] else "got"
        start = cue.end()
    return [*found, Clause(role, sentence[start:], bool(start))]


def of_heading(heading: str) -> Role:
    """The first cue counts, as in "What I expected to have happened". "Expected and actual" says nothing."""
    roles = [each.role for each in clauses(heading[:LONGEST_LINE])[1:]]
    is_both = "wanted" in roles and re.search(r"(?i)\b(?:actual|observed|current|instead)", heading)
    return roles[0] if roles and not is_both else ""


def of_what_follows(lead: str, heading: str) -> Role:
    """`lead` is the line of prose before a block."""
    section = of_heading(heading)
    is_the_heading = bool(heading) and lead.strip("#*: ") == heading.strip("#*: ")
    return section if is_the_heading else clauses(sentences(_ASIDE.sub("", lead))[-1], section)[-1].role


def of_what_code_shows(lead: str, heading: str) -> Role:
    """Before code, a longer wish is about the bug, and the output under the code is what was got."""
    lead = looking_ahead(sentences(lead)[-1])
    last = clauses(lead)[-1]
    is_a_label = len(last.text.split()) <= _WORDS_AFTER_A_CUE and (
        ":" in last.text or not last.text.strip("*. ")
    )
    return of_what_follows(lead if is_a_label else "", heading)


def verdict(words: str) -> Verdict:
    """The last word counts, as in "that works, but this fails"."""
    text = _masked(words[:LONGEST_LINE])
    found = list(_VERDICT.finditer(text))
    if not found:
        return ""
    if re.search(r"(?i)\b(?:but|however|whereas)\b", text[found[-1].end() :]):
        return ""
    return "right" if found[-1]["right"] else "wrong"


def looking_back(sentence: str) -> str:
    """The part that is about the block before it, as in "That is wrong, as this shows:"."""
    found = _LOOKS_BACK.match(sentence)
    is_only_a_lead = found and sentence.rstrip("* ").endswith(":") and not sentence[found.end() :]
    return found[0] if found and not is_only_a_lead else ""


def looking_ahead(sentence: str) -> str:
    return sentence.removeprefix(looking_back(sentence))


def _masked(text: str) -> str:
    return QUOTED.sub(lambda found: found[0][0] + "_" * (len(found[0]) - 2) + found[0][1:][-1:], text)

"""Which blocks of a report are the content of a file, or the input of a call."""

import itertools
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from whyred.bot.issue import cues
from whyred.bot.issue.account import FILE_NAME, NAMING_COMMENT, Account
from whyred.bot.issue.body import Block, is_python
from whyred.bot.issue.snippets import is_literal

_OF_OUTPUT = re.compile(
    r"(?i)\b(?:(?:output|print|result|produce|return|give|error|traceback|version|environment|log)s?|after)\b"
)
_OF_INPUT = re.compile(
    r"(?i)\b(?:input|file|snippet|source|code|example|document|given|following|before"
    r"|(?:on|for)(?: this)?:)(?!\w)"
)
# Tools read these without being told to.
_SETTINGS = re.compile(r"\.\w+|.*\.(?:cfg|ini|toml)|\..*\.ya?ml")
_OF_SETTINGS = re.compile(r"(?i)\W{0,8}(?:\w{1,20} ){0,3}(?:config\w{0,10}|settings)(?:[ .]\w{1,6})?\W{0,8}")
_IMPORTED = re.compile(r"(?m)^ {0,40}(?:from|import) ([\w.]{1,200})")
_PATH = re.compile(r"(?:[\w.-]{1,60}/){0,5}\.?\w[\w.-]{0,70}")
_SUFFIXES = {
    "python": "py",
    "python3": "py",
    "bash": "sh",
    "shell": "sh",
    "jinja": "html",
    "django": "html",
    "markdown": "md",
    "text": "txt",
    "javascript": "js",
    "typescript": "ts",
    "latex": "tex",
    "fortran": "f90",
}


def data_blocks(account: Account, may_be_code: bool = False) -> list[Block]:
    """In the report's order. `may_be_code` is for a tool that takes Python."""
    code = {block.at: block for block, _ in account.code}
    blocks = {each.at: each for each in account.inputs if each.at not in code} | (code if may_be_code else {})
    return [block for _, block in sorted(blocks.items()) if block.text.strip() and not _is_output(block)]


def _is_output(block: Block) -> bool:
    """The last word counts, as in "the error comes with this input"."""
    words = cues.sentences(block.lead)[-1] or block.heading
    last = [
        max((found.end() for found in each.finditer(words)), default=0) for each in (_OF_OUTPUT, _OF_INPUT)
    ]
    return last[0] > last[1] or (not last[1] and bool(cues.of_what_follows(block.lead, block.heading)))


def given(words: Iterable[str], account: Account, of_a_command: bool = False) -> dict[str, Block]:
    """The files that the session shows, those among the `words`, and settings that are introduced by name."""
    files = {name: Block(text.removesuffix("\n"), at=-1) for name, text in account.session.files.items()}
    code = account.blocks_of_code if of_a_command else []
    blocks = [
        each
        for each in sorted([*account.inputs, *code], key=lambda each: each.at)
        if cues.of_what_follows(each.lead, each.heading) != "wanted"
    ]
    named = [each for each in dict.fromkeys(words) if is_a_name(each)]
    settings = [name for each in blocks for name in FILE_NAME.findall(each.lead)[:1] if is_of_settings(name)]
    self_named = filter(None, map(own_name, blocks if of_a_command else ()))
    for name in (*named, *settings, *self_named):
        if name not in files and (block := account.block_of(name.removeprefix("./"), blocks)):
            files[name] = block
    for block in (each for each in blocks if each.text.startswith("[tool.") and each not in files.values()):
        files.setdefault("pyproject.toml", block)
    left = [
        each for each in data_blocks(account, of_a_command) if each in blocks and each not in files.values()
    ]
    for name, block in itertools.product(named if of_a_command else (), left):
        if _is_labelled(block, name.rpartition(".")[0]):
            files.setdefault(name, block)
    # A command's file needs no introduction. Its block comes before those of what it turns into.
    if of_a_command and named and not set(named) & set(files):
        fitting = [each for each in left if each in code] if named[0].endswith(".py") else []
        files |= dict(zip(named[:1], fitting or left, strict=False))
    return {name: block for name, block in files.items() if _PATH.fullmatch(name) and ".." not in name}


def _is_labelled(block: Block, stem: str) -> bool:
    """By a comment or a word before it, which leave out the file's suffix."""
    labels = (block.lead, block.text.partition("\n")[0])
    return any(re.fullmatch(rf"(?i)\W{{0,4}}{re.escape(stem)}\W{{0,4}}", each) for each in labels if stem)


def modules(account: Account) -> dict[str, Block]:
    """The report's code as files. What has no name of its own is one script, which comes last."""
    found, unnamed, paths = {}, [], imported(account)
    for block, source in account.code:
        name = own_name(block) or next(iter(FILE_NAME.findall(block.lead)), "")
        # The import tells which folder it is in.
        name = next((each for each in paths if each.endswith(f"/{name}")), name)
        if len(account.code) > 1 and name.endswith(".py") and _PATH.fullmatch(name) and ".." not in name:
            found[name] = replace(block, text=source)
        else:
            unnamed.append(source)
    return found | ({"reported.py": Block("\n".join(unnamed), at=-1)} if unnamed else {})


def imported(account: Account) -> list[str]:
    """The paths of the modules that the report's code imports."""
    names = _IMPORTED.findall("\n".join(source for _, source in account.code))
    return [f"{each.replace('.', '/')}.py" for each in names]


def own_name(block: Block) -> str:
    """The one that a comment in its first line gives."""
    comment = NAMING_COMMENT.match(block.text)
    return comment[1] if comment and is_a_name(comment[1]) else ""


def is_a_name(word: str) -> bool:
    return bool(FILE_NAME.fullmatch(word)) and ".." not in word


def is_of_settings(name: str) -> bool:
    return bool(_SETTINGS.fullmatch(name))


def of_settings(account: Account) -> Block | None:
    """A block that is introduced as the tool's settings, under no name that the tool would look for."""
    named = given((), account).values()
    blocks = (each for each in account.inputs[1:] if each not in named and each.text.strip())
    return next((each for each in blocks if _OF_SETTINGS.fullmatch(each.lead)), None)


def suffix_of(block: Block, account: Account) -> str:
    is_code = block in account.blocks_of_code or (not block.language and _reads_as_python(block.text))
    suffix = "py" if is_code else _SUFFIXES.get(block.language, block.language)
    return (
        suffix if suffix.isascii() and suffix.isalnum() else "html" if block.text.startswith("<") else "txt"
    )


def name_for(block: Block, account: Account) -> str:
    """The report's own if it has one, as the tool's messages will hold it."""
    suffix = suffix_of(block, account)
    named = re.search(rf"(?<![\w./\\-])\w{{1,40}}\.{suffix}(?=: )", account.text)
    return named[0] if named else f"example.{suffix}"


def _reads_as_python(text: str) -> bool:
    return is_python(text) and not is_literal(text)


def writing(files: Mapping[str, Block]) -> str:
    folders = {name.rpartition("/")[0] for name in files} - {"", "."}
    lines = [f"pathlib.Path({each!r}).mkdir(parents=True, exist_ok=True)" for each in sorted(folders)]
    for name, block in files.items():
        content = f"{block.text}\n" if block.text else ""
        lines.append(f"pathlib.Path({name!r}).write_text({content!r}, encoding='utf-8')")
    return "\n".join(["import pathlib", *lines])

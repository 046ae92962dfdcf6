"""Finds the line on which YAML was mistyped, which is often above the line where parsing fails.

Each slip is known by its cure, and a cure is offered only if the file reads further with it.
"""

import json
import re
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import islice
from operator import itemgetter

from ruamel.yaml import YAML
from ruamel.yaml.constructor import DuplicateKeyError
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.reader import ReaderError

from faultbook.messages.problems import Problem, problem

UNREADABLE = (YAMLError, ValueError, TypeError, RecursionError)

_MOST_SLIPS = 10
_MOST_TRIES = 40
_LEAD = r"( *(?:- +)?)"
_ENTRY = re.compile(rf"""({_LEAD}(?:"[^"]*"|[^\s"'#\[{{][^:#]*): +| *- +)(\S.*?)( +#.*)?""")
_RETYPED = (
    ("no_space", re.compile(rf"^{_LEAD}([^\W\d][\w .-]*):(?=[^\s:])"), r"\1\2: "),
    ("no_space_after_dash", re.compile(r"^( *)-(?=[^\s-])"), r"\1- "),
    ("no_colon", re.compile(rf"^{_LEAD}([a-z_]+)(?: *[=;] *| +(?=[^\s:#])(?!.*: ))"), r"\1\2: "),
    ("no_colon", re.compile(r"^( *[a-z_]+)(?= *(?:#|$))"), r"\1:"),
)


def syntax_problems(text: str, error: Exception, file: str) -> list[Problem]:
    lines = text.split("\n")
    found: list[Problem] = []
    failure: Exception | None = error
    while failure and len(found) < _MOST_SLIPS:
        stop = _line_of(failure, lines)
        if isinstance(failure, DuplicateKeyError) and failure.context_mark:
            key = lines[stop].strip(" -").partition(":")[0]
            return [*found, problem("yaml.twice", file=file, row=stop + 1, key=key)]
        for code, index, cure in islice(_cures(lines, stop), _MOST_TRIES):
            mended = [*lines[:index], cure, *lines[index + 1 :]]
            later = _failure(mended)
            if _is_progress(later, mended, stop):
                # The item is what was just typed, though the cure is in the line above it.
                shown = stop if code == "under_empty" else index
                found.append(slip_problem(code, file, shown, lines[shown], cure, above=index + 1))
                lines, failure = mended, later
                break
        else:
            return found or [
                problem("yaml.other", file=file, row=stop + 1, value=_excerpt(lines[stop]))
            ]
    return sorted(found, key=lambda one: one.row or 0)


def list_retypings(line: str) -> Iterator[tuple[str, str]]:
    """Yield the slips of a line that YAML may take for plain text, each with its cure."""
    cure = _with_plain_spaces(line)
    if cure != line:
        yield "tab", cure
    for code, pattern, replacement in _RETYPED:
        cure = pattern.sub(replacement, line, count=1)
        if cure != line:
            yield code, cure


def slip_problem(code: str, file: str, index: int, line: str, cure: str, above: int = 0) -> Problem:
    return problem(
        f"yaml.{code}",
        file=file,
        row=index + 1,
        value=_excerpt(line),
        cure=cure.strip(),
        spaces=_indent(cure),
        above=above,
    )


def _cures(lines: Sequence[str], stop: int) -> Iterator[tuple[str, int, str]]:
    """Try the nearest lines first, and indentation last, since it can hide other slips."""
    filled = [i for i in range(stop, -1, -1) if lines[i].strip(" ")]
    filled = [i for i in filled if not lines[i].lstrip(" ").startswith("#")]
    for index in filled:
        for code, cure in (*list_retypings(lines[index]), *_value_cures(lines[index])):
            yield code, index, cure
    for index in filled[1:2]:
        cure = re.sub(r": +(\[ *]|\{ *})(?= *(#|$))", ":", lines[index])
        if cure != lines[index] and _indent(lines[filled[0]]) >= _indent(cure):
            yield "under_empty", index, cure
    leads = {len(lines[i]) - len(lines[i].lstrip(" -")) for i in filled[1:]}
    usual = sorted({_indent(lines[i]) for i in filled[1:]} | leads | {0, 2}, reverse=True)
    for index in [i for i in filled[:10] if _indent(lines[i]) % 2] + filled[:2]:
        own = _indent(lines[index])
        for _, spaces in sorted(((abs(n - own), n) for n in usual), key=itemgetter(0)):
            if spaces != own:
                yield "indentation", index, " " * spaces + lines[index].lstrip()


def _value_cures(line: str) -> Iterator[tuple[str, str]]:
    entry = _ENTRY.fullmatch(line.rstrip())
    if not entry:
        return
    head, _, value, comment = entry.groups("")
    for iso in re.findall(r"""(?<!["'\d])\d{4}-\d\d-\d\d\b""", value):
        try:
            date.fromisoformat(iso)
        except ValueError:
            yield "no_such_date", line.replace(iso, f'"{iso}"')
    if value[0] in "[{":
        closers = {"[": "]", "{": "}"}
        left = sorted(
            (value.rfind(a), b) for a, b in closers.items() if value.count(a) > value.count(b)
        )
        if left:
            yield "open_bracket", head + value + "".join(b for _, b in reversed(left)) + comment
        cure = re.sub(r"(?<=[\[, ])([*%@][^,\]}]*)", r'"\1"', value)
        if cure != value:
            yield "needs_quotes", head + cure + comment
    elif value[0] == '"' and "\\" in value:
        yield "backslash", head + value.replace("\\", "/") + comment
    elif value[0] in "\"'" and value.count(value[0]) == 1:
        yield "open_quote", head + value + value[0] + comment
    elif value[0] in "\"'*&!%@`|>" or ": " in value or value.endswith(":"):
        whole = value[1:-1] if value[0] == value[-1] == '"' else value
        single = '"' in whole and "'" not in whole
        quoted = f"'{whole}'" if single else json.dumps(whole, ensure_ascii=False)
        if value[0] != '"' or '"' in whole:
            yield "needs_quotes", head + quoted + comment


def _with_plain_spaces(line: str) -> str:
    """Put plain spaces for tabs, and for the spaces of text that was pasted from a page."""
    return re.sub("[\xa0\u2000-\u200a\u202f]", " ", line.replace("\t", "  "))


def _is_progress(failure: Exception | None, lines: Sequence[str], stop: int) -> bool:
    """Say whether a cure helps. Values and repeated keys are checked only after parsing."""
    if failure is None or isinstance(failure, DuplicateKeyError):
        return True
    return _line_of(failure, lines) > stop


def _failure(lines: Sequence[str]) -> Exception | None:
    try:
        reader, text = YAML(typ="safe", pure=True), "\n".join(lines)
        # Aliases may make it endless to build.
        reader.compose(text) if re.search(r"(?m)<< *:", text) else reader.load(text)
    except UNREADABLE as error:
        return error
    return None


def _line_of(error: Exception, lines: Sequence[str]) -> int:
    last = len(lines) - 1
    if isinstance(error, ReaderError):
        return "\n".join(lines).count("\n", 0, error.position)
    mark = error.problem_mark if isinstance(error, MarkedYAMLError) else None
    return min(int(mark.line), last) if mark else last


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())


def _excerpt(line: str) -> str | None:
    return line.strip()[:200] or None

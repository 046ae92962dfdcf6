"""A date of params.yaml, as people write it."""

import re
import tomllib
from datetime import date
from fnmatch import fnmatchcase
from importlib.resources import files

_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_NOT_OF_THE_DATE = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|-?(?:ви|ри|ти|ми|го))\b|\bof\b|(?<![^\W\d])(?:г|год\w*|р|року)\.?$"
)


class UnclearDate(ValueError):
    """Either the day or the month could come first."""


def written_date(text: str) -> date:
    """Read a date. With dots the day is first; otherwise its numbers must show the order."""
    bare = _NOT_OF_THE_DATE.sub("", text.lower())
    parts = re.findall(r"\d+|[^\W\d]+", bare)
    if len(parts) != 3 or (len(parts[0]) == 4 and parts[1] == "w"):
        return date.fromisoformat(text)
    if len(parts[0]) == 4 and parts[0].isdecimal():
        year, month, day = parts
    elif parts[0].isalpha():
        month, day, year = parts
    else:
        day, month, year = parts
        if month.isdecimal() and re.search("[-/]", bare):
            if len(year) != 4 or (int(day) != int(month) and max(int(day), int(month)) <= 12):
                raise UnclearDate(text)
            day, month = sorted((day, month), key=int, reverse=True)
    if len(year) not in (2, 4) or max(len(day), len(month) * month.isdecimal()) > 2:
        raise ValueError(text)
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    return date(century + int(year), _month(month), int(day))


def _month(word: str) -> int:
    if word in _ROMAN:
        return _ROMAN.index(word) + 1
    if word.isdecimal():
        return int(word)
    # The months have one list of names, which the readers of the logs keep.
    vocabulary = files("faultbook") / "ingest" / "vocabulary" / "values.toml"
    for number, names in tomllib.loads(vocabulary.read_text(encoding="utf-8"))["months"].items():
        if any(fnmatchcase(word, name) for name in names):
            return int(number)
    raise ValueError(word)

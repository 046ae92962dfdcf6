"""When two spellings are the same name."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import combinations

NO_STATION = "(no station)"  # the name under which a log that names no station is read

_LOOK_ALIKES = str.maketrans("ABCEHKMOPTXYaceopxy", "АВСЕНКМОРТХУасеорху")
_IN_LATIN = str.maketrans(
    dict(zip("абвгдезийклмнопрстуфхъыіьэє", "abvgdeziiklmnoprstufhaiiiee", strict=True))
    | {"ж": "zh", "ц": "ts", "ч": "ch", "ш": "sh", "щ": "sht", "ю": "iu", "я": "ia", "y": "i"}
)
_SHORTEST_WITH_A_SLIP = 5
_MOST_ALIKE = 20


def name_key(name: str) -> str:
    """Return a key that is equal for all spellings of a name.

    They may differ in case, in spacing, or by Latin letters in a Cyrillic word.
    """
    words = unicodedata.normalize("NFKC", name).split()
    return " ".join(w.translate(_LOOK_ALIKES) if _has_cyrillic(w) else w for w in words).casefold()


def name_words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name_key(name))


def similar_names(
    names: Iterable[str], words_of: Callable[[str], list[str]] = name_words
) -> list[tuple[str, str]]:
    """Pair the names that differ in punctuation, script or one letter, or by an abbreviation."""
    distinct = sorted(set(names))
    alike: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for name in distinct:
        words = words_of(name)
        numbers = [word for word in words if re.fullmatch("[ivx]+|.", word)]
        digits = "".join(re.findall(r"\d", name) + [n for n in numbers if not n.isdecimal()])
        key = "".join(words).translate(_IN_LATIN)
        slips = range(len(key)) if len(key) >= _SHORTEST_WITH_A_SLIP else ()
        for shorter in {key, *(key[:i] + key[i + 1 :] for i in slips)}:
            alike[digits, shorter].append(name)
    pairs = {pair for group in alike.values() for pair in combinations(group[:_MOST_ALIKE], 2)}
    return sorted(pairs.union(_abbreviations(distinct)))


def _abbreviations(names: list[str]) -> Iterator[tuple[str, str]]:
    """Pair such names as "Г. Езеро" and "Горно Езеро"."""
    spelt_out = {name: " ".join(name_words(name)) for name in names}
    for name in names:
        words = re.findall(r"([^\W_]+)(\.?)", name_key(name))
        if len(words) > 1 and any(point for _, point in words):
            pattern = re.compile(
                " ".join(word + r"[^\W\d]*" * bool(point) for word, point in words)
            )
            others = (other for other in names if other != name)
            for other in (other for other in others if pattern.fullmatch(spelt_out[other])):
                yield min(name, other), max(name, other)


def _has_cyrillic(word: str) -> bool:
    return any("\u0400" <= letter <= "\u04ff" for letter in word)

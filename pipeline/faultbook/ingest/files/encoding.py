"""Finds the encoding of a text file."""

import codecs
import re
from collections import Counter

from faultbook.messages.problems import refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The rare pages need more evidence.
_CYRILLIC_PAGES = {"cp1251": 1, "cp866": 1, "koi8-u": 1, "mac-cyrillic": 0.9, "iso8859-5": 0.9}
# Roughly how common each letter is in Bulgarian, Ukrainian and Russian.
_WEIGHTS = {
    letter: weight
    for weight, letters in (
        (3.0, "аоеи"),
        (2.5, "нтрсв"),
        (2.0, "лкмд"),
        (1.5, "пуязі"),
        (1.0, "гбчъыьйжцшхющфєїэё"),
    )
    for letter in letters
}
_PUNCTUATION = "№–—«»„“”‘’…°\xa0\xad"
_SAMPLE_BYTES = 2**20


def decode(data: bytes, stated: str | None) -> tuple[str, str]:
    """Return the text and its encoding. What the bytes prove comes before the settings."""
    encoding = _encoding_by_mark(data) or (
        "utf-8" if _is_utf8(data) else stated or _guess_code_page(data)
    )
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(encoding, "replace")
        raise refusal("encoding.broken", row=before.count("\n") + 1, encoding=encoding) from None
    if "\x00" in text:
        raise refusal("wrong_kind.binary")
    return text.removesuffix("\x1a"), encoding


def _encoding_by_mark(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # In UTF-16 every second byte of Latin and Cyrillic text is 0 or 4.
    for half, encoding in ((data[1:2000:2], "utf-16-le"), (data[:2000:2], "utf-16-be")):
        if half.count(0) + half.count(4) > 0.9 * len(half):
            return encoding
    return None


def _is_utf8(data: bytes) -> bool:
    """Tell whether data is UTF-8, even if damaged in places: it must not pass for a code page."""
    text = data.decode("utf-8", "replace")
    if text.count("\ufffd") == data.count("\ufffd".encode()):
        return True
    return re.search("[\u0400-\u045f]{5}", text) is not None


def _guess_code_page(data: bytes) -> str:
    """Return the Cyrillic code page that gives the likeliest words, or refuse the file."""
    start = re.search(rb"[\x80-\xff]", data)
    sample = data[max(start.start() - 20, 0) if start else 0 :][:_SAMPLE_BYTES]
    words = Counter(re.findall(rb"[A-Za-z]*[\x80-\xff][A-Za-z\x80-\xff]*", sample))
    scores = {
        page: trust
        * sum(n * _cyrillic_score(word.decode(page, "replace")) for word, n in words.items())
        for page, trust in _CYRILLIC_PAGES.items()
    }
    best = max(scores, key=scores.__getitem__)
    high = sum(n * sum(byte > 127 for byte in word) for word, n in words.items())
    if scores[best] < 1.3 * high:
        raise refusal("encoding.unknown")
    likeliest = sample.decode(best, "replace")
    for page, score in scores.items():
        if score > 0.95 * scores[best] and sample.decode(page, "replace") != likeliest:
            raise refusal("encoding.either", one=best, other=page)
    return best


def _cyrillic_score(word: str) -> float:
    """Score how much a decoded word looks like a Cyrillic one."""
    own = [letter for letter in word if not letter.isascii()]
    latin = re.search("[bdfgjlnqrsuvwzDFGJLNQRSUWZ]", word)
    if all(letter in _PUNCTUATION for letter in own):
        return 0 if latin and re.search(r"[a-zA-Z][^’\xa0–—a-zA-Z][a-z]", word) else 2 * len(own)
    if latin:
        return 0  # a Latin word with an accent
    score = sum(1 if c in _PUNCTUATION else _WEIGHTS.get(c.lower(), -4) for c in own)
    score -= 3 * len(
        re.findall("(?i)[бвгджзклмнпрстфхцчшщй]{4}|\\b[ъьы]|[бвгджзклмнпрстфхцчшщ]й", word)
    )
    if word.istitle():
        return 1.2 * score
    return score if word.islower() or word.isupper() else 0.3 * score

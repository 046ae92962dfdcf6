"""The adjustments in words. The report, the terminal, `diff` and the local page say the same."""

from collections.abc import Callable, Iterable, Sequence
from datetime import date
from typing import NamedTuple

from faultbook.messages.catalogue import catalogue, phrase, write_day
from faultbook.results.adjustments import WITHOUT_A_BOOK, Adjustment
from faultbook.results.verdicts import QUESTIONS

_MOST_GROUPS, _MOST_STATIONS = 5, 10
_LONGEST_REASON = 160
# A lenient level stands behind every verdict. What the others decide cannot be worked out.
_ALWAYS_NAMED = ("confidence", "book_missing", "set_aside")
_OWN_DAYS = ("station_since", "until", "book_found")  # page 1 may have no row for these stations
_ASSUMPTIONS = ("assumption", "station_assumption")
_LEVELS = ("confidence", "significance")

Namer = Callable[[list[str]], str]  # lists stations


class Told(NamedTuple):
    """Like adjustments as a heading, such as "Records reclassed", and a few sentences."""

    title: str
    text: str


def is_notable(adjustment: Adjustment) -> bool:
    """Say whether page 1 must name it."""
    is_grave = adjustment.dangerous or adjustment.unknown_classes or adjustment.decides
    return bool(is_grave or adjustment.kind in _ALWAYS_NAMED)


def group_adjustments(adjustments: Iterable[Adjustment]) -> list[list[Adjustment]]:
    """Group those of one kind and one signature, the gravest first.

    Of many groups only the kinds are kept apart, so that small ones cannot crowd out a grave one.
    """
    ordered = sorted(adjustments, key=lambda one: (not one.dangerous, not one.decides))
    groups: dict[object, list[Adjustment]] = {}
    for by_signature in (True, False):
        groups = {}
        for one in ordered:
            signature = (one.author, one.reason) if by_signature else None
            setting = one.setting if _is_of_judgement(one) else None
            groups.setdefault((one.kind, setting, signature), []).append(one)
        if len(groups) <= _MOST_GROUPS:
            break
    return list(groups.values())


def tell_group(
    group: Sequence[Adjustment], language: str, name: Namer | None = None, signed: bool = True
) -> Told:
    """Say where and how much, who `signed` and why, and what hangs on it."""
    stations = list(dict.fromkeys(one.station for one in group if one.station))
    amount = tell_amount(group, language)
    sentences = [": ".join(filter(None, ((name or _list_some)(stations), amount)))]
    sentences[0] = sentences[0] and sentences[0].removesuffix(".") + "."
    if not stations:
        sentences[0] = sentences[0][:1].upper() + sentences[0][1:]
    if signed:
        sentences.append(tell_signatures([(one.author, one.reason) for one in group], language))
    questions = [q for q in QUESTIONS if any(q in one.decides for one in group)]
    if questions:
        *others, listed = (_say(f"question.{question}", language) for question in questions)
        if others:
            listed = phrase("report.and", items=", ".join(others), last=listed).in_language(
                language
            )
        without_book = group[0].kind in WITHOUT_A_BOOK and not any(one.records for one in group)
        key = "decides_as_missing" if without_book else "decides"
        key = "may_decide" if _is_unseen(group) else key
        sentences.append(_say(key, language, questions=listed))
    return Told(name_kind(group[0].kind, language), " ".join(filter(None, sentences)))


def tell_others(adjustments: Sequence[Adjustment], language: str, most: int = 3) -> str:
    """Sum up in one sentence those that page 1 need not name."""
    kinds: dict[str, list[Adjustment]] = {}
    for one in sorted(adjustments, key=lambda one: (one.kind not in _OWN_DAYS, -one.records)):
        kinds.setdefault(one.kind, []).append(one)
    parts = []
    for kind, group in list(kinds.items())[:most]:
        title, amount = name_kind(kind, language), _tell_size(group, language)
        if kind in (*_OWN_DAYS, "staffed_hours"):
            names = list(dict.fromkeys(_shorten(one.station or "", 40) for one in group))
            amount = ", ".join(names[:most]) + ", …" * (len(names) > most) + f": {amount}"
        parts.append(title[0].lower() + title[1:] + (f" ({amount})" if amount else ""))
    if len(kinds) > most:
        parts.append(_say("more_kinds", language, count=len(kinds) - most))
    return _say("others", language, parts="; ".join(parts))


def name_kind(kind: str, language: str) -> str:
    return _say(f"kind.{kind}", language)


def tell_amount(group: Sequence[Adjustment], language: str) -> str:
    """Say how many records and which days, or from which value to which."""
    if _is_of_judgement(group[0]):
        return _tell_values(group[0], language)
    parts = [_tell_size(group, language)]
    dangerous = sum(one.dangerous for one in group)
    if dangerous:
        parts.append(_say("dangerous", language, count=dangerous))
    if unknown := sum(one.unknown_classes for one in group):
        parts.append(_say("unknown_classes", language, count=unknown))
    spans = {(one.first_day, one.last_day) for one in group if _count_hours(one)}
    first, last = spans.pop() if len(spans) == 1 else (None, None)
    if first and last:
        parts.append(f"{write_day(first, language)} – {write_day(last, language)}")
    return ", ".join(filter(None, parts))


def tell_signatures(signatures: Iterable[tuple[str | None, str | None]], language: str) -> str:
    """Say who signed and why. Of several reasons, the annex has each."""
    distinct = list(dict.fromkeys(signatures))
    authors = ", ".join(dict.fromkeys(_shorten(author) for author, _ in distinct if author))
    if len(distinct) > 1 and authors:
        partly = not all(author and reason for author, reason in distinct)
        return _say("partly_signed" if partly else "several_reasons", language, authors=authors)
    reason = _shorten(distinct[0][1] or "").rstrip(".")
    key = {(True, True): "signed", (True, False): "author_only", (False, True): "reason_only"}
    return _say(
        key.get((bool(authors), bool(reason)), "unsigned"), language, author=authors, reason=reason
    )


def list_lines(adjustments: Sequence[Adjustment], language: str) -> list[str]:
    """Word page 1's answer as plain lines."""
    groups = group_adjustments(filter(is_notable, adjustments))
    lines = ["{}. {}".format(*tell_group(group, language)) for group in groups]
    others = [one for one in adjustments if not is_notable(one)]
    return [*lines, tell_others(others, language)] if others else lines


def _list_some(stations: list[str]) -> str:
    return ", ".join(stations[:_MOST_STATIONS]) + ", …" * (len(stations) > _MOST_STATIONS)


def _is_unseen(group: Sequence[Adjustment]) -> bool:
    """Say whether what they leave out has no records to put back, so that a doubt stands in."""
    return group[0].kind in ("ignored_file", "register") and not any(a.records for a in group)


def _is_of_judgement(adjustment: Adjustment) -> bool:
    return adjustment.kind in (*_LEVELS, "open_within", "target", *_ASSUMPTIONS)


def _count_hours(one: Adjustment) -> float:
    """Return the hours that it leaves out, or those of a missing book that it lets count."""
    if one.kind == "book_found" and one.first_day and one.last_day:
        return 24 * (
            (date.fromisoformat(one.last_day) - date.fromisoformat(one.first_day)).days + 1
        )
    return one.hours


def _tell_size(group: Sequence[Adjustment], language: str) -> str:
    """Word the size of some adjustments. Days that both logs lose are counted once."""
    records, doubts = sum(one.records for one in group), sum(one.doubts for one in group)
    hours = max(
        sum(_count_hours(one) for one in group if one.log == log) for log in ("failures", "errors")
    )
    parts = [_say("records", language, count=records)] if records else []
    of_errors = sum(one.records for one in group if one.log == "errors")
    if 0 < of_errors < records:  # one file can feed both, and each has left out the same rows
        failures = _say("records", language, count=records - of_errors)
        parts = [_say("of_both_logs", language, failures=failures, errors=of_errors)]
    if hours:
        several = len({one.station for one in group}) > 1
        days = max(round(hours / 24), 1)
        parts.append(_say("days_in_all" if several else "days", language, count=days))
    if _is_unseen(group):
        return _say(f"unseen.{group[0].kind}", language, count=len(group))
    if doubts:
        parts.append(_say("doubts", language, count=doubts))
    return ", ".join(parts)


def _tell_values(adjustment: Adjustment, language: str) -> str:
    texts, name = catalogue(language), (adjustment.setting or "").rpartition(".")[2]
    label = texts.get(f"adjustment.setting.{adjustment.setting}") or texts.get(
        f"input.{name}", name
    )

    def write(value: float | None) -> str:
        if value is None:
            return texts["adjustment.no_value"]
        text = f"{100 * value:.6g}%" if adjustment.kind in _LEVELS else f"{value:.15g}"
        return text.replace(".", texts["format.decimal"])

    if adjustment.old == adjustment.new:  # its range, or a list of values
        return label
    old, new = write(adjustment.old), write(adjustment.new)
    return _say("values", language, label=label, old=old, new=new)


def _shorten(text: str, most: int = _LONGEST_REASON) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def _say(key: str, language: str, **values: str | int) -> str:
    texts = catalogue(language)
    for name, value in values.items():
        if isinstance(value, int) and value >= int(texts["format.group_from"]):
            values[name] = f"{value:,}".replace(",", texts["format.group"])
    return phrase(f"adjustment.{key}", **values).in_language(language)

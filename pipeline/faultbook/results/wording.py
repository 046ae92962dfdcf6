"""The answers in words. The terminal, the local page and the report say the same."""

from collections.abc import Callable, Iterable

from faultbook.messages.catalogue import Phrase, catalogue, phrase, write_day
from faultbook.messages.places import some
from faultbook.results.common import LogName
from faultbook.results.network import NetworkTrend
from faultbook.results.trend_wording import list_trend_phrases
from faultbook.results.verdicts import Answer, StationAnswer, Status

_LEAST_P = 0.001
WORST_FIRST: tuple[Status, ...] = ("missed", "not_shown", "met")


def answer_text(
    answer: Answer, language: str, number: Callable[[float], str] | None = None, most: int = 10
) -> str:
    """Word the question and its answer. Past `most` names in a clause, the rest are counted."""
    assumed = "_assumed" if answer.status == "met" and answer.rests_on else ""
    mark = catalogue(language)["format.decimal"]
    target = number(answer.target) if number else f"{answer.target:.12g}".replace(".", mark)
    groups: dict[Phrase, list[str]] = {}
    for station in sorted(answer.stations, key=lambda one: WORST_FIRST.index(one.status)):
        groups.setdefault(_finding(station, language, bool(assumed)), []).append(station.station)

    def clause(finding: Phrase, names: list[str]) -> str:
        where = phrase("answer.stations", names=join_names(names))
        if len(names) == len(answer.stations) > 2:
            where = phrase("answer.all_stations", count=len(names))
        elif len(names) > most + 1:
            where = phrase(
                "answer.some_stations", names=join_names(names[:most]), count=len(names) - most
            )
        return Phrase(finding.key, (*finding.args, ("where", where))).in_language(language)

    text = phrase(
        f"answer.{answer.status}{assumed}",
        question=phrase(f"answer.question.{answer.question}", target=target),
        clauses="; ".join(clause(*group) for group in groups.items()),
    ).in_language(language)
    adjusted = answer.after_adjustments and answer.status == "met"
    return f"{text} {catalogue(language)['answer.adjusted']}" if adjusted else text


def join_names(names: Iterable[str]) -> str:
    """Join names. One that holds a separator is quoted, so that it does not read as two."""
    return ", ".join(f'"{name}"' if {",", ";"} & set(name) else name for name in names)


def trend_text(trend: NetworkTrend | None, language: str, log: LogName = "failures") -> str | None:
    """Word the network's trend, or give None if it shows none."""
    if trend is None or trend.direction == "none":
        return None
    p = phrase("trend.p", p=trend.p_value) if trend.p_value >= _LEAST_P else phrase("trend.p_tiny")
    sentences = list_trend_phrases(trend, log, str, p, some(trend.left_out))
    lead = phrase(f"trend.lead.{log}_{trend.direction}")
    return " ".join(sentence.in_language(language) for sentence in (lead, *sentences))


def _finding(station: StationAnswer, language: str, said_assumed: bool) -> Phrase:
    """Make a clause that lacks only its stations."""
    texts = catalogue(language)
    why = []
    for one in station.dissent:
        # Only a bound can miss a target, and the trailing year is judged by its estimate.
        said = "outside" if one.reading == "trailing_year" else one.status
        why.append(texts[f"answer.dissent.{said}"].format(reading=texts[f"reading.{one.reading}"]))
    # The dissent says these two more exactly.
    why += [texts[f"reason.{r}"] for r in station.withheld if r not in ("recent", "other_model")]
    if station.status == "not_shown" and not station.withheld:
        why.append(texts["answer.no_figure" if station.value is None else "answer.undecided"])
    if station.after_adjustments:
        why.append(texts["answer.after_adjustments"])
    for name, day in (("since", station.since), ("until", station.until)):
        why += [texts[f"answer.{name}"].format(day=write_day(day, language))] if day else []
    assumed = station.status == "met" and station.rests_on and not said_assumed
    key = "met_assumed" if assumed else station.status
    return phrase(f"answer.clause.{key}", why=f" ({', '.join(why)})" if why else "")

"""A network's trend in sentences, the same for the report and the terminal.

The counts are those that were logged, and a p-value stands in the sentence that it tests.
"""

from collections.abc import Callable

from faultbook.messages.catalogue import Phrase, phrase
from faultbook.results.common import LogName
from faultbook.results.network import NetworkSpan, NetworkTrend


def list_trend_phrases(
    trend: NetworkTrend,
    log: LogName,
    show_day: Callable[[str], str],
    p: str | Phrase,
    left_out: str,
) -> list[Phrase]:
    """List the sentences. The caller words the days, the p-value and the stations left out."""

    def count(span: NetworkSpan) -> Phrase:
        events = phrase(f"trend.count.{log}", count=span.outages)
        if trend.first.stations == trend.last.stations:
            return events
        return phrase("trend.at_stations", events=events, count=span.stations or 0)

    logged = phrase(
        "trend.years" if trend.whole_years else "trend.halves",
        first=count(trend.first),
        last=count(trend.last),
        day=show_day(trend.first.last_day),
    )
    # The last year is tested against all the earlier ones, so the first alone would mislead.
    sentences = [] if trend.last_year and not trend.like_for_like else [logged]
    sentences.append(_word_test(trend, log, p))
    if trend.direction != "none" and not trend.whole_years:
        sentences.append(phrase("trend.seasonal"))
    if trend.left_out:
        sentences.append(phrase("trend.left_out", names=left_out))
    return sentences


def _word_test(trend: NetworkTrend, log: LogName, p: str | Phrase) -> Phrase:
    if trend.change_per_year is None:
        return phrase("trend.earlier_release", p=p)
    alike = "_alike" if trend.like_for_like else ""
    step = trend.last_year
    if step:
        events = phrase(f"trend.count.{log}", count=step.observed)
        key = "trend.expected_many" if step.expected >= 10 else "trend.expected_few"
        seen = phrase(
            f"trend.last_year{alike}", events=events, expected=phrase(key, count=step.expected)
        )
    elif trend.direction == "none" and not trend.doubt:
        return phrase(f"trend.steady{alike}", p=p)
    else:
        seen = phrase(f"trend.{'rising' if trend.change_per_year > 0 else 'falling'}{alike}")
    return phrase(f"trend.{trend.doubt or 'shown'}", seen=seen, p=p)

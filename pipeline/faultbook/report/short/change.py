"""The first page's answer to "Is it getting worse?", for failures and for operator errors."""

from collections.abc import Iterator

from faultbook.report.cells import known_down_time
from faultbook.report.directory import Directory
from faultbook.report.document import Answer, Bullets, Paragraph
from faultbook.report.short.devices import trend_sentence
from faultbook.report.short.operators import tell_rising_errors
from faultbook.report.words import Words
from faultbook.results.document import Results
from faultbook.results.network import OperatorErrors


def change_answer(w: Words, results: Results, directory: Directory, names: int) -> Answer:
    """Answer with the worst of the network's trend, the stations' and the operators'."""
    trend, errors = results.network.trend, results.network.errors
    direction = trend.direction if trend else "no_trend"
    worse = _list_worse_stations(results, directory)
    rising = {one.station for one in errors.stations if one.flagged} if errors else set()
    lead = w.say(f"answer.{direction}")
    if trend and direction != "none" and trend.like_for_like:
        lead = w.say("front.like_for_like", lead=lead.rstrip("."))
    if direction != "worsening" and worse:
        lead = w.say("answer.some_worse", count=len(rising.union(*worse.values())))
    elif direction != "worsening" and (rising or _are_rising(errors)):
        lead = w.say("front.errors_worse")
    of_stations = (
        w.say(f"summary.{flag}", names=directory.stations(stations, names))
        for flag, stations in worse.items()
    )
    of_network = [*([trend_sentence(w, trend)] if trend else []), *_totals(w, results)]
    items = [Paragraph(" ".join(of_network), w.say("front.all_failures"))]
    if errors:
        told = " ".join(_tell_errors(w, errors, directory, names))
        items.append(Paragraph(told, w.say("front.all_errors")))
    return Answer(w.say("ask.trend"), Paragraph(" ".join(of_stations), lead), Bullets(items))


def _list_worse_stations(results: Results, directory: Directory) -> dict[str, list[str]]:
    """List the stations by their flag, each once. A lone station's trend is the network's."""
    trend = results.network.trend
    if trend and trend.direction == "worsening" and len(results.stations) == 1:
        return {}
    worse: dict[str, list[str]] = {}
    for entry in directory.entries:
        flags = [flag for flag in ("worsening", "worse_period") if flag in entry.station.attention]
        if flags:
            worse.setdefault(flags[0], []).append(entry.name)
    return worse


def _are_rising(errors: OperatorErrors | None) -> bool:
    return bool(errors and errors.trend and errors.trend.direction == "worsening")


def _tell_errors(
    w: Words, errors: OperatorErrors, directory: Directory, names: int
) -> Iterator[str]:
    rising = tell_rising_errors(w, errors, directory, names)
    if rising:
        yield rising
    elif errors.trend and errors.trend.direction == "worsening":
        yield trend_sentence(w, errors.trend, "errors")
    else:
        key = "errors_steady" if errors.trend else "errors_untested"
        yield w.say(f"front.{key}", count=errors.quarter.errors)


def _totals(w: Words, results: Results) -> Iterator[str]:
    if not results.maintenance:
        processes = [station.quarter.machine for station in results.stations]
        yield w.say("summary.outages", count=sum(process.outages for process in processes))
        return
    card = results.maintenance.scorecard
    now, then = card.quarter.totals, card.year_before
    if not now.failures and any(o.reason == "no_return" for o in results.obstacles or ()):
        yield w.say("summary.unreported")
        return
    down = w.down_time(*known_down_time(now))
    if now.failures > 1 and now.down_h:
        named = any(device.device for device in results.devices)
        down = w.say("front.summed" if named else "front.summed_unnamed", down=down)
    yield w.say("summary.totals", count=now.failures, down=down)
    if then:
        down = w.down_time(*known_down_time(then.totals))
        key = "summary.year_before" if then.observed_share > 0.99 else "summary.part_of_year_before"
        yield w.say(key, count=then.totals.failures, down=down)

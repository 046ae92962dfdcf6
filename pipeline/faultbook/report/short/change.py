"""The first page's answer to "Is it getting worse?", for failures and for operator errors."""

from faultbook.report.cells import known_down_time
from faultbook.report.directory import Directory
from faultbook.report.document import AnswerBlock, Bullets, Paragraph
from faultbook.report.short.devices import trend_sentence
from faultbook.report.short.operators import list_rising_errors, tell_rising_errors
from faultbook.report.words import Words
from faultbook.results.document import Results
from faultbook.results.network import NetworkTrend, OperatorErrors


def change_answer(w: Words, results: Results, directory: Directory, names: int) -> AnswerBlock:
    """Answer with the worst of the network's trend, the stations' and the operators'."""
    trend, errors = results.network.trend, results.network.errors
    direction = trend.direction if trend else "no_trend"
    worse = _list_worse_stations(results, directory)
    rising = {one.station for one in list_rising_errors(results)}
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
    of_network = [_tell_totals(w, results)]
    if trend and not _is_plainly_steady(trend):
        of_network.append(trend_sentence(w, trend))
    elif trend and lead != w.say("answer.none"):
        of_network.append(w.say("answer.none"))
    items = [Paragraph(" ".join(of_network), w.say("front.all_failures"))]
    if errors:
        told = tell_rising_errors(w, results, directory, names) or _tell_errors(w, errors)
        items.append(Paragraph(told, w.say("front.all_errors")))
    return AnswerBlock(w.say("ask.trend"), Paragraph(" ".join(of_stations), lead), Bullets(items))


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


def _is_plainly_steady(trend: NetworkTrend) -> bool:
    """Say whether the counts and the test can wait for section 4."""
    return trend.direction == "none" and not (trend.doubt or trend.left_out)


def _tell_errors(w: Words, errors: OperatorErrors) -> str:
    if errors.trend and errors.trend.direction == "worsening":
        return trend_sentence(w, errors.trend, "errors")
    key = "errors_steady" if errors.trend else "errors_untested"
    return w.say(f"front.{key}", count=errors.quarter.errors)


def _tell_totals(w: Words, results: Results) -> str:
    """Give the period's failures and down time. The scorecard has those of earlier times."""
    if not results.maintenance:
        processes = [station.quarter.machine for station in results.stations]
        return w.say("summary.outages", count=sum(process.outages for process in processes))
    now = results.maintenance.scorecard.quarter.totals
    unreported = any(obstacle.reason == "no_return" for obstacle in results.obstacles or ())
    if unreported and not now.failures:
        return w.say("summary.unreported")
    down = w.down_time(*known_down_time(now))
    if now.failures > 1 and now.down_h:
        named = any(device.device for device in results.devices)
        down = w.say("front.summed" if named else "front.summed_unnamed", down=down)
    told = w.say("summary.totals", count=now.failures, down=down)
    return f"{told} {w.say('dangerous.unreported')}" if unreported else told

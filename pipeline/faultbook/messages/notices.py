"""Warnings, worded from the catalogues.

A warning's text is notice.<code>. Where its remedy names files or settings, that part stands
apart, as notice_remedy.<code>, so that the local page can name its own control instead.
"""

from faultbook.messages.catalogue import Phrase, catalogue, fill_template
from faultbook.messages.kinds import require_declared
from faultbook.messages.problems import Problem
from faultbook.results.common import Notice

Values = dict[str, str | int | float]


def notice(code: str, *, station: str | None = None, **args: str | int | float) -> Notice:
    """Make a warning with its English text. A report words it again from `code` and `args`."""
    require_declared("warning", code)
    text = _fill(notice_template(code, "en"), station, args, "en")
    return Notice(code=code, station=station, args=args, text=text)


def notice_template(code: str, language: str, *, remedy: bool = True) -> str:
    """Return the finding and its remedy, with their placeholders."""
    texts = catalogue(language)
    advice = texts.get(f"notice_remedy.{code}", "") if remedy else ""
    return f"{texts[f'notice.{code}']} {advice}".rstrip()


def notice_text(warning: Notice, language: str, template: str | None = None) -> str:
    """Word the warning in a language. An earlier release's stays as it is if it no longer fits."""
    try:
        template = template or notice_template(warning.code, language)
        return _fill(template, warning.station, warning.args, language)
    except KeyError:
        return warning.text


def notice_as_problem(warning: Notice) -> Problem:
    """Restate a warning as a problem, which is how an obstacle to a verdict is worded."""
    values = tuple({"station": warning.station or "", **_round_values(warning.args)}.items())
    message, remedy = (Phrase(f"{t}.{warning.code}", values) for t in ("notice", "notice_remedy"))
    has_remedy = remedy.key in catalogue("en")
    return Problem(
        kind=warning.code,
        message=message.in_language(),
        remedy=remedy.in_language() if has_remedy else "",
        message_phrase=message,
        remedy_phrase=remedy if has_remedy else None,
    )


def _fill(template: str, station: str | None, args: Values, language: str) -> str:
    return fill_template(template, language, {"station": station, **_round_values(args)})


def _round_values(args: Values) -> Values:
    shown = {k: f"{v:.3g}" if isinstance(v, float) and v < 999 else v for k, v in args.items()}
    return {k: round(v) if isinstance(v, float) else v for k, v in shown.items()}

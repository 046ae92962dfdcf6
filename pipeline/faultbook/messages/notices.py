"""Warnings, worded from the catalogues."""

from faultbook.messages.catalogue import catalogue, filled
from faultbook.results.common import Notice


def notice(code: str, *, station: str | None = None, **args: str | int | float) -> Notice:
    """A warning with its English text; a report words it again from `code` and `args`."""
    return Notice(code=code, station=station, args=args, text=_text(code, station, args, "en"))


def notice_text(warning: Notice, language: str) -> str:
    """In the language, unless it is an earlier release's and today's words no longer fit it."""
    try:
        return _text(warning.code, warning.station, warning.args, language)
    except KeyError:
        return warning.text


def _text(code: str, station: str | None, args: dict[str, str | int | float], language: str) -> str:
    shown = {k: f"{v:.3g}" if isinstance(v, float) and v < 999 else v for k, v in args.items()}
    shown = {k: round(v) if isinstance(v, float) else v for k, v in shown.items()}
    return filled(catalogue(language)[f"notice.{code}"], language, {"station": station, **shown})

"""The six steps, the screens within each, and long lists in pages."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar
from urllib.parse import quote, urlencode

from flask import flash, redirect, request, url_for
from werkzeug import Response

from faultbook.messages.problems import FaultbookError
from faultbook.page.editing import current_settings, settings_version

T = TypeVar("T")

STEPS = {
    "home": ("home",),
    "books": ("books", "spellings"),
    "questions": ("questions", "coverage", "corrections", "adjustments"),
    "assumptions": ("assumptions", "stations", "registers"),
    "run": ("run",),
    "issue": ("issue",),
}
# Screens that are opened from another, and have no tab.
_PART_OF = {"book": "books", "delivery": "books", "register_grid": "registers"}


@dataclass(frozen=True)
class Paging:
    number: int
    last: int
    size: int

    @classmethod
    def from_request(cls, count: int, size: int) -> "Paging":
        last = max(1, -(-count // size))
        return cls(min(max(1, request.args.get("page", 1, type=int)), last), last, size)

    @property
    def skipped(self) -> int:
        return (self.number - 1) * self.size

    def select(self, items: Sequence[T]) -> Sequence[T]:
        return items[self.skipped : self.skipped + self.size]


def go(endpoint: str, news: str = "", **values: Any) -> Response:
    """Go to a screen after a change, and show the news there."""
    return _redirect_with_news(url_for(endpoint, **values), news)


def go_back(news: str = "") -> Response:
    """Go to the screen that the form names, which is always one of ours, and show the news."""
    path, _, query = request.form.get("back", "").partition("?")
    return _redirect_with_news(
        "/" + quote(path.lstrip("/"), safe="/%") + (f"?{quote(query, '=&%+')}" * bool(query)), news
    )


def _redirect_with_news(address: str, news: str) -> Response:
    if news:
        flash(news)
    return redirect(address, 303)


def this_page(**changes: object) -> str:
    kept = {k: v for k, v in request.args.items() if k not in ("token", "language")}
    query = urlencode({k: v for k, v in (kept | changes).items() if v is not None})
    path = quote(request.path) if request.method == "GET" else "/"
    return f"{path}?{query}" if query else path


def current_step() -> str | None:
    screen = "books" if request.path == "/row" else request.blueprint or ""
    screen = _PART_OF.get(screen, screen)
    return next((step for step, screens in STEPS.items() if screen in screens), None)


def is_invented() -> bool:
    try:
        return current_settings().invented
    except (FaultbookError, OSError):  # the screen itself tells of that
        return False


FUNCTIONS: dict[str, object] = {
    "steps": STEPS,
    "current_step": current_step,
    "this_page": this_page,
    "invented": is_invented,
    "settings_version": settings_version,
}

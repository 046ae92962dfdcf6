"""What `faultbook verify` finds."""

from typing import Any, Literal

from faultbook.messages.problems import Problem
from faultbook.results.common import Result

PageStatus = Literal["same", "same_text", "different", "not_compared"]


class SignatureCheck(Result, frozen=True, kw_only=True):
    """`key` is a fingerprint, and `name` is what the verifier's own file calls that key."""

    status: Literal["trusted", "untrusted", "bad", "unsigned"]
    key: str | None = None
    name: str | None = None


class LinkCheck(Result, frozen=True, kw_only=True):
    """An earlier bundle, looked for beside this one."""

    name: str
    status: Literal["intact", "altered", "absent"]


class PageCheck(Result, frozen=True, kw_only=True):
    """Under `same_text`, the text and numbers agree, but other libraries drew them otherwise."""

    file: str
    status: PageStatus


class Disagreement(Result, frozen=True, kw_only=True):
    """One place in a JSON file. `figure` is its `path` without the stations and indices.

    For a list of another `length`, `sealed` and `now` are the two lengths.
    """

    path: str
    figure: str
    station: str | None
    kind: Literal["value", "length", "not_sealed", "not_recomputed"]
    sealed: Any
    now: Any


class DoubtedRow(Result, frozen=True, kw_only=True):
    """A row that today's reader is known to take otherwise than an earlier release did."""

    file: str
    sheet: str | None
    row: int
    reason: Literal["refused", "other_entry", "not_joined"]


class Replay(Result, frozen=True, kw_only=True):
    """`partly_confirmed` is for a bundle of an earlier release, whose counts and hours hold.

    Then `figures_otherwise` are the figures that today's methods do not give, `doubted_rows` were
    taken as sealed, and `redescribed` records have another device, cause or the like today.
    `pages_compared` is true if every page has the text and numbers that the figures give.
    """

    status: Literal["identical", "within_tolerance", "partly_confirmed", "different"]
    tolerance: float
    software_differences: list[str]
    pages_compared: bool
    pages: list[PageCheck]
    earlier_release: str | None = None
    figures_otherwise: list[Disagreement] = []
    doubted_rows: list[DoubtedRow] = []
    redescribed: int = 0
    redrawn: str | None = None  # the folder with pages drawn afresh from the logs

    @property
    def complete(self) -> bool:
        figures = self.status in ("identical", "within_tolerance")
        return figures and all(page.status == "same" for page in self.pages)


class Verification(Result, frozen=True, kw_only=True):
    """`ok` means no problem, and `confirmed` that a replay also bore out every figure and page.

    Neither says who issued the bundle: see `signature`. `litter` names the files that opening the
    bundle in Excel or a file manager left in it.
    """

    ok: bool
    confirmed: bool = False
    name: str | None
    sha256: str | None
    reason: str | None
    invented: bool
    with_raw: bool
    files: int
    litter: list[str]
    signature: SignatureCheck
    chain: list[LinkCheck]
    replay: Replay | None
    problems: list[Problem]

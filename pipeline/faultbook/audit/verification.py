"""What `faultbook verify` finds."""

from typing import Any, Literal

from faultbook.messages.problems import Problem
from faultbook.results.common import Result

PageStatus = Literal["same", "same_text", "different", "not_compared"]
Outcome = Literal["confirmed", "different", "not_confirmed"]


class SignatureCheck(Result, frozen=True, kw_only=True):
    """Who signed: `key` is a fingerprint, and `name` is what the verifier's file calls that key."""

    status: Literal["trusted", "untrusted", "bad", "unsigned"]
    key: str | None = None
    name: str | None = None


class LinkCheck(Result, frozen=True, kw_only=True):
    """An earlier bundle, looked for beside this one."""

    name: str
    status: Literal["intact", "altered", "absent"]


class PageCheck(Result, frozen=True, kw_only=True):
    """How one page agrees. Under `same_text`, it has the same text and numbers, drawn otherwise."""

    file: str
    status: PageStatus


class JsonDisagreement(Result, frozen=True, kw_only=True):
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
    """A row that today's reader takes otherwise than the records of an earlier release say."""

    file: str
    sheet: str | None
    row: int
    reason: Literal["refused", "not_read", "not_sealed", "differs"]


class UnconfirmedMet(Result, frozen=True, kw_only=True):
    """A "met" of an earlier release that today's methods do not give.

    `subject` is a question of the report, `claim` for a kind of device, or `other` for another
    period or model. `name` is the station or that kind, and null for the whole network.
    """

    subject: str
    name: str | None
    figure: str


class Replay(Result, frozen=True, kw_only=True):
    """What recomputing a bundle showed.

    `partly_confirmed` is for a bundle of another release, whose counts fit its records.

    Then `figures_otherwise` are the figures that today's methods do not give, `doubted_rows` were
    taken as sealed, and `redescribed` records have another device, cause or the like today.
    `pages_compared` is true if every page has the text and numbers that the figures give.
    `earlier_at_hand` is false if what the report says of earlier bundles was taken as sealed.
    """

    status: Literal["identical", "within_tolerance", "partly_confirmed", "different"]
    tolerance: float
    software_differences: list[str]
    pages_compared: bool
    pages: list[PageCheck]
    earlier_release: str | None = None
    figures_otherwise: list[JsonDisagreement] = []
    unconfirmed_met: list[UnconfirmedMet] = []
    doubted_rows: list[DoubtedRow] = []
    redescribed: int = 0
    earlier_at_hand: bool = True
    redrawn: str | None = None  # the folder with pages drawn afresh from the logs

    @property
    def complete(self) -> bool:
        figures = self.status in ("identical", "within_tolerance")
        return figures and all(page.status == "same" for page in self.pages)


class MadeBy(Result, frozen=True, kw_only=True):
    """The faultbook that a bundle says it was made by, and what our table says of that release.

    `release` is null if the table has none. `released_code` is false if the code was another.
    """

    version: str
    release: str | None = None
    released_code: bool = False
    known_faults: list[str] = []


class Verification(Result, frozen=True, kw_only=True):
    """All that checking a bundle showed.

    `ok` means no problem, and `confirmed` that a replay also bore out every figure and page.

    `outcome` is `different` if anything is wrong with the bundle, and `not_confirmed` if nothing is
    known to be. `commands` then check it with the release that made it, where that can help. None
    of these says who issued the bundle: see `signature`. `litter` names the files that opening the
    bundle in Excel or a file manager left in it.
    """

    ok: bool
    confirmed: bool = False
    outcome: Outcome
    name: str | None
    sha256: str | None
    hash_matches: bool | None = None  # null: the verifier gave none
    reason: str | None
    invented: bool
    with_raw: bool
    files: int
    litter: list[str]
    signature: SignatureCheck
    chain: list[LinkCheck]
    made_by: MadeBy | None = None
    replay: Replay | None
    commands: list[str] = []
    problems: list[Problem]

"""What a bundle says of itself, and the bundles that a workspace has issued."""

import re
from pathlib import Path
from typing import Annotated

import msgspec

from faultbook.audit.bag import PAYLOAD, is_plain_file
from faultbook.conventions.periods import Period
from faultbook.messages.problems import refusal
from faultbook.results.common import Result
from faultbook.results.storage import require_readable_format

FORMAT = 1

ABOUT = f"{PAYLOAD}/bundle.json"
RECORDS = f"{PAYLOAD}/records.json"
REQUIREMENTS = f"{PAYLOAD}/requirements.txt"
PIPELINE = f"{PAYLOAD}/dvc.yaml"
INSTRUCTIONS = "VERIFY.txt"
REPORT = f"{PAYLOAD}/report"
RESULTS = f"{REPORT}/results.json"
PAGES = ("report.html", "report.pdf", "report.xlsx")
ANNEX = "annex.pdf"  # the first release had none
DVC_LOCK = f"{PAYLOAD}/dvc.lock"  # only releases 0.1.0 and 0.2.0 sealed it

_PERIOD = r"(?:19|20|21)[0-9]{2}(?:Q[1-4]|-0[1-9]|-1[0-2])?"
_NAME = rf"\A({_PERIOD})-r([1-9][0-9]{{0,5}})\Z"


class Link(Result, frozen=True, kw_only=True):
    """A bundle and its hash, which is the SHA-256 of its tag manifest."""

    name: Annotated[str, msgspec.Meta(pattern=_NAME)]
    sha256: str


class About(Result, frozen=True, kw_only=True):
    """What bundle.json holds. `earlier` is every bundle issued before, oldest first.

    `basis_sha256` stands for the inputs, settings and software together.
    """

    format: int
    name: Annotated[str, msgspec.Meta(pattern=_NAME)]
    reason: str | None
    invented: bool
    with_raw: bool
    signer: str | None
    basis_sha256: str
    earlier: list[Link]


def is_bundle_name(name: str) -> bool:
    return re.match(_NAME, name) is not None


def period_and_revision(name: str) -> tuple[str, int]:
    period, _, revision = name.partition("-r")
    return period, int(revision)


def read_about(bundle: Path) -> About:
    path = bundle / ABOUT
    if not is_plain_file(path) or path.parent.is_symlink():
        raise refusal("bad_bundle.incomplete", file=str(bundle), name=ABOUT)
    try:
        data = path.read_bytes()
        require_readable_format(data, FORMAT, str(bundle))
        return msgspec.json.decode(data, type=About)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise refusal("bad_bundle.unreadable", file=str(path), cause=str(error)) from None


def issued_periods(issued: Path) -> set[Period]:
    return {Period.parse(period_and_revision(about.name)[0]) for about in issued_bundles(issued)}


def issued_bundles(issued: Path) -> list[About]:
    """Return the bundles in a folder, in the order of issue."""
    found = []
    for folder in sorted(issued.iterdir()) if issued.is_dir() else []:
        if is_bundle_name(folder.name):
            found.append(read_about(folder))
            if found[-1].name != folder.name:
                raise refusal("bad_bundle.renamed", file=str(folder), name=found[-1].name)
    return sorted(found, key=lambda about: len(about.earlier))

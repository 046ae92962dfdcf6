"""Turns a folder of files into the next bundle of a chain."""

from datetime import date
from pathlib import Path

import msgspec

from faultbook.audit import bag, sshsig
from faultbook.audit.bundle import About, Link, issued_bundles, period_and_revision
from faultbook.audit.cover_files import bag_info, cover_files
from faultbook.audit.signatures import signature_faults
from faultbook.messages.problems import refusal
from faultbook.results.document import Results


class Sealed(msgspec.Struct, frozen=True, kw_only=True):
    """A bundle just issued. `signer` is the key's fingerprint; `previous`, the bundle before.

    `unreleased` is the version of the faultbook that made it, if that is no listed release.
    """

    name: str
    folder: str
    sha256: str
    signer: str | None
    with_raw: bool
    previous: Link | None
    unreleased: str | None = None


def chain_so_far(issued: Path) -> list[Link]:
    """List every bundle issued here, including those that have since been moved away."""
    bundles = issued_bundles(issued)
    if not bundles:
        return []
    last = bundles[-1]
    hashes, faults, _ = bag.check_bag(issued / last.name)
    faults = faults or signature_faults(issued / last.name, hashes)
    if faults:
        damaged = str(issued / last.name / (faults[0].file or ""))
        raise refusal("broken_chain.last", file=damaged, fault=faults[0].message_phrase)
    chain = [
        *last.earlier,
        Link(name=last.name, sha256=bag.hash_of_bag(issued / last.name)),
    ]
    strays = sorted({about.name for about in bundles} - {link.name for link in chain})
    if strays:
        raise refusal("broken_chain.stray", file=str(issued / strays[0]), last=last.name)
    return chain


def next_name(period: str, earlier: list[Link], reason: str | None) -> str:
    """Name the period's next revision. Any but the first needs a reason."""
    taken = [period_and_revision(link.name) for link in earlier]
    last = max((revision for sealed, revision in taken if sealed == period), default=0)
    if last and not reason:
        raise refusal("already_sealed", period=period, last=last, next=last + 1)
    return f"{period}-r{last + 1}"


def close_bundle(draft: Path, about: About, results: Results) -> None:
    """Add the bundle's cover files and its manifests."""
    for name, content in cover_files(about, results, bag.payload_names(draft)).items():
        (draft / name).write_bytes(content)
    bag.write_bag(draft, {**bag_info(about, results), "Bagging-Date": date.today().isoformat()})


def sign_bundle(bundle: Path, key: sshsig.PrivateKey) -> None:
    signature = sshsig.sign((bundle / bag.TAG_MANIFEST).read_bytes(), key)
    (bundle / bag.SIGNATURE).write_bytes(signature)

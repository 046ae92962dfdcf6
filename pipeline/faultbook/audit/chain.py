"""Checks a bundle against the other bundles that lie beside it."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path

import msgspec

from faultbook.audit import bag
from faultbook.audit.bundle import (
    RESULTS,
    About,
    Link,
    is_bundle_name,
    period_and_revision,
    read_about,
)
from faultbook.audit.signatures import signature_faults
from faultbook.audit.verification import LinkCheck
from faultbook.audit.zips import open_bundle
from faultbook.compute.releases import is_older
from faultbook.conventions.periods import Period
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal


class _StatedVersion(msgspec.Struct):
    version: str


class _StationName(msgspec.Struct):
    station: str


class _ResultsExcerpt(msgspec.Struct):
    """The little of results.json that the chain needs, which is quick to read."""

    provenance: _StatedVersion
    stations: list[_StationName]


class _ChainMember(msgspec.Struct, frozen=True):
    """An intact bundle, as far as its place in a chain goes."""

    about: About
    sha256: str
    version: str
    stations: frozenset[str]


def check_chain(bundle: Path, about: About, beside: Path) -> tuple[list[LinkCheck], list[Problem]]:
    """Check the bundles that this one names, and those in `beside` that it does not name."""
    copies = find_copies(beside)
    try:
        own = _read_member(bundle, about)
    except FaultbookError:  # the check of its own files says what is wrong
        own = None
    checks = []
    problems = list(_check_revision_before(about))
    # A verifier may hold only the latest bundles, but issued/ holds all, and no set has a gap.
    due = beside.name == "issued"
    for place, link in enumerate(about.earlier):
        if link.name not in copies:
            checks.append(LinkCheck(name=link.name, status="absent"))
            problems += [problem("broken_chain.absent", file=link.name)] if due else []
            continue
        due = True
        try:
            earlier = _open_linked(copies[link.name], link)
        except FaultbookError as error:
            checks.append(LinkCheck(name=link.name, status="altered"))
            problems += error.problems
            continue
        checks.append(LinkCheck(name=link.name, status="intact"))
        if earlier.about.earlier != about.earlier[:place]:
            problems.append(problem("broken_chain.other_past", file=link.name))
        if own and is_older(own.version, earlier.version):
            problems.append(
                problem("older_release", file=link.name, version=own.version, newer=earlier.version)
            )
    if own:
        named = {about.name, *(link.name for link in about.earlier)}
        problems += _check_unlinked(own, [copies[name] for name in copies if name not in named])
    return checks, problems


def find_copies(folder: Path) -> dict[str, Path]:
    """Return the bundles in a folder by their names. A folder goes before a zip of its name."""
    copies: dict[str, Path] = {}
    with suppress(PermissionError):  # a bundle can be readable in a folder that cannot be listed
        for path in sorted(folder.iterdir()):
            name = path.name.removesuffix(".zip")
            if is_bundle_name(name):
                copies.setdefault(name, path)
    return copies


def _check_revision_before(about: About) -> Iterator[Problem]:
    """Check that a revision names the one before it, whether or not that one is at hand."""
    period, revision = period_and_revision(about.name)
    before = f"{period}-r{revision - 1}"
    if revision > 1 and before not in [link.name for link in about.earlier]:
        yield problem("broken_chain.unlinked", file=before)


def _check_unlinked(own: _ChainMember, others: Collection[Path]) -> Iterator[Problem]:
    """Check the bundles that this one does not name. Each must be later, and name this one."""
    for copy in others:
        try:
            other = _open_member(copy)
        except FaultbookError:  # a damaged copy shows nothing about this bundle
            continue
        if other.about.name == own.about.name or not _have_one_issuer(own, other):
            continue
        links = {link.name: link.sha256 for link in other.about.earlier}
        if own.about.name not in links:
            if not _is_plainly_later(other.about.name, own.about.name):
                yield problem("broken_chain.unlinked", file=other.about.name)
        elif links[own.about.name] != own.sha256:
            yield problem("broken_chain.replaced", file=other.about.name)


def _have_one_issuer(first: _ChainMember, second: _ChainMember) -> bool:
    """Tell two railways apart, since a regulator may keep their bundles in one folder."""
    one_key = first.about.signer is not None and first.about.signer == second.about.signer
    return one_key or bool(first.stations & second.stations)


def _is_plainly_later(name: str, other: str) -> bool:
    """Tell whether the names alone show `name` to be the later. A restatement can come any time."""
    period, revision = period_and_revision(name)
    other_period, other_revision = period_and_revision(other)
    if period == other_period:
        return revision > other_revision
    return other_revision == 1 and Period.parse(period).end > Period.parse(other_period).end


def _open_linked(copy: Path, link: Link) -> _ChainMember:
    """Read an earlier bundle, which must be intact and have the hash that the link gives."""
    try:
        member = _open_member(copy)
    except FaultbookError as error:
        first = error.problems[0]
        said = first.message_phrase or first.message
        name = first.file or link.name
        raise refusal("broken_chain.altered", file=link.name, name=name, fault=said) from None
    if member.sha256 != link.sha256:
        raise refusal("broken_chain.other", file=link.name)
    return member


def _open_member(copy: Path) -> _ChainMember:
    with open_bundle(copy) as folder:
        hashes, faults, _ = bag.check_bag(folder)
        faults = faults or signature_faults(folder, hashes)
        if faults:
            raise FaultbookError(faults)
        return _read_member(folder, read_about(folder))


def _read_member(folder: Path, about: About) -> _ChainMember:
    if not all(bag.is_plain_file(folder / name) for name in (RESULTS, bag.TAG_MANIFEST)):
        raise refusal("bad_bundle.incomplete", name=RESULTS)
    try:
        heading = msgspec.json.decode((folder / RESULTS).read_bytes(), type=_ResultsExcerpt)
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        raise refusal("bad_bundle.unreadable", file=RESULTS, cause=str(error)) from None
    stations = frozenset(entry.station for entry in heading.stations)
    return _ChainMember(about, bag.hash_of_bag(folder), heading.provenance.version, stations)

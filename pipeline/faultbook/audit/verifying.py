"""Checks a bundle's files, chain and signature. Nothing in it is believed or run."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from msgspec.structs import replace

from faultbook.audit import bag
from faultbook.audit.bag import bundle_fault
from faultbook.audit.bundle import (
    ABOUT,
    ANNEX,
    DVC_LOCK,
    INSTRUCTIONS,
    PAGES,
    PIPELINE,
    RECORDS,
    REPORT,
    REQUIREMENTS,
    RESULTS,
    About,
    is_bundle_name,
    period_and_revision,
    read_about,
)
from faultbook.audit.chain import check_chain
from faultbook.audit.cover_files import find_false_covers
from faultbook.audit.keys import read_trusted_keys
from faultbook.audit.signatures import check_signature
from faultbook.audit.verification import MadeBy, Verification
from faultbook.compute.hashing import hash_files
from faultbook.compute.releases import find_release
from faultbook.messages.catalogue import phrase
from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.results.document import Results
from faultbook.results.provenance import InputFile, Provenance
from faultbook.results.storage import read_results

_REQUIRED = (
    *(bag.INFO, REQUIREMENTS, RECORDS, RESULTS, f"{bag.PAYLOAD}/params.yaml"),
    *(f"{REPORT}/{page}" for page in PAGES),
)
_KNOWN = {*_REQUIRED, *bag.OWN_FILES, ABOUT, INSTRUCTIONS, PIPELINE, DVC_LOCK, f"{REPORT}/{ANNEX}"}


def check_bundle(
    bundle: Path, trust: Sequence[Path] = (), raw: Path | None = None, *, given: Path | None = None
) -> Verification:
    """Check all of a bundle's folder that needs no replay.

    `given` is the zip that `bundle` was unpacked from, beside which its chain is looked for.
    """
    given = given or bundle
    signs = (bag.DECLARATION, bag.MANIFEST, bag.TAG_MANIFEST)
    if not any((bundle / name).exists() for name in signs):
        raise refusal("no_bundle", file=str(given))
    trusted = _read_trust(trust, bundle)
    hashes, problems, litter = bag.check_bag(bundle)
    about, made_by = None, None
    try:
        about = read_about(bundle)
        if not problems:
            problems += [bundle_fault("missing.required", n) for n in _REQUIRED if n not in hashes]
        if not problems:
            results = _read_sealed_results(bundle)
            made_by = _describe_maker(results.provenance)
            problems += _check_contents(bundle, about, results, hashes, raw)
    except FaultbookError as error:
        if not problems and error.problems[0].kind == "newer_format":
            raise
        problems += error.problems
    # A superseded revision, with its good signature, must not pass for the one that restates it.
    for shown in sorted({bundle.absolute().name, given.absolute().stem}):
        if about and is_bundle_name(shown) and shown != about.name:
            problems.append(bundle_fault("renamed", None, shown=shown, name=about.name))
    signature, unsigned = check_signature(bundle, about, hashes, trusted)
    chain, broken = check_chain(bundle, about, given.resolve().parent) if about else ([], [])
    problems += unsigned + broken
    return Verification(
        ok=not problems,
        outcome="different" if problems else "not_confirmed",
        name=about.name if about else None,
        sha256=hashes.get(bag.TAG_MANIFEST),
        reason=about.reason if about else None,
        invented=bool(about and about.invented),
        with_raw=bool(about and about.with_raw),
        files=len(hashes),
        litter=litter,
        signature=signature,
        chain=chain,
        made_by=made_by,
        replay=None,
        problems=problems,
    )


def _read_sealed_results(bundle: Path) -> Results:
    """Read a bundle's results. Their remedy is not the issuer's, who could run them again."""
    try:
        return read_results(bundle / RESULTS)
    except FaultbookError as error:
        ask = phrase("verify.ask_for_another")
        raise FaultbookError(
            replace(p, file=RESULTS, remedy=ask.in_language(), remedy_phrase=ask)
            if p.kind == "bad_results"
            else p
            for p in error.problems
        ) from None


def _read_trust(files: Sequence[Path], bundle: Path) -> dict[str, str] | None:
    """Read the keys of all the files. With no file, no signature is required."""
    trusted: dict[str, str] = {}
    for file in files:
        if file.resolve().is_relative_to(bundle.resolve()):
            raise refusal("bad_key.inside", file=str(file))
        trusted |= read_trusted_keys(file)
    return trusted or None


def _describe_maker(made: Provenance) -> MadeBy:
    release = find_release(made.version, made.code_sha256)
    if release is None:
        return MadeBy(version=made.version)
    return MadeBy(
        version=made.version,
        release=release.version,
        released_code=made.code_sha256 == release.code_sha256,
        known_faults=release.known_faults,
    )


def _check_contents(
    bundle: Path, about: About, results: Results, hashes: Mapping[str, str], raw: Path | None
) -> list[Problem]:
    """Check that the files are those of the report, which sound manifests alone do not show."""
    inputs = results.provenance.inputs
    held = {name.removeprefix(f"{bag.PAYLOAD}/"): sha256 for name, sha256 in hashes.items()}
    problems = [
        bundle_fault("false_cover", name) for name in find_false_covers(bundle, about, results)
    ]
    if (period_and_revision(about.name)[0], about.invented) != (results.period, results.invented):
        logs = phrase("verify.logs_invented" if results.invented else "verify.logs_real")
        problems.append(
            bundle_fault("bad_bundle.misdescribed", ABOUT, period=results.period, logs=logs)
        )
    if results.draft_until or results.provenance.settings.get("draft_until"):
        problems.append(bundle_fault("bad_bundle.draft", RESULTS))
    folders = ("raw", "graphs") if about.with_raw else ("graphs",)
    sources = tuple(f"{bag.PAYLOAD}/{folder}/" for folder in folders)
    for name in hashes:
        if not (name in _KNOWN or name.startswith(sources)):
            problems.append(bundle_fault("added.unknown", name))
    for folder in folders:
        problems += _check_inputs(inputs, held, folder, f"{bag.PAYLOAD}/{folder}")
    if raw:
        given = {bag.normal_name(f"raw/{file.file}"): file.sha256 for file in hash_files(raw, "")}
        problems += _check_inputs(inputs, given, "raw", raw.as_posix(), others_allowed=True)
    return problems


def _check_inputs(
    inputs: list[InputFile],
    held: Mapping[str, str],
    folder: str,
    shown_as: str,
    *,
    others_allowed: bool = False,
) -> list[Problem]:
    used = {bag.normal_name(file.file): file.sha256 for file in inputs}
    problems = []
    for name in sorted(used if others_allowed else {*used, *held}):
        if name.startswith(f"{folder}/") and used.get(name) != held.get(name):
            code = "other_input.differs" if name in held else "other_input.missing"
            problems.append(bundle_fault(code, shown_as + name.removeprefix(folder)))
    return problems

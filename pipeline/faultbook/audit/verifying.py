"""Checks a bundle's files, chain and signature. Nothing in it is believed or run."""

from collections.abc import Mapping
from pathlib import Path

from faultbook.audit import bag, sshsig
from faultbook.audit.bag import fault
from faultbook.audit.bundle import (
    ABOUT,
    ANNEX,
    PAGES,
    RECORDS,
    REPORT,
    RESULTS,
    About,
    Link,
    is_bundle_name,
    period_and_revision,
    read_about,
)
from faultbook.audit.findings import LinkCheck, SignatureCheck, Verification
from faultbook.audit.keys import read_trusted_keys
from faultbook.audit.zips import unpacked
from faultbook.compute.hashing import hash_files
from faultbook.messages.catalogue import phrase
from faultbook.messages.problems import FaultbookError, Problem, problem, refused
from faultbook.results.provenance import InputFile
from faultbook.results.storage import read_results

_REQUIRED = (RECORDS, RESULTS, f"{bag.PAYLOAD}/params.yaml", *(f"{REPORT}/{p}" for p in PAGES))
_KNOWN = {*_REQUIRED, ABOUT, f"{REPORT}/{ANNEX}"} | {
    f"{bag.PAYLOAD}/{name}" for name in ("dvc.yaml", "dvc.lock", "requirements.txt")
}


def check_bundle(
    bundle: Path, trust: Path | None = None, raw: Path | None = None, *, given: Path | None = None
) -> Verification:
    """`given` is the zip that `bundle` was unpacked from, beside which its chain is looked for."""
    given = given or bundle
    if not any((bundle / name).exists() for name in ("bagit.txt", bag.MANIFEST, bag.TAG_MANIFEST)):
        raise refused("no_bundle", file=str(given))
    if trust and trust.resolve().is_relative_to(bundle.resolve()):
        raise refused("bad_key.inside", file=str(trust))
    trusted = read_trusted_keys(trust) if trust else None
    hashes, problems, litter = bag.check_bag(bundle)
    about = None
    try:
        about = read_about(bundle)
        if not problems:
            problems += _check_contents(bundle, about, hashes, raw)
    except FaultbookError as error:
        if not problems and error.problems[0].kind == "newer_format":
            raise
        problems += error.problems
    # A superseded revision, with its good signature, must not pass for the one that restates it.
    for shown in sorted({bundle.absolute().name, given.absolute().stem}):
        if about and is_bundle_name(shown) and shown != about.name:
            problems.append(fault("renamed", None, shown=shown, name=about.name))
    signature, unsigned = _check_signature(bundle, about, hashes, trusted)
    chain, broken = _check_chain(given.resolve().parent, about.earlier if about else [])
    problems += unsigned + broken
    return Verification(
        ok=not problems,
        name=about.name if about else None,
        sha256=hashes.get(bag.TAG_MANIFEST),
        reason=about.reason if about else None,
        invented=bool(about and about.invented),
        with_raw=bool(about and about.with_raw),
        files=len(hashes),
        litter=litter,
        signature=signature,
        chain=chain,
        replay=None,
        problems=problems,
    )


def _check_contents(
    bundle: Path, about: About, hashes: Mapping[str, str], raw: Path | None
) -> list[Problem]:
    """Sound manifests could still cover other inputs than the report was made from."""
    if lacking := [name for name in _REQUIRED if name not in hashes]:
        return [fault("missing.required", name) for name in lacking]
    results = read_results(bundle / RESULTS)
    inputs = results.provenance.inputs
    held = {name.removeprefix(f"{bag.PAYLOAD}/"): sha256 for name, sha256 in hashes.items()}
    problems = []
    if (period_and_revision(about.name)[0], about.invented) != (results.period, results.invented):
        logs = phrase("verify.logs_invented" if results.invented else "verify.logs_real")
        problems.append(fault("bad_bundle.misdescribed", ABOUT, period=results.period, logs=logs))
    if results.draft_until or results.provenance.settings.get("draft_until"):
        problems.append(fault("bad_bundle.draft", RESULTS))
    folders = ("raw", "graphs") if about.with_raw else ("graphs",)
    sources = tuple(f"{bag.PAYLOAD}/{folder}/" for folder in folders)
    for name in hashes:
        if name.startswith(f"{bag.PAYLOAD}/") and not (name in _KNOWN or name.startswith(sources)):
            problems.append(fault("added.unknown", name))
    for folder in folders:
        problems += _check_inputs(inputs, held, folder, f"{bag.PAYLOAD}/{folder}")
    if raw:
        given = {bag.composed(f"raw/{file.file}"): file.sha256 for file in hash_files(raw, "")}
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
    used = {bag.composed(file.file): file.sha256 for file in inputs}
    problems = []
    for name in sorted(used if others_allowed else {*used, *held}):
        if name.startswith(f"{folder}/") and used.get(name) != held.get(name):
            code = "other_input.differs" if name in held else "other_input.missing"
            problems.append(fault(code, shown_as + name.removeprefix(folder)))
    return problems


def _check_signature(
    bundle: Path, about: About | None, hashes: Mapping[str, str], trusted: Mapping[str, str] | None
) -> tuple[SignatureCheck, list[Problem]]:
    if bag.SIGNATURE not in hashes:
        problems = []
        if about and about.signer:
            problems.append(fault("missing.signature", bag.SIGNATURE))
        elif trusted is not None:
            problems.append(fault("unsigned", None))
        return SignatureCheck(status="unsigned"), problems
    manifest = (bundle / bag.TAG_MANIFEST).read_bytes() if bag.TAG_MANIFEST in hashes else b""
    try:
        key = sshsig.signer_of(manifest, (bundle / bag.SIGNATURE).read_bytes())
        if about and about.signer not in (None, key):
            raise sshsig.BadSignatureError("other_key")
    except sshsig.BadSignatureError as error:
        return SignatureCheck(status="bad"), [fault(f"bad_signature.{error}", bag.SIGNATURE)]
    if trusted and key in trusted:
        return SignatureCheck(status="trusted", key=key, name=trusted[key]), []
    problems = [fault("untrusted_signature", bag.SIGNATURE, key=key)] if trusted else []
    return SignatureCheck(status="untrusted", key=key), problems


def signature_faults(bundle: Path, hashes: Mapping[str, str]) -> list[Problem]:
    """No manifest can list the signature, so a sound bag may still have lost it."""
    try:
        return _check_signature(bundle, read_about(bundle), hashes, None)[1]
    except FaultbookError as error:
        return list(error.problems)


def _check_chain(beside: Path, earlier: list[Link]) -> tuple[list[LinkCheck], list[Problem]]:
    """A verifier may hold only the latest bundles, but issued/ holds all, and no set has a gap."""
    due = beside.name == "issued"
    checks, problems = [], []
    for link in earlier:
        copies = [
            path for path in (beside / link.name, beside / f"{link.name}.zip") if path.exists()
        ]
        due = due or bool(copies)
        if not copies:
            checks.append(LinkCheck(name=link.name, status="absent"))
            problems += [problem("broken_chain.absent", file=link.name)] if due else []
        elif damage := _damage(copies[0], link):
            checks.append(LinkCheck(name=link.name, status="altered"))
            problems.append(damage)
        else:
            checks.append(LinkCheck(name=link.name, status="intact"))
    return checks, problems


def _damage(copy: Path, link: Link) -> Problem | None:
    try:
        with unpacked(copy) as folder:
            hashes, faults, _ = bag.check_bag(folder)
            if hashes.get(bag.TAG_MANIFEST) != link.sha256 and not faults:
                return problem("broken_chain.other", file=link.name)
            faults = faults or signature_faults(folder, hashes)
    except FaultbookError as error:
        faults = list(error.problems)
    if not faults:
        return None
    name, said = faults[0].file or link.name, faults[0].message_phrase or faults[0].message
    return problem("broken_chain.altered", file=link.name, name=name, fault=said)

"""Checks a bundle's files, chain and signature. Nothing in it is believed or run."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from faultbook.audit import bag, sshsig
from faultbook.audit.bag import fault
from faultbook.audit.bundle import (
    ABOUT,
    RECORDS,
    REPORT,
    RESULTS,
    About,
    Link,
    is_bundle_name,
    period_and_revision,
    read_about,
)
from faultbook.audit.hashing import hash_files
from faultbook.audit.keys import read_trusted_keys
from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.results.common import Result
from faultbook.results.provenance import InputFile
from faultbook.results.storage import read_results

PAGES = ("report.html", "report.pdf", "report.xlsx")
_REQUIRED = (RECORDS, RESULTS, f"{bag.PAYLOAD}/params.yaml", *(f"{REPORT}/{p}" for p in PAGES))
_KNOWN = {*_REQUIRED, ABOUT} | {
    f"{bag.PAYLOAD}/{name}" for name in ("dvc.yaml", "dvc.lock", "requirements.txt")
}


class SignatureCheck(Result, frozen=True, kw_only=True):
    """`key` is a fingerprint, and `name` is what the verifier's own file calls that key."""

    status: Literal["trusted", "untrusted", "bad", "unsigned"]
    key: str | None = None
    name: str | None = None


class LinkCheck(Result, frozen=True, kw_only=True):
    """An earlier bundle, looked for beside this one."""

    name: str
    status: Literal["intact", "altered", "absent"]


class Replay(Result, frozen=True, kw_only=True):
    """`pages_compared` is false where other software draws other pages, or the figures differ."""

    status: Literal["identical", "within_tolerance", "different"]
    tolerance: float
    software_differences: list[str]
    pages_compared: bool


class Verification(Result, frozen=True, kw_only=True):
    """`ok` means no problem. It does not say who issued the bundle: see `signature`."""

    ok: bool
    name: str | None
    sha256: str | None
    reason: str | None
    invented: bool
    with_raw: bool
    files: int
    signature: SignatureCheck
    chain: list[LinkCheck]
    replay: Replay | None
    problems: list[Problem]


def check_bundle(bundle: Path, trust: Path | None = None, raw: Path | None = None) -> Verification:
    require_bundle(bundle)
    if trust and trust.resolve().is_relative_to(bundle.resolve()):
        remedy = "Get the issuer's public key by another way, and keep it outside the bundle."
        raise refusal("bad_key", "A bundle cannot vouch for itself.", remedy, file=str(trust))
    trusted = read_trusted_keys(trust) if trust else None
    hashes, problems = bag.check_bag(bundle)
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
    if about and is_bundle_name(shown := bundle.absolute().name) and shown != about.name:
        problems.append(
            fault("renamed", None, f"The folder {shown} holds the bundle {about.name}.")
        )
    signature, unsigned = _check_signature(bundle, about, hashes, trusted)
    chain, broken = _check_chain(bundle, about.earlier if about else [])
    problems += unsigned + broken
    return Verification(
        ok=not problems,
        name=about.name if about else None,
        sha256=hashes.get(bag.TAG_MANIFEST),
        reason=about.reason if about else None,
        invented=bool(about and about.invented),
        with_raw=bool(about and about.with_raw),
        files=len(hashes),
        signature=signature,
        chain=chain,
        replay=None,
        problems=problems,
    )


def require_bundle(bundle: Path) -> None:
    if not any((bundle / name).exists() for name in ("bagit.txt", bag.MANIFEST, bag.TAG_MANIFEST)):
        remedy = "Name a folder that faultbook seal made, such as issued/2025Q4-r1."
        raise refusal("no_bundle", "This is not a bundle.", remedy, file=str(bundle))


def _check_contents(
    bundle: Path, about: About, hashes: Mapping[str, str], raw: Path | None
) -> list[Problem]:
    """Sound manifests could still cover other inputs than the report was made from."""
    if lacking := [name for name in _REQUIRED if name not in hashes]:
        return [fault("missing", name, "Every bundle holds this file.") for name in lacking]
    results = read_results(bundle / RESULTS)
    inputs = results.provenance.inputs
    held = {name.removeprefix(f"{bag.PAYLOAD}/"): sha256 for name, sha256 in hashes.items()}
    problems = []
    if (period_and_revision(about.name)[0], about.invented) != (results.period, results.invented):
        logs = "invented" if results.invented else "real"
        message = f"It misdescribes the report, which is of {results.period}, from {logs} logs."
        problems.append(fault("bad_bundle", ABOUT, message))
    folders = ("raw", "graphs") if about.with_raw else ("graphs",)
    sources = tuple(f"{bag.PAYLOAD}/{folder}/" for folder in folders)
    for name in hashes:
        if name.startswith(f"{bag.PAYLOAD}/") and not (name in _KNOWN or name.startswith(sources)):
            problems.append(fault("added", name, "Sealing puts no such file in a bundle."))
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
            message = "The report was not made from this file."
            if name not in held:
                message = "The report was made from this file, and it is missing."
            problems.append(fault("other_input", shown_as + name.removeprefix(folder), message))
    return problems


def _check_signature(
    bundle: Path, about: About | None, hashes: Mapping[str, str], trusted: Mapping[str, str] | None
) -> tuple[SignatureCheck, list[Problem]]:
    if bag.SIGNATURE not in hashes:
        problems = []
        if about and about.signer:
            problems.append(fault("missing", bag.SIGNATURE, "The signature was removed."))
        elif trusted is not None:
            problems.append(fault("unsigned", None, "No trusted key signed it: it is unsigned."))
        return SignatureCheck(status="unsigned"), problems
    manifest = (bundle / bag.TAG_MANIFEST).read_bytes() if bag.TAG_MANIFEST in hashes else b""
    try:
        key = sshsig.signer_of(manifest, (bundle / bag.SIGNATURE).read_bytes())
        if about and about.signer not in (None, key):
            raise sshsig.BadSignatureError("It is by another key than the bundle was sealed with.")
    except sshsig.BadSignatureError as error:
        return SignatureCheck(status="bad"), [fault("bad_signature", bag.SIGNATURE, str(error))]
    if trusted and key in trusted:
        return SignatureCheck(status="trusted", key=key, name=trusted[key]), []
    message = f"The key {key} is not among those that you trust."
    problems = [fault("untrusted_signature", bag.SIGNATURE, message)] if trusted else []
    return SignatureCheck(status="untrusted", key=key), problems


def signature_faults(bundle: Path, hashes: Mapping[str, str]) -> list[Problem]:
    """No manifest can list the signature, so a sound bag may still have lost it."""
    try:
        return _check_signature(bundle, read_about(bundle), hashes, None)[1]
    except FaultbookError as error:
        return list(error.problems)


def _check_chain(bundle: Path, earlier: list[Link]) -> tuple[list[LinkCheck], list[Problem]]:
    """A verifier may hold only the latest bundles, but issued/ holds all, and no set has a gap."""
    beside = bundle.resolve().parent
    due = beside.name == "issued"
    checks, problems = [], []
    for link in earlier:
        status: Literal["intact", "altered", "absent"] = "absent"
        message = "This earlier bundle is missing from the chain."
        if (beside / link.name).is_dir():
            due = True
            hashes, faults = bag.check_bag(beside / link.name)
            same = hashes.get(bag.TAG_MANIFEST) == link.sha256
            if same and not faults:
                faults = signature_faults(beside / link.name, hashes)
            status = "intact" if same and not faults else "altered"
            message = "This earlier bundle is not the one that was issued."
            message += f" {faults[0]}" if faults else ""
        checks.append(LinkCheck(name=link.name, status=status))
        if due and status != "intact":
            remedy = "Put the bundle as it was issued beside this one."
            problems.append(
                Problem(kind="broken_chain", message=message, remedy=remedy, file=link.name)
            )
    return checks, problems

"""Turns a folder of files into the next bundle of a chain."""

from datetime import date
from importlib.resources import files
from pathlib import Path

import msgspec

from faultbook.audit import bag, sshsig
from faultbook.audit.bundle import ABOUT, About, Link, issued_bundles, period_and_revision
from faultbook.audit.verifying import signature_faults
from faultbook.compute.hashing import sha256_of
from faultbook.messages.problems import refused
from faultbook.results.document import Results

_CHECK_SIGNATURE = (
    f"ssh-keygen -Y verify -f ../allowed_signers -I issuer -n {sshsig.NAMESPACE}"
    f" -s {bag.SIGNATURE} < {bag.TAG_MANIFEST}"
)
# PowerShell has no <, and its pipes change line ends.
_SIGNED = f"""The issuer signed it. Get the issuer's public key by another way than this
   bundle, and write it in a file allowed_signers beside this folder, as the line
   issuer ssh-ed25519 AAAA... (the word issuer, then the text of the .pub file).

    {_CHECK_SIGNATURE}

PS> cmd /c "{_CHECK_SIGNATURE}\""""
_UNSIGNED = """This bundle is unsigned. Whoever edits a file can also rewrite the manifests,
   so compare the hash below with one that you got from the issuer."""


class Sealed(msgspec.Struct, frozen=True, kw_only=True):
    """A bundle just issued. `signer` is the key's fingerprint; `previous`, the bundle before."""

    name: str
    folder: str
    sha256: str
    signer: str | None
    with_raw: bool
    previous: Link | None


def chain_so_far(issued: Path) -> list[Link]:
    """Every bundle issued here, including those that have since been moved away."""
    bundles = issued_bundles(issued)
    if not bundles:
        return []
    last = bundles[-1]
    hashes, faults, _ = bag.check_bag(issued / last.name)
    if faults := faults or signature_faults(issued / last.name, hashes):
        damaged = str(issued / last.name / (faults[0].file or ""))
        raise refused("broken_chain.last", file=damaged, fault=faults[0].message_phrase)
    chain = [
        *last.earlier,
        Link(name=last.name, sha256=sha256_of(issued / last.name / bag.TAG_MANIFEST)),
    ]
    if strays := sorted({about.name for about in bundles} - {link.name for link in chain}):
        raise refused("broken_chain.stray", file=str(issued / strays[0]), last=last.name)
    return chain


def next_name(period: str, earlier: list[Link], reason: str | None) -> str:
    taken = [period_and_revision(link.name) for link in earlier]
    last = max((revision for sealed, revision in taken if sealed == period), default=0)
    if last and not reason:
        raise refused("already_sealed", period=period, last=last, next=last + 1)
    return f"{period}-r{last + 1}"


def close_bundle(
    draft: Path, about: About, results: Results, key: sshsig.PrivateKey | None
) -> None:
    """Add the bundle's account of itself, the manifests and the signature."""
    (draft / ABOUT).write_bytes(msgspec.json.format(msgspec.json.encode(about)) + b"\n")
    _write_text(draft / bag.PAYLOAD / "requirements.txt", _requirements(results))
    payload = sum(path.is_file() for path in draft.rglob("*"))
    instructions = (files("faultbook.audit") / "VERIFY.txt").read_text(encoding="utf-8")
    instructions = instructions.format(
        name=about.name,
        invented="Its logs are invented.\n" if about.invented else "",
        # This text, bagit.txt, bag-info.txt and the two manifests.
        files=payload + 5 + (key is not None),
        signature=_SIGNED if key else _UNSIGNED,
    )
    _write_text(draft / "VERIFY.txt", instructions)
    info = {
        "External-Identifier": about.name,
        "Source-Organization": results.presentation.organisation,
        "Bagging-Date": date.today().isoformat(),
        "Bag-Software-Agent": f"faultbook {results.provenance.version}",
    }
    bag.write_bag(draft, {label: text for label, text in info.items() if text})
    if key:
        signature = sshsig.sign((draft / bag.TAG_MANIFEST).read_bytes(), key)
        (draft / bag.SIGNATURE).write_bytes(signature)


def _requirements(results: Results) -> str:
    made = results.provenance
    lines = [
        f"# Python {made.python}",
        f"# faultbook {made.version}, code SHA-256 {made.code_sha256}",
        *(f"{name}=={version}" for name, version in made.libraries.items()),
    ]
    return "".join(f"{line}\n" for line in lines)


def _write_text(path: Path, text: str) -> None:
    path.write_text(text, encoding="utf-8", newline="\n")

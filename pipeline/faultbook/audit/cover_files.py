"""The files that sealing writes about a bundle. Each follows from the rest, and is checked so."""

import re
from collections.abc import Collection, Iterator
from importlib.resources import files
from pathlib import Path

import msgspec

from faultbook.audit import bag, sshsig
from faultbook.audit.bundle import ABOUT, INSTRUCTIONS, REQUIREMENTS, About
from faultbook.results.document import Results
from faultbook.results.provenance import Provenance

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

# A name or a version, with no room for an address or an option of pip.
_PLAIN_WORD = re.compile(r"[A-Za-z0-9][A-Za-z0-9._+!-]*")
# The issuer's own word for the date, and the size, which the manifest covers.
_FREE_INFO = re.compile(r"Bagging-Date: \d{4}-\d\d-\d\d|Payload-Oxum: \d+\.\d+")


def cover_files(about: About, results: Results, payload: Collection[str]) -> dict[str, bytes]:
    """Return each cover file by its name, for a bundle with the files `payload` in data/."""
    unsigned_files = {*payload, *bag.OWN_FILES, ABOUT, REQUIREMENTS, INSTRUCTIONS} - {bag.SIGNATURE}
    template = (files("faultbook.audit") / INSTRUCTIONS).read_text(encoding="utf-8")
    instructions = template.format(
        name=about.name,
        invented="Its logs are invented.\n" if about.invented else "",
        files=len(unsigned_files) + (about.signer is not None),
        signature=_SIGNED if about.signer else _UNSIGNED,
    )
    return {
        ABOUT: msgspec.json.format(msgspec.json.encode(about)) + b"\n",
        REQUIREMENTS: _requirements_text(results.provenance),
        INSTRUCTIONS: instructions.encode("utf-8"),
    }


def bag_info(about: About, results: Results) -> dict[str, str]:
    """Return the fields of bag-info.txt that follow from the bundle."""
    info = {
        "External-Identifier": about.name,
        "Source-Organization": results.presentation.organisation,
        "Bag-Software-Agent": f"faultbook {results.provenance.version}",
    }
    return {label: text for label, text in info.items() if text}


def find_false_covers(bundle: Path, about: About, results: Results) -> Iterator[str]:
    """Name each false one among the cover files that every release has written alike."""
    made = results.provenance
    words = [made.version, made.python, made.code_sha256, *made.libraries, *made.libraries.values()]
    plain = all(_PLAIN_WORD.fullmatch(word) for word in words)
    if not plain or (bundle / REQUIREMENTS).read_bytes() != _requirements_text(made):
        yield REQUIREMENTS
    if (bundle / bag.DECLARATION).read_bytes() not in bag.DECLARATIONS.values():
        yield bag.DECLARATION
    expected = bag.info_lines(bag_info(about, results))
    lines = (bundle / bag.INFO).read_bytes().decode("utf-8", "replace").splitlines()
    if not all(line in expected or _FREE_INFO.fullmatch(line) for line in lines):
        yield bag.INFO


def _requirements_text(made: Provenance) -> bytes:
    lines = [
        f"# Python {made.python}",
        f"# faultbook {made.version}, code SHA-256 {made.code_sha256}",
        *(f"{name}=={version}" for name, version in made.libraries.items()),
    ]
    return "".join(f"{line}\n" for line in lines).encode("utf-8")

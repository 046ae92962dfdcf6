"""Stage: SHA-256 of the code and the inputs, on which every other stage depends."""

from pathlib import Path
from typing import Any

import msgspec

from faultbook.audit.bundle import RECORDS, issued_bundles, period_and_revision
from faultbook.audit.publishing import recover_folder
from faultbook.compute.hashing import hash_files, sha256_of_bytes
from faultbook.compute.software import Software, installed_software
from faultbook.conventions import layout
from faultbook.results.provenance import InputFile
from faultbook.stages.receipts import read_params, withdraw_outdated

_OTHER_LOGS_FILES = {
    "failures": ("raw/errors/", "raw/shifts."),
    "errors": ("raw/failures/", "raw/stations."),
}


class Fingerprints(msgspec.Struct, frozen=True):
    """What each file under processed/fingerprints/ should hold, and one hash of the inputs."""

    files: dict[Path, bytes]
    basis_sha256: str


def run(root: Path) -> None:
    recover_folder(root / layout.REPORT)
    (root / layout.FINGERPRINTS).mkdir(parents=True, exist_ok=True)
    for path, content in take_fingerprints(root).files.items():
        (root / path).write_bytes(content)
    withdraw_outdated(root)


def take_fingerprints(root: Path, software: Software | None = None) -> Fingerprints:
    """Work out the fingerprints, as the installed software or the given one would."""
    params = read_params(root)
    raw = hash_files(root, layout.RAW)
    found = {
        "code": software or installed_software(),
        "raw": raw,
        "failures": _files_open_to("failures", raw, params),
        "errors": _files_open_to("errors", raw, params),
        "graphs": hash_files(root, layout.GRAPHS),
    }
    basis = sha256_of_bytes(msgspec.json.encode([found, ascii(params)]))
    found["issued"] = _bundles_to_compare(root, basis)
    files = {layout.FINGERPRINTS / f"{k}.json": msgspec.json.encode(v) for k, v in found.items()}
    return Fingerprints(files, basis)


def _files_open_to(log: str, raw: list[InputFile], params: dict[str, Any]) -> list[InputFile | str]:
    """List raw/ without the other log's files, unless a source of this log may reach them."""
    try:
        patterns = [source.get("files") or f"{log}/" for source in params[log]["sources"]]
        confined = all(text.startswith(f"{log}/") and ".." not in text for text in patterns)
    except (KeyError, TypeError, AttributeError):
        confined = not params.get(log)
    # Each stage checks that the files which the corrections name exist.
    corrected = any(file.file.lower().startswith("raw/corrections.") for file in raw)
    seen: list[InputFile | str] = []
    for file in raw:
        if not (confined and file.file.startswith(_OTHER_LOGS_FILES[log])):
            seen.append(file)
        elif corrected:
            seen.append(file.file)
    return seen


def _bundles_to_compare(root: Path, basis_sha256: str) -> dict[str, list[InputFile]]:
    """Return the latest revision of each sealed period, with the hash of its records.

    Revisions sealed from these very inputs are passed over. So sealing neither makes a report stale
    nor changes its bytes, and a restatement keeps saying what it restates.
    """
    latest = {
        period_and_revision(about.name)[0]: about.name
        for about in issued_bundles(root / layout.ISSUED)
        if about.basis_sha256 != basis_sha256
    }
    return {name: hash_files(root / layout.ISSUED / name, RECORDS) for name in latest.values()}

"""Stage: SHA-256 of the code and the inputs, on which every other stage depends."""

from pathlib import Path

import msgspec

from faultbook import layout
from faultbook.audit.hashing import hash_files
from faultbook.audit.publishing import recover_folder
from faultbook.audit.software import installed
from faultbook.stages.receipts import withdraw_outdated


def run(root: Path) -> None:
    recover_folder(root / layout.REPORT)
    (root / layout.FINGERPRINTS).mkdir(parents=True, exist_ok=True)
    for name, content in fingerprints(root).items():
        (root / layout.FINGERPRINTS / f"{name}.json").write_bytes(content)
    withdraw_outdated(root)


def fingerprints(root: Path) -> dict[str, bytes]:
    """What each file under processed/fingerprints/ should hold now."""
    raw = hash_files(root, layout.RAW)
    found = {
        "code": installed(),
        "raw": raw,
        "failures": raw,
        "errors": raw,
        "graphs": hash_files(root, layout.GRAPHS),
        "issued": [],
    }
    return {name: msgspec.json.encode(content) for name, content in found.items()}

"""A stage's receipt: SHA-256 of what it read and wrote, kept only if it finished.

DVC trusts sizes and times, and notes a stage's inputs only after the stage has run. Withdrawing a
receipt makes DVC run its stage. docs/contributing.md sets receipts beside the store and the caches.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from importlib.resources import files
from pathlib import Path
from typing import Any

import msgspec
from ruamel.yaml import YAML

from faultbook.compute.hashing import files_under, hash_files, sha256_of_bytes, touch_times
from faultbook.conventions import layout
from faultbook.messages.problems import FaultbookError, refusal
from faultbook.results.provenance import InputFile
from faultbook.settings.yaml_file import read_yaml

_Hasher = Callable[[Path], list[InputFile]]
_OUTPUTS = ("outs", "metrics", "plots")


class Receipt(msgspec.Struct, frozen=True):
    """The hashes of a stage's settings, inputs and outputs when it finished."""

    settings_sha256: str
    read: list[InputFile]
    wrote: list[InputFile]


@contextmanager
def write_receipt_after(root: Path, stage: str) -> Iterator[None]:
    """Run a stage, and write its receipt unless it fails or its inputs change under it."""
    receipt = _receipt_path(root, stage)
    receipt.unlink(missing_ok=True)
    touched = touch_times(_input_files(root))
    _require_fingerprinted(root, stage)
    hashed = partial(hash_files, root)
    before = _make_receipt(stage, read_params(root), hashed, outputs=False)
    yield
    # The times catch a file that was changed and changed back; the hashes, a coarse clock.
    if touch_times(_input_files(root)) != touched:
        raise _changed_during_run()
    _require_fingerprinted(root, stage)
    receipt.parent.mkdir(parents=True, exist_ok=True)
    done = Receipt(
        before.settings_sha256, before.read, _hash_declared_files(hashed, stage, *_OUTPUTS)
    )
    receipt.write_bytes(msgspec.json.encode(done))


def require_inputs_unchanged(root: Path, running: str) -> None:
    """Refuse to publish unless every other stage's work still holds for today's inputs."""
    _require_fingerprinted(root, running)
    if outdated_stages(root) != [running]:
        raise _changed_during_run()


def _changed_during_run() -> FaultbookError:
    return refusal("changed_during_run")


def unfinished_stages(root: Path) -> list[str]:
    """List the stages that failed, were stopped or never ran."""
    return [stage for stage in _shipped_stages() if not _receipt_path(root, stage).is_file()]


def outdated_stages(root: Path) -> list[str]:
    """List the stages whose receipt is missing or no longer holds, and those that follow them."""
    params = read_params(root)
    hashed = cache(partial(hash_files, root))  # one stage's output is the next ones' input
    due: list[str] = []
    for stage in _shipped_stages():
        receipt, inputs = _receipt_path(root, stage), _declared_paths(stage, "deps")
        if (
            any(_receipt_path(Path(), earlier) in inputs for earlier in due)
            or not receipt.is_file()
            or receipt.read_bytes() != msgspec.json.encode(_make_receipt(stage, params, hashed))
        ):
            due.append(stage)
    return due


def withdraw_outdated(root: Path) -> None:
    """Delete the receipts that no longer hold, so that DVC runs their stages."""
    for stage in outdated_stages(root):
        _receipt_path(root, stage).unlink(missing_ok=True)


def read_params(root: Path) -> dict[str, Any]:
    """Read params.yaml unchecked, since pydantic is too slow to load when nothing has changed."""
    params = read_yaml(root / "params.yaml", "params.yaml")
    return params if isinstance(params, dict) else {}


def _receipt_path(root: Path, stage: str) -> Path:
    return root / layout.RECEIPTS / f"{stage}.json"


@cache
def _shipped_stages() -> dict[str, Any]:
    """Return the stages as shipped, whatever has become of the workspace's dvc.yaml."""
    text = (files("faultbook") / "workspace" / "templates" / "dvc.yaml").read_text("utf-8")
    return dict(YAML(typ="safe", pure=True).load(text)["stages"])


def _make_receipt(
    stage: str, params: dict[str, Any], hashed: _Hasher, outputs: bool = True
) -> Receipt:
    keys = _shipped_stages()[stage].get("params", [])
    used = [params.get(key) if isinstance(key, str) else params for key in keys]
    return Receipt(
        sha256_of_bytes(ascii(used).encode("ascii")),
        _hash_declared_files(hashed, stage, "deps"),
        _hash_declared_files(hashed, stage, *_OUTPUTS) if outputs else [],
    )


def _declared_paths(stage: str, *kinds: str) -> list[Path]:
    entries = [entry for kind in kinds for entry in _shipped_stages()[stage].get(kind, [])]
    paths = [Path(entry if isinstance(entry, str) else next(iter(entry))) for entry in entries]
    # raw/ is declared for `dvc status`. The fingerprints are what vouches for it.
    return [path for path in paths if path not in (_receipt_path(Path(), stage), layout.RAW)]


def _hash_declared_files(hashed: _Hasher, stage: str, *kinds: str) -> list[InputFile]:
    return [file for path in _declared_paths(stage, *kinds) for file in hashed(path)]


def _require_fingerprinted(root: Path, stage: str) -> None:
    """Refuse to go on if raw/ or graphs/ differ from what the first stage found."""
    if stage == "fingerprint":
        return
    for folder in (layout.RAW, layout.GRAPHS):
        noted = (root / layout.FINGERPRINTS / f"{folder.name}.json").read_bytes()
        if noted != msgspec.json.encode(hash_files(root, folder)):
            raise _changed_during_run()


def _input_files(root: Path) -> list[Path]:
    parts = (layout.RAW, layout.GRAPHS, "params.yaml")
    return [path for part in parts for path in files_under(root / part)]

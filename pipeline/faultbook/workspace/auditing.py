"""Verifies and compares bundles."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from faultbook.audit.agreement import TOLERANCE
from faultbook.audit.bag import bundle_fault
from faultbook.audit.comparing import Difference, Edition, compare_editions, read_edition
from faultbook.audit.keys import read_trusted_keys
from faultbook.audit.release_commands import commands_to_check
from faultbook.audit.system_errors import explaining_file_errors, unexpected_problem
from faultbook.audit.verification import Outcome, Verification
from faultbook.audit.verifying import check_bundle
from faultbook.audit.zips import open_bundle
from faultbook.compute.releases import is_older, listed_releases
from faultbook.compute.software import installed_software
from faultbook.conventions import layout
from faultbook.messages.kinds import problem_kind
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal

# These kinds of problem say that something could not be checked, and nothing against the bundle.
_NO_ACCUSATION = {"unconfirmed", "no_raw"}
# These are faults of the computer that checks, so there is no outcome at all.
_THIS_COMPUTERS = {"memory", "file_system", "dask", "workers"}


@explaining_file_errors()
def verify_bundle(
    bundle: str | Path,
    *,
    trust: str | Path | Sequence[str | Path] | None = None,
    sha256: str | None = None,
    replay: bool = False,
    strict: bool = False,
    redraw: str | Path | None = None,
    raw: str | Path | None = None,
    tolerance: float = TOLERANCE,
) -> Verification:
    """Check a bundle, a folder or a zip: its files, chain and signature. See `problems`.

    With `trust`, one or more .pub or allowed_signers files, a key of theirs must have signed it.
    With `sha256`, the bundle must have that hash.
    `replay` recomputes the figures and compares them within the relative `tolerance`.
    `strict` replays too, and makes a problem of any figure or page that is not confirmed.
    `redraw` replays too, and names a new folder for pages drawn afresh from the logs.
    `raw` is the issuer's raw/ folder, for a bundle that was sealed without it.
    """
    given = Path(bundle)
    logs, fresh = (Path(path) if path else None for path in (raw, redraw))
    keys = [Path(key) for key in ([trust] if isinstance(trust, str | Path) else trust or ()) if key]
    expected_hash = None if sha256 is None else read_hash(sha256)
    if not (isinstance(tolerance, int | float) and 0 <= tolerance < 1):
        raise refusal("tolerance", value=str(tolerance))
    if fresh and (fresh.resolve().is_relative_to(given.resolve()) or _holds_anything(fresh)):
        raise refusal("exists.redraw", file=str(fresh))
    with open_bundle(given) as folder:
        found = check_bundle(folder, keys, logs, given=given)
        if expected_hash:
            found = replace(found, hash_matches=found.sha256 == expected_hash)
            mismatch = bundle_fault("other_hash.differs", None, given=expected_hash)
            found = _add_problems(found, [] if found.hash_matches else [mismatch])
        intact = all(problem_kind(p.kind).has("files_intact") for p in found.problems)
        if not (intact and (replay or strict or fresh)):
            return found
        if not (found.with_raw or logs):
            return _add_problems(found, [problem("no_raw")])
        found = _add_replay(found, folder, given.resolve().parent, logs, tolerance, fresh)
    if strict and found.ok and not found.confirmed:
        found = _add_problems(found, [problem("unconfirmed.rest")])
    return replace(found, commands=_commands_to_confirm(found, given, keys, logs))


def read_hash(typed: str) -> str:
    """Read a hash as it comes from a letter: in either case, and perhaps in groups."""
    digits = "".join(typed.split()).lower()
    if not re.fullmatch(r"[0-9a-f]{64}", digits):
        raise refusal("other_hash.unreadable", value=typed[:100])
    return digits


def _add_problems(found: Verification, more: Sequence[Problem]) -> Verification:
    problems = [*found.problems, *more]
    confirmed = not problems and found.replay is not None and found.replay.complete
    outcome: Outcome = "confirmed" if confirmed else "not_confirmed"
    if {p.kind for p in problems} - _NO_ACCUSATION:
        outcome = "different"
    return replace(found, ok=not problems, confirmed=confirmed, outcome=outcome, problems=problems)


def _add_replay(
    found: Verification,
    folder: Path,
    beside: Path,
    logs: Path | None,
    tolerance: float,
    redraw: Path | None,
) -> Verification:
    from faultbook.workspace.replaying import replay_bundle

    chain_intact = all(link.status != "altered" for link in found.chain)
    try:
        replay, problems = replay_bundle(
            folder, beside if chain_intact else None, logs, tolerance, redraw
        )
    except FaultbookError as error:
        first = error.problems[0]
        if first.kind in _THIS_COMPUTERS:
            raise
        if _names_later_release(found) and first.kind != "bad_bundle":
            return _add_problems(found, [problem("unconfirmed.later_release")])
        if _names_earlier_release(found) and first.kind != "bad_bundle":
            said = first.message_phrase or first.message
            place: dict[str, Any] = {"file": first.file, "sheet": first.sheet, "row": first.row}
            return _add_problems(found, [problem("unconfirmed.no_report", **place, cause=said)])
        return _add_problems(found, [problem("replay.no_report"), *error.problems])
    except Exception as error:  # noqa: BLE001 - a bundle is anyone's input, and must fail cleanly
        cause = unexpected_problem(error)
        if cause.kind in _THIS_COMPUTERS:
            raise FaultbookError([cause]) from None
        return _add_problems(found, [problem("replay.no_report"), cause])
    if replay.status == "partly_confirmed" and _names_later_release(found):
        # Our table cannot show that the release exists, so the bundle does not pass even in part.
        problems.append(problem("unconfirmed.later_release"))
    return _add_problems(replace(found, replay=replay), problems)


def _names_later_release(found: Verification) -> bool:
    return bool(found.made_by and is_older(installed_software().version, found.made_by.version))


def _names_earlier_release(found: Verification) -> bool:
    release = found.made_by.release if found.made_by else None
    return release is not None and is_older(release, installed_software().version)


def _commands_to_confirm(
    found: Verification, bundle: Path, keys: Sequence[Path], logs: Path | None
) -> list[str]:
    """Return the commands that check the bundle with its own release, if it is not confirmed."""
    version = found.made_by and found.made_by.release
    releases = [release for release in listed_releases() if release.version == version]
    if not releases or found.outcome != "not_confirmed":
        return []
    options = ["--raw", str(logs.absolute())] if logs else []
    # Earlier releases take one file of keys.
    signers = [key for key in keys if found.signature.key in read_trusted_keys(key)]
    options += ["--trust", str(signers[0].absolute())] if signers else []
    return commands_to_check(releases[0], bundle, options)


def _holds_anything(path: Path) -> bool:
    return path.exists() and (not path.is_dir() or any(path.iterdir()))


@explaining_file_errors()
def diff_bundles(old: str | Path, new: str | Path) -> Difference:
    """Compare two reports: verdicts, records, settings and figures, and why K_h moved.

    Each is a bundle. `new` may also be a workspace, whose report must be up to date.
    """
    from faultbook.assess.mmi import k_h_at

    later = (
        _read_unsealed_edition(Path(new))
        if (Path(new) / "params.yaml").is_file()
        else read_edition(Path(new))
    )
    return compare_editions(read_edition(Path(old)), later, k_h_at)


def _read_unsealed_edition(root: Path) -> Edition:
    from faultbook.results.storage import read_results
    from faultbook.settings.loading import load_settings
    from faultbook.stages.records import period_records
    from faultbook.workspace.sealing import why_not_sealable

    hindrance = why_not_sealable(root)
    if hindrance and hindrance.kind != "draft":
        raise FaultbookError([hindrance])
    results = read_results(root / layout.RESULTS)
    records = period_records(root, load_settings(root))
    return Edition(f"{results.period}-unsealed", None, results, records)

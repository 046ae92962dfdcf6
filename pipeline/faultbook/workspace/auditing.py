"""Verifies and compares bundles."""

from pathlib import Path

from msgspec.structs import replace

from faultbook.audit.agreement import TOLERANCE
from faultbook.audit.comparing import Difference, compare_bundles
from faultbook.audit.findings import Replay, Verification
from faultbook.audit.system_errors import explaining_file_errors, unexpected_problem
from faultbook.audit.verifying import check_bundle
from faultbook.audit.zips import unpacked
from faultbook.messages.kinds import problem_kind
from faultbook.messages.problems import FaultbookError, Problem, problem, refused


@explaining_file_errors()
def verify_bundle(
    bundle: str | Path,
    *,
    trust: str | Path | None = None,
    replay: bool = False,
    strict: bool = False,
    redraw: str | Path | None = None,
    raw: str | Path | None = None,
    tolerance: float = TOLERANCE,
) -> Verification:
    """Check a bundle, a folder or a zip: its files, chain and signature. See `problems`.

    With `trust`, a .pub or allowed_signers file, one of its keys must have signed the bundle.
    `replay` recomputes the figures and compares them within the relative `tolerance`.
    `strict` replays too, and makes a problem of any figure or page that is not confirmed.
    `redraw` replays too, and names a new folder for pages drawn afresh from the logs.
    `raw` is the issuer's raw/ folder, for a bundle that was sealed without it.
    """
    given = Path(bundle)
    logs, keys, fresh = (Path(path) if path else None for path in (raw, trust, redraw))
    if not (isinstance(tolerance, int | float) and 0 <= tolerance < 1):
        raise refused("tolerance", value=str(tolerance))
    if fresh and (fresh.resolve().is_relative_to(given.resolve()) or _holds_anything(fresh)):
        raise refused("exists.redraw", file=str(fresh))
    with unpacked(given) as folder:
        found = check_bundle(folder, keys, logs, given=given)
        barred = not all(problem_kind(fault.kind).has("files_intact") for fault in found.problems)
        if barred or not (replay or strict or fresh):
            return found
        outcome, problems = None, [problem("no_raw")]
        if found.with_raw or logs:
            outcome, problems = _replayed(folder, logs, tolerance, fresh)
    if strict and outcome and not problems and not outcome.complete:
        problems = [problem("unconfirmed")]
    ok = found.ok and not problems
    confirmed = ok and outcome is not None and outcome.complete
    problems = [*found.problems, *problems]
    return replace(found, ok=ok, confirmed=confirmed, replay=outcome, problems=problems)


def _replayed(
    folder: Path, logs: Path | None, tolerance: float, redraw: Path | None
) -> tuple[Replay | None, list[Problem]]:
    from faultbook.workspace.replaying import replay_bundle

    try:
        return replay_bundle(folder, logs, tolerance, redraw)
    except FaultbookError as error:
        return None, [problem("replay.no_report"), *error.problems]
    except Exception as error:  # noqa: BLE001 - a bundle is anyone's input, and must fail cleanly
        return None, [problem("replay.no_report"), unexpected_problem(error)]


def _holds_anything(path: Path) -> bool:
    return path.exists() and (not path.is_dir() or any(path.iterdir()))


@explaining_file_errors()
def diff_bundles(old: str | Path, new: str | Path) -> Difference:
    """The records, assumptions and figures that differ, and each move in K_h by its cause."""
    from faultbook.assess.mmi import k_h_at

    return compare_bundles(Path(old), Path(new), k_h_at)

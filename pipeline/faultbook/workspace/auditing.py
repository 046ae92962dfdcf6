"""Verifies and compares bundles."""

from pathlib import Path

from msgspec.structs import replace

from faultbook.audit.agreement import TOLERANCE
from faultbook.audit.comparing import Difference, compare_bundles
from faultbook.audit.verifying import Verification, check_bundle
from faultbook.messages.problems import FaultbookError, Problem

# These say nothing against the bundle's own files, so its figures can still be recomputed.
_NO_BAR_TO_REPLAY = ("broken_chain", "unsigned", "untrusted_signature")


def verify_bundle(
    bundle: str | Path,
    *,
    trust: str | Path | None = None,
    replay: bool = False,
    raw: str | Path | None = None,
    tolerance: float = TOLERANCE,
) -> Verification:
    """Check a bundle's files, chain and signature. Faults are returned in `problems`.

    With `trust`, a .pub or allowed_signers file, one of its keys must have signed the bundle.
    `replay` recomputes the figures and compares them within the relative `tolerance`.
    `raw` is the issuer's raw/ folder, for a bundle that was sealed without it.
    """
    folder, logs = Path(bundle), Path(raw) if raw else None
    found = check_bundle(folder, Path(trust) if trust else None, logs)
    if not replay or any(problem.kind not in _NO_BAR_TO_REPLAY for problem in found.problems):
        return found
    if found.with_raw or logs:
        from faultbook.workspace.replaying import replay_bundle

        try:
            outcome, problems = replay_bundle(folder, logs, tolerance)
            found = replace(found, replay=outcome)
        except FaultbookError as error:
            message = "The bundle's logs and settings give no report here."
            problems = [Problem(kind="replay", message=message), *error.problems]
    else:
        message = "The bundle was sealed without its raw files, so it cannot be replayed alone."
        remedy = "Get them from the issuer, and name their folder with --raw."
        problems = [Problem(kind="no_raw", message=message, remedy=remedy)]
    return replace(found, ok=found.ok and not problems, problems=[*found.problems, *problems])


def diff_bundles(old: str | Path, new: str | Path) -> Difference:
    """The records, assumptions and figures that differ, and each move in K_h by its cause."""
    from faultbook.assess.mmi import k_h_at

    return compare_bundles(Path(old), Path(new), k_h_at)

"""Issues a workspace's current report as a bundle."""

import shutil
from pathlib import Path

from msgspec.structs import replace

from faultbook.audit import bag, bundle, sshsig
from faultbook.audit.agreement import TOLERANCE
from faultbook.audit.keys import read_private_key
from faultbook.audit.publishing import drafting, flush_to_disk, rename_folder
from faultbook.audit.records import encode_records
from faultbook.audit.restating import with_revision
from faultbook.audit.sealing import Sealed, chain_so_far, close_bundle, next_name, sign_bundle
from faultbook.audit.system_errors import explaining_file_errors
from faultbook.audit.verifying import check_bundle
from faultbook.compute import store
from faultbook.compute.hashing import files_under, sha256_of
from faultbook.compute.releases import find_release
from faultbook.conventions import layout
from faultbook.messages.catalogue import phrase
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal
from faultbook.messages.terminal import tell, words
from faultbook.results.document import Results
from faultbook.results.storage import read_results, save
from faultbook.settings.loading import PARAMS, load_settings
from faultbook.stages.fingerprint import take_fingerprints
from faultbook.stages.locks import hold_lock
from faultbook.stages.receipts import outdated_stages, unfinished_stages
from faultbook.stages.records import period_records
from faultbook.workspace.period_choice import require_over
from faultbook.workspace.pipeline_file import shipped_pipeline
from faultbook.workspace.preparing import guard_bundles, prepare_dvc
from faultbook.workspace.running import lock_workspace

# The fingerprints that can be named as the cause of a stale report, the surest first.
_CAUSES = ("code", "raw", "graphs", "issued")
_MOST_DETAILS = 5


@explaining_file_errors()
def seal_report(
    folder: str | Path = ".",
    *,
    key: str | Path | None = None,
    passphrase: str | None = None,
    reason: str | None = None,
    with_raw: bool = True,
) -> Sealed:
    """Issue the current report, with all that it was made from, as issued/PERIOD-rN.

    `key` is a private SSH key to sign with. A period's second revision needs a `reason`.
    `with_raw=False` leaves out raw/ and keeps its hashes. A stale report or a draft is refused.
    The bundle is replayed before it is signed, which takes as long as a first run.
    """
    root = Path(folder)
    _require_final(root)
    signing = read_private_key(Path(key), passphrase) if key else None
    reason = (reason or "").strip().encode("utf-8", "replace").decode("utf-8") or None
    with lock_workspace(root), hold_lock(root, "stage"):
        earlier = chain_so_far(root / layout.ISSUED)
        if not key and any(one.signer for one in bundle.issued_bundles(root / layout.ISSUED)):
            tell(words("seal.follows_signed"))
        basis = _require_current(root)
        results = read_results(root / layout.RESULTS)
        if key and sha256_of(Path(key)) in {file.sha256 for file in results.provenance.inputs}:
            raise refusal("bad_key.among_inputs", file=str(key))
        about = bundle.About(
            format=bundle.FORMAT,
            name=next_name(results.period, earlier, reason),
            reason=reason,
            invented=results.invented,
            with_raw=with_raw,
            signer=sshsig.fingerprint(sshsig.public_blob(signing)) if signing else None,
            basis_sha256=basis,
            earlier=earlier,
        )
        target = root / layout.ISSUED / about.name
        prepare_dvc(root)
        with drafting(root / layout.BUNDLE_DRAFT) as draft:
            _copy_payload(root, draft, results, with_raw)
            results = with_revision(results, about.name, about.reason)
            if results.restatement:
                _redraw_report(draft, results)
            close_bundle(draft, about, results)
            _require_current(root)  # nothing changed while it was copied
            _require_replay(root, draft, with_raw)
            if signing:
                sign_bundle(draft, signing)
            flush_to_disk(draft)
            faults = [p for p in check_bundle(draft).problems if p.kind != "broken_chain"]
            if faults:
                raise FaultbookError(faults)
            guard_bundles(root)
            rename_folder(draft, target)
    made = results.provenance
    return Sealed(
        name=about.name,
        folder=str(target),
        sha256=bag.hash_of_bag(target),
        signer=about.signer,
        with_raw=with_raw,
        previous=earlier[-1] if earlier else None,
        unreleased=None if find_release(made.version, made.code_sha256) else made.version,
    )


def why_not_sealable(folder: str | Path) -> Problem | None:
    """Return what keeps the report from being sealed, or None if it is final and up to date."""
    try:
        with explaining_file_errors():
            _require_current(Path(folder))
            _require_final(Path(folder))
    except FaultbookError as error:
        return error.problems[0]
    return None


def _redraw_report(draft: Path, results: Results) -> None:
    """Make the bundle's pages again, since only now are the revision and its reason known."""
    from faultbook.report.render import render

    save(results, draft / bundle.RESULTS)
    render(results, draft / bundle.REPORT)


def _require_replay(root: Path, draft: Path, with_raw: bool) -> None:
    """Replay the bundle as its reader will, since the store and the receipts can be edited too."""
    from faultbook.workspace.replaying import replay_bundle

    tell(words("seal.replaying"))
    raw = None if with_raw else root / layout.RAW
    replay, problems = replay_bundle(draft, root / layout.ISSUED, raw, TOLERANCE, None)
    if problems or not replay.complete:
        # Nothing that the last run kept can be trusted, so the next one starts from the logs.
        for kept in (store.FOLDER, layout.RECEIPTS):
            shutil.rmtree(root / kept, ignore_errors=True)
        details = [replace(found, remedy="", remedy_phrase=None) for found in problems]
        raise FaultbookError([problem("not_replayed"), *details[:_MOST_DETAILS]])


def _require_final(root: Path) -> None:
    settings = load_settings(root)
    if settings.period:
        period = settings.reporting_period
        if period.draft_until:
            raise refusal("draft.sealing", day=str(period.draft_until), period=str(period))
        require_over(period, settings)


def _require_current(root: Path) -> str:
    """Refuse a report that is not the one that the inputs give, and return the inputs' hash."""
    run_first = phrase("seal.run_first")
    if not (root / layout.RESULTS).exists():
        raise refusal("no_report", remedy=run_first)
    now = take_fingerprints(root)
    noted = {path.stem: (root / path, content) for path, content in now.files.items()}
    changed = [name for name in _CAUSES if _holds_other_content(*noted[name])]
    # Another release has other stages, whose lack is no failure.
    if "code" not in changed and (stages := unfinished_stages(root)):
        raise refusal("failed_run", remedy=run_first, stage=stages[0])
    if changed or outdated_stages(root):
        what = phrase(f"seal.changed.{changed[0] if changed else 'other'}")
        raise refusal("stale_report", remedy=run_first, what=what)
    return now.basis_sha256


def _holds_other_content(path: Path, content: bytes) -> bool:
    return path.exists() and path.read_bytes() != content


def _copy_payload(root: Path, draft: Path, results: Results, with_raw: bool) -> None:
    payload = draft / bag.PAYLOAD
    names = [Path(file.file) for file in results.provenance.inputs]
    names = [name for name in names if with_raw or not name.is_relative_to(layout.RAW)]
    names.append(Path(PARAMS))
    copies = {root / name: payload / name for name in names}
    copies |= {p: draft / bundle.REPORT / p.name for p in files_under(root / layout.REPORT)}
    for source, copy in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
    # The pipeline that a replay follows. The workspace's own could hold any command.
    (draft / bundle.PIPELINE).write_bytes(shipped_pipeline().encode("utf-8"))
    records = period_records(root, load_settings(root))
    (draft / bundle.RECORDS).write_bytes(encode_records(records))

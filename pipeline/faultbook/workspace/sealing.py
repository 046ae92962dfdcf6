"""Issues a workspace's current report as a bundle."""

import shutil
from pathlib import Path

from faultbook.audit import bag, bundle, sshsig
from faultbook.audit.hashing import files_under, sha256_of
from faultbook.audit.keys import read_private_key
from faultbook.audit.publishing import drafting, flush
from faultbook.audit.records import encode_records
from faultbook.audit.sealing import Sealed, chain_so_far, close_bundle, next_name
from faultbook.audit.verifying import check_bundle
from faultbook.conventions import layout
from faultbook.messages.problems import FaultbookError, refusal
from faultbook.results.document import Results
from faultbook.results.storage import read_results
from faultbook.settings.loading import PARAMS, load_settings
from faultbook.stages.fingerprint import fingerprints
from faultbook.stages.locks import holding
from faultbook.stages.receipts import outdated, unfinished
from faultbook.stages.records import period_records
from faultbook.workspace.preparing import prepare_dvc
from faultbook.workspace.running import finished_period, sole_command

_RUN_FIRST = "Use faultbook run, read the report, and then seal."
_CHANGED = {
    "code": "faultbook or a library",
    "raw": "a file in raw/",
    "graphs": "a file in graphs/",
    "issued": "a bundle in issued/",
}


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
    `with_raw=False` leaves out raw/ and keeps its hashes. A stale report is refused.
    """
    root = Path(folder)
    settings = load_settings(root)
    if settings.period:
        finished_period(settings.period, settings)
    signing = read_private_key(Path(key), passphrase) if key else None
    reason = (reason or "").strip().encode("utf-8", "replace").decode("utf-8") or None
    with sole_command(root), holding(root, "stage"):
        earlier = chain_so_far(root / layout.ISSUED)
        basis = _require_current(root)
        results = read_results(root / layout.RESULTS)
        if key and sha256_of(Path(key)) in {file.sha256 for file in results.provenance.inputs}:
            message = "The private key lies among the inputs, and would be handed out with them."
            raise refusal("bad_key", message, "Keep it outside the workspace.", file=str(key))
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
            close_bundle(draft, about, results, signing)
            flush(draft)
            _require_current(root)  # nothing changed while it was copied
            if faults := [p for p in check_bundle(draft).problems if p.kind != "broken_chain"]:
                raise FaultbookError(faults)
            draft.rename(target)
    return Sealed(
        name=about.name,
        folder=str(target),
        sha256=sha256_of(target / bag.TAG_MANIFEST),
        signer=about.signer,
        with_raw=with_raw,
        previous=earlier[-1] if earlier else None,
    )


def _require_current(root: Path) -> str:
    """The hash of the inputs, if the report in processed/ is the one that they give."""
    if not (root / layout.RESULTS).exists():
        raise refusal("no_report", "There is no report to seal.", _RUN_FIRST)
    if stages := unfinished(root):
        message = f"The last run failed or did not finish (at the stage {stages[0]})."
        raise refusal("failed_run", message, _RUN_FIRST)
    now = fingerprints(root)
    changed = [
        _CHANGED[path.stem]
        for path, content in now.files.items()
        if path.stem in _CHANGED
        and not ((root / path).exists() and (root / path).read_bytes() == content)
    ]
    # Which bundles a report is compared with follows from its inputs, so name those alone.
    changed = [what for what in changed if what != _CHANGED["issued"]] or changed
    if changed or outdated(root):
        what = " and ".join(changed) or f"{PARAMS} or a file in processed/"
        raise refusal("stale_report", f"The report is stale: {what} changed since.", _RUN_FIRST)
    return now.basis_sha256


def _copy_payload(root: Path, draft: Path, results: Results, with_raw: bool) -> None:
    payload = draft / bag.PAYLOAD
    names = [Path(file.file) for file in results.provenance.inputs]
    names = [name for name in names if with_raw or not name.is_relative_to(layout.RAW)]
    # Not .dvc/config, which can hold a remote's address and password.
    names += [Path(name) for name in (PARAMS, "dvc.yaml", "dvc.lock") if (root / name).exists()]
    copies = {root / name: payload / name for name in names}
    copies |= {p: draft / bundle.REPORT / p.name for p in files_under(root / layout.REPORT)}
    for source, copy in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
    records = period_records(root, load_settings(root))
    (draft / bundle.RECORDS).write_bytes(encode_records(records))

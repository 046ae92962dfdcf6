"""Issue: see what changed, make a key, seal the report, and open or download what was issued."""

import re
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from flask import Blueprint, abort, render_template, request, send_file
from msgspec.structs import replace
from werkzeug import Response

from faultbook.audit import bundle
from faultbook.audit.diff_wording import further_changes, main_changes
from faultbook.audit.keys import make_key, read_private_key
from faultbook.audit.system_errors import unexpected_problem
from faultbook.audit.wording import AuditTexts, Listing
from faultbook.audit.zips import zip_bundle
from faultbook.conventions.periods import Period
from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.page.editing import current_settings
from faultbook.page.fields import Typed
from faultbook.page.guards import send_report_file
from faultbook.page.issued import IssuedReport, issued_report, issued_reports, last_issue_up_to
from faultbook.page.jobs import Job
from faultbook.page.navigation import go
from faultbook.page.saving import safe_name
from faultbook.page.screens.run import REPORT_FILES
from faultbook.page.site import site, workspace
from faultbook.page.wording import language, say
from faultbook.workspace.auditing import diff_bundles
from faultbook.workspace.sealing import seal_report, why_not_sealable

screen = Blueprint("issue", __name__)

_ISO_TIME = re.compile(r"\b(\d{4})-(\d\d)-(\d\d)( \d\d:\d\d(?::\d\d)?)[+-]\d\d:\d\d")

# No key can have these names, since no file's name has a slash.
_UNSIGNED, _FROM_FILE = "/none", "/file"


@screen.get("/issue")
def show() -> str:
    job = site().sealing
    if job and job.running:
        return render_template("sealing.html")
    period, issued = current_settings().period, issued_reports()
    last = last_issue_up_to(Period.parse(period)) if period else None
    restated = last is not None and str(last.period) == period
    is_issued = last is not None and restated and last.is_last_run
    hindrance = None if site().running else why_not_sealable(workspace())
    main: list[Listing] = []
    further: list[Listing] = []
    faults = list(job.result()) if job else []
    if last and not (site().running or hindrance or is_issued):
        try:
            main, further = _changes_since(last)
        except FaultbookError as error:
            faults += error.problems
    return render_template(
        "issue.html",
        period=period,
        hindrance=hindrance,
        faults=faults,
        last=last,
        restated=restated,
        is_issued=is_issued,
        main_changes=main,
        further_changes=further,
        follows_signed=_follows_signed(),
        issued=issued[::-1],
        keys=_key_names(),
        unsigned=_UNSIGNED,
        from_file=_FROM_FILE,
    )


@screen.post("/issue/key")
def new_key() -> Response:
    with Typed() as typed:
        name = typed.required_text("key_name").rstrip(".")
        passphrase = request.form.get("new_passphrase", "")
        if passphrase != request.form.get("passphrase_again"):
            typed.refuse("passphrase_again", "passphrases_differ")
    site().keys.mkdir(mode=0o700, parents=True, exist_ok=True)
    make_key(site().keys / safe_name(name), passphrase or None, comment=name)
    return go("issue.show", say("issue.key_made"), key=name)


@screen.get("/issue/keys/<name>.pub")
def public_key(name: str) -> Response:
    if name not in _key_names():
        abort(404)
    return send_file(site().keys / f"{name}.pub", "text/plain", as_attachment=True)


@screen.post("/issue/seal")
def seal() -> Response:
    """Check the form at once, so that a fault shows in it. Sealing takes as long as a run."""
    with Typed() as typed:
        chosen = typed.choice("key", [*_key_names(), _UNSIGNED, _FROM_FILE])
        if chosen == _FROM_FILE and not request.files.get("key_file"):
            typed.refuse("key_file", "no_file")
        if chosen == _UNSIGNED and _follows_signed() and "unsigned_anyway" not in request.form:
            typed.refuse("unsigned_anyway", "follows_signed")
        if any(str(one.period) == current_settings().period for one in issued_reports()):
            typed.required_text("reason")
    if site().busy:
        raise refusal("run_in_progress")
    root, reason, with_raw = workspace(), typed.text("reason"), "no_raw" not in request.form
    passphrase = request.form.get("passphrase") or None
    private = Path(tempfile.mkdtemp(dir=site().scratch))
    try:
        key = _open_key(chosen, passphrase, private)
    except BaseException:
        shutil.rmtree(private)
        raise

    def work(_job: Job[tuple[Problem, ...]]) -> tuple[Problem, ...]:
        try:
            seal_report(root, key=key, passphrase=passphrase, reason=reason, with_raw=with_raw)
        except FaultbookError as error:
            return error.problems
        except Exception as error:  # noqa: BLE001 - the screen must stay usable for another try
            return (unexpected_problem(error),)
        finally:
            shutil.rmtree(private)
        return ()

    site().sealing = Job(work)
    return go("issue.show")


@screen.get("/issue/<name>.zip")
def download(name: str) -> Response:
    folder = issued_report(name).folder
    archive = tempfile.TemporaryFile(dir=site().scratch)  # noqa: SIM115 - closed once it is sent
    zip_bundle(folder, archive)
    archive.seek(0)
    return send_file(archive, download_name=f"{name}.zip", as_attachment=True)


@screen.get("/issued/<name>/<file>")
def open_issued(name: str, file: str) -> Response:
    path = issued_report(name).folder / bundle.REPORT / file
    if file not in REPORT_FILES or path.resolve() != workspace().resolve() / path.relative_to(
        workspace()
    ):
        abort(404)  # a link in a bundle could lead anywhere
    return send_report_file(path, "download" in request.args, f"{name}-{file}")


def _changes_since(last: IssuedReport) -> tuple[list[Listing], list[Listing]]:
    found, words = diff_bundles(last.folder, workspace()), AuditTexts(language())
    main, further = main_changes(words, found), further_changes(words, found)
    return _with_typed_times(main), _with_typed_times(further)


def _with_typed_times(listings: Iterable[Listing]) -> list[Listing]:
    """Keep the listings that have rows, with their times as a book writes them."""
    return [
        replace(one, rows=[[_ISO_TIME.sub(r"\3.\2.\1\4", c) for c in row] for row in one.rows])
        for one in listings
        if one.rows
    ]


def _open_key(chosen: str, passphrase: str | None, private: Path) -> Path | None:
    """Return the key's file, once it has been opened. One that was sent is put in `private`."""
    if chosen == _UNSIGNED:
        return None
    key = private / "key" if chosen == _FROM_FILE else site().keys / chosen
    if chosen == _FROM_FILE:
        request.files["key_file"].save(key)
    read_private_key(key, passphrase)
    return key


def _follows_signed() -> bool:
    return any(one.about.signer for one in issued_reports())


def _key_names() -> list[str]:
    return sorted(key.stem for key in site().keys.glob("*.pub") if key.with_suffix("").is_file())

"""For a regulator: verify a bundle, or compare two. It needs no workspace."""

import tempfile
from io import BytesIO
from pathlib import Path

import msgspec
from flask import Blueprint, abort, render_template, request, send_file
from werkzeug import Response
from werkzeug.datastructures import FileStorage

from faultbook.audit.diff_wording import difference_words
from faultbook.audit.verification import Verification
from faultbook.audit.wording import verification_words
from faultbook.page.fields import Typed
from faultbook.page.guards import send_report_file
from faultbook.page.jobs import Job
from faultbook.page.navigation import go
from faultbook.page.saving import safe_name
from faultbook.page.screens.run import REPORT_FILES, files_in
from faultbook.page.site import site
from faultbook.page.wording import language
from faultbook.workspace.auditing import diff_bundles, read_hash, verify_bundle

screen = Blueprint("bundles", __name__)

_REDRAWN = "redrawn"


@screen.get("/bundles")
def show() -> str:
    return render_template("bundles.html")


@screen.post("/bundles/verify")
def verify() -> Response:
    folder = _receive_uploads("bundle")
    bundle = _only_file(folder / "bundle")
    for earlier in filter(None, request.files.getlist("earlier")):
        # The chain is looked for beside the bundle.
        beside = bundle.with_name(safe_name(earlier.filename or ""))
        if not beside.exists():
            earlier.save(beside)
    uploaded_keys = enumerate(filter(None, request.files.getlist("trust")))
    # Each in a folder of its own: many a key is called id_ed25519.pub.
    trust = [_save_upload(key, folder / f"trust-{number}") for number, key in uploaded_keys]
    sha256 = request.form.get("sha256", "").strip()
    expected_hash = read_hash(sha256) if sha256 else None
    strict = "strict" in request.form

    def work(_job: Job[Verification]) -> Verification:
        redraw = folder / _REDRAWN if strict else None
        return verify_bundle(
            bundle, trust=trust, sha256=expected_hash, strict=strict, redraw=redraw
        )

    site().verifications[folder.name] = Job(work)
    return go("bundles.show_verification", ticket=folder.name)


@screen.get("/bundles/verified/<ticket>")
def show_verification(ticket: str) -> str:
    job = site().verifications.get(ticket) or abort(404)
    if job.running:
        return render_template("verifying.html")
    found = job.result()
    return render_template(
        "verified.html",
        found=found,
        words=verification_words(found, language()),
        ticket=ticket,
        redrawn=files_in(site().scratch / ticket / _REDRAWN),
    )


@screen.get("/bundles/verified/<ticket>/<name>")
def redrawn(ticket: str, name: str) -> Response:
    """Send a page that this computer drew. A dropped bundle's own are never served."""
    if ticket not in site().verifications or name not in REPORT_FILES:
        abort(404)
    return send_report_file(site().scratch / ticket / _REDRAWN / name, "download" in request.args)


@screen.post("/bundles/compare")
def compare() -> Response:
    return go("bundles.show_comparison", ticket=_receive_uploads("old", "new").name)


@screen.get("/bundles/compared/<ticket>")
def show_comparison(ticket: str) -> str | Response:
    folder = site().scratch / safe_name(ticket)
    found = diff_bundles(_only_file(folder / "old"), _only_file(folder / "new"))
    if "download" in request.args:
        content = BytesIO(msgspec.json.format(msgspec.json.encode(found)))
        return send_file(content, download_name="difference.json", as_attachment=True)
    return render_template("compared.html", words=difference_words(found, language()))


def _receive_uploads(*fields: str) -> Path:
    """Save each upload in a new scratch folder, under the name of its field."""
    with Typed() as typed:
        for name in fields:
            if not request.files.get(name):
                typed.refuse(name, "no_file")
    folder = Path(tempfile.mkdtemp(dir=site().scratch))
    for name in fields:
        _save_upload(request.files[name], folder / name)
    return folder


def _save_upload(upload: FileStorage, folder: Path) -> Path:
    path = folder / safe_name(upload.filename or "")
    path.parent.mkdir()
    upload.save(path)
    return path


def _only_file(folder: Path) -> Path:
    return next(folder.glob("*"), None) or abort(404)

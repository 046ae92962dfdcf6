"""Issue: make a key, seal the report, and download the bundle."""

import tempfile
from pathlib import Path

from flask import Blueprint, abort, render_template, request, send_file
from werkzeug import Response

from faultbook.audit import bag
from faultbook.audit.bundle import is_bundle_name, issued_bundles, period_and_revision
from faultbook.audit.keys import make_key
from faultbook.audit.zips import zip_bundle
from faultbook.compute.hashing import sha256_of
from faultbook.conventions import layout
from faultbook.messages.problems import refused
from faultbook.page.editing import current_settings
from faultbook.page.fields import Typed
from faultbook.page.navigation import go
from faultbook.page.saving import safe_name
from faultbook.page.site import site, workspace
from faultbook.page.wording import say
from faultbook.workspace.sealing import seal_report, why_not_sealable

screen = Blueprint("issue", __name__)

# No key can have these names, since no file's name has a slash.
_UNSIGNED, _FROM_FILE = "/none", "/file"


@screen.get("/issue")
def show() -> str:
    root = workspace()
    period, issued = current_settings().period, root / layout.ISSUED
    bundles = issued_bundles(issued)
    return render_template(
        "issue.html",
        period=period,
        hindrance=None if site().running else why_not_sealable(root),
        restated=any(period_and_revision(about.name)[0] == period for about in bundles),
        bundles=[(b, sha256_of(issued / b.name / bag.TAG_MANIFEST)) for b in reversed(bundles)],
        keys=_keys(),
        unsigned=_UNSIGNED,
        from_file=_FROM_FILE,
    )


@screen.post("/issue/key")
def new_key() -> Response:
    with Typed() as typed:
        name = typed.required("key_name").rstrip(".")
        passphrase = request.form.get("new_passphrase", "")
        if passphrase != request.form.get("passphrase_again"):
            typed.refuse("passphrase_again", "passphrases_differ")
    site().keys.mkdir(mode=0o700, parents=True, exist_ok=True)
    make_key(site().keys / safe_name(name), passphrase or None, comment=name)
    return go("issue.show", say("issue.key_made"), key=name)


@screen.get("/issue/keys/<name>.pub")
def public_key(name: str) -> Response:
    if name not in _keys():
        abort(404)
    return send_file(site().keys / f"{name}.pub", "text/plain", as_attachment=True)


@screen.post("/issue/seal")
def seal() -> Response:
    with Typed() as typed:
        chosen = typed.choice("key", [*_keys(), _UNSIGNED, _FROM_FILE])
        if chosen == _FROM_FILE and not request.files.get("key_file"):
            typed.refuse("key_file", "no_file")
    if site().running:
        raise refused("run_in_progress")
    with tempfile.TemporaryDirectory(dir=site().scratch) as private:
        key = None if chosen == _UNSIGNED else site().keys / chosen
        if chosen == _FROM_FILE:
            request.files["key_file"].save(key := Path(private) / "key")
        sealed = seal_report(
            workspace(),
            key=key,
            passphrase=request.form.get("passphrase") or None,
            reason=typed.text("reason"),
            with_raw="no_raw" not in request.form,
        )
    return go("issue.show", say("issue.sealed", name=sealed.name))


@screen.get("/issue/<name>.zip")
def download(name: str) -> Response:
    folder = issued_folder(name)
    archive = tempfile.TemporaryFile(dir=site().scratch)  # noqa: SIM115 - closed once it is sent
    zip_bundle(folder, archive)
    archive.seek(0)
    return send_file(archive, download_name=f"{name}.zip", as_attachment=True)


def issued_folder(name: str) -> Path:
    if not (is_bundle_name(name) and (workspace() / layout.ISSUED / name).is_dir()):
        abort(404)
    return workspace() / layout.ISSUED / name


def _keys() -> list[str]:
    return sorted(key.stem for key in site().keys.glob("*.pub") if key.with_suffix("").is_file())

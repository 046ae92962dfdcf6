"""Keeps other users of the computer, and other sites in the browser, away from the workspace."""

import hmac
from io import BytesIO
from pathlib import Path

from flask import Response, abort, request, send_file, session

from faultbook.ingest.files.limits import FILE_BYTES
from faultbook.messages.catalogue import catalogue, languages
from faultbook.messages.problems import refusal
from faultbook.page.site import site

LOOPBACK = "127.0.0.1"
UPLOAD_BYTES = FILE_BYTES

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self';"
    " form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
# Without allow-same-origin a report has no origin, so it can neither read nor use the page.
_REPORT_POLICY = (
    "sandbox allow-scripts allow-downloads allow-modals; default-src 'none';"
    " script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:; font-src data:;"
    " form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def admit() -> None:
    """Refuse a request from another user or site, also for a style sheet or an unknown address."""
    host = request.headers.get("Host", "")
    # Another name that resolves to this computer belongs to another site.
    if host not in {
        f"{name}:{site().port}".removesuffix(":80") for name in (LOOPBACK, "localhost")
    }:
        abort(_deny())
    if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
        abort(_deny())
    if _is_same_secret(request.args.get("token", ""), site().token):
        session["admitted"] = True
    elif "token" in request.args or not session.get("admitted"):
        abort(_deny())
    if request.method not in ("GET", "HEAD"):
        if request.headers.get("Sec-Fetch-Site", "same-origin") != "same-origin":
            abort(_deny())
        if not _is_same_secret(request.form.get("form_token", ""), site().form_token):
            raise refusal("foreign_form")


def protect(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    response.headers["Cache-Control"] = "no-store"
    return response


def send_report_file(path: Path, download: bool, name: str | None = None) -> Response:
    """Send a file, HTML in a sandbox. It is read at once: Windows cannot replace an open one."""
    if not path.is_file():
        abort(404)
    response = send_file(
        BytesIO(path.read_bytes()), download_name=name or path.name, as_attachment=download
    )
    if response.mimetype != "application/pdf":  # a browser shows no PDF in a sandbox
        response.headers["Content-Security-Policy"] = _REPORT_POLICY
    return response


def _is_same_secret(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(errors="replace"), secret.encode())


def _deny() -> Response:
    text = "\n\n".join(catalogue(language)["page.denied"] for language in languages())
    return Response(text, 403, mimetype="text/plain")

"""A delivery: what each file would add, change or lack, shown before anything is saved."""

import secrets
import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

from flask import Blueprint, render_template, request
from werkzeug import Response

from faultbook.deliveries.books import stated_choices
from faultbook.deliveries.proposals import SKIP
from faultbook.deliveries.review import FileDecision, Review, ReviewedFile, SentFile
from faultbook.deliveries.undoing import undo_arrivals
from faultbook.deliveries.withdrawals import Signer
from faultbook.messages.problems import refusal
from faultbook.page.editing import current_settings
from faultbook.page.fields import Typed
from faultbook.page.navigation import go, go_back
from faultbook.page.reading import LOGS
from faultbook.page.saving import safe_name
from faultbook.page.site import PendingDelivery, site, workspace
from faultbook.page.wording import say
from faultbook.workspace.period_choice import today

screen = Blueprint("delivery", __name__)


@screen.post("/delivery/files")
def receive() -> Response:
    """Keep the files outside the workspace, each in a folder of its own: names can repeat."""
    with Typed() as typed:
        log = next((log for log in LOGS if log == typed.choice("log", LOGS)), LOGS[0])
        uploads = list(filter(None, request.files.getlist("books")))
        if not uploads:
            typed.refuse("books", "no_file")
    names = [safe_name(upload.filename or "") for upload in uploads]
    _forget()
    folder = Path(tempfile.mkdtemp(dir=site().scratch))
    files = []
    for number, (upload, name) in enumerate(zip(uploads, names, strict=True)):
        (folder / str(number)).mkdir()
        upload.save(folder / str(number) / name)
        files.append(SentFile(folder / str(number) / name, log))
    review = Review(workspace(), files, Signer(today(current_settings())))
    site().delivery = PendingDelivery(folder, review, secrets.token_hex(8))
    return go("delivery.show")


@screen.get("/delivery")
def show() -> str | Response:
    with site().writing:
        pending = site().delivery
        if pending is None:
            return go("books.show")
        if not pending.review.is_current:
            pending = _review_again(pending, pending.review.answers, pending.review.signer)
    review = pending.review
    return render_template(
        "delivery.html",
        review=review,
        version=pending.version,
        answers=[review.answers.get(number, FileDecision()) for number in range(len(review.files))],
        proposed_choices=_proposed_choices,
    )


@screen.post("/delivery")
def answer() -> Response:
    """Save the delivery only as it was shown. Any new answer is first shown in its turn."""
    pending = site().delivery
    if "cancel" in request.form:
        _forget()
        return go("home.show", say("delivery.cancelled"))
    if pending is None or pending.version != request.form["version"]:
        raise refusal("changed_elsewhere")
    review, typed = pending.review, Typed()
    answers = {number: _typed_answer(number, file) for number, file in enumerate(review.files)}
    answers = {number: given for number, given in answers.items() if given != FileDecision()}
    signer = Signer(review.signer.day, typed.text("author") or "", typed.text("reason") or "")
    if "accept" not in request.form or answers != review.answers or not review.is_current:
        _review_again(pending, answers, signer)
        return go("delivery.show", say("delivery.look_again") * ("accept" in request.form))
    with typed:
        if review.needs_reason:
            typed.required_text("reason")
        if review.needs_author:
            typed.author()
    if review.needs_author and signer != review.signer:
        review = _review_again(pending, answers, signer, same_version=True).review
    review.accept()
    _forget()
    saved = sum(file.choice != SKIP for file in review.files)
    return go("home.show", say("delivery.saved", count=saved) if saved else say("delivery.none"))


@screen.post("/delivery/undo")
def undo() -> Response:
    """Undo one file of a delivery, or all of them if the form names none."""
    places = request.form.getlist("place", type=int) or None
    undo_arrivals(workspace(), request.form.get("number", 0, type=int), places)
    return go_back(say("delivery.undone"))


def _typed_answer(number: int, file: ReviewedFile) -> FileDecision:
    """Read one file's answers. A box that is unticked is not sent, so each has a hidden twin."""
    form, choices = request.form, file.comparison.choices

    def is_ticked(name: str) -> bool:
        return f"{name}.{number}" in form or f"{name}_asked.{number}" not in form

    chosen = form.get(f"choice.{number}", 0, type=int)
    station = Typed().text(f"station.{number}")
    return FileDecision(
        choice=choices[chosen] if 0 < chosen < len(choices) else None,
        station=None if station == file.proposed_station else station,
        reads_as_proposed=is_ticked("proposed"),
        is_rename=is_ticked("rename"),
        guesses=frozenset(form.getlist(f"guess.{number}", type=int)),
    )


def _proposed_choices(file: ReviewedFile) -> dict[str, object]:
    """Return what the reader proposes beyond the layout that the file has already."""
    have = stated_choices(file.layout.sources[file.sent.log])
    proposed = stated_choices(file.layout.proposed)
    return {name: value for name, value in proposed.items() if have.get(name) != value}


def _review_again(
    pending: PendingDelivery,
    answers: dict[int, FileDecision],
    signer: Signer,
    *,
    same_version: bool = False,
) -> PendingDelivery:
    old = pending.review
    review = Review(workspace(), [file.sent for file in old.files], signer, answers, old)
    old.discard()
    version = pending.version if same_version else secrets.token_hex(8)
    revised = site().delivery = replace(pending, review=review, version=version)
    return revised


def _forget() -> None:
    pending = site().delivery
    if pending:
        site().delivery = None
        pending.review.discard()
        shutil.rmtree(pending.folder, ignore_errors=True)

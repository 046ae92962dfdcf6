"""Commands: seal, verify and diff."""

import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

from faultbook.messages.problems import FaultbookError
from faultbook.messages.terminal import say_json, tell_problems, terminal_language, words

if TYPE_CHECKING:
    from faultbook.audit.wording import Wording

T = TypeVar("T")

app = typer.Typer()

AsJson = Annotated[bool, typer.Option("--json", help="Print everything as JSON.")]


@app.command()
def seal(
    folder: Annotated[Path, typer.Argument(metavar="[DIR]", help="The workspace.")] = Path(),
    key: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Sign with this private SSH key.")
    ] = None,
    reason: Annotated[
        str | None,
        typer.Option(metavar="TEXT", help="Why a period that is already sealed is restated."),
    ] = None,
    no_raw: Annotated[
        bool,
        typer.Option("--no-raw", help="Leave out raw/, which can name people; keep its hashes."),
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Issue the current report as a bundle, such as issued/2025Q4-r1.

    A stale report or a draft is refused, and no bundle is ever overwritten. The bundle is
    replayed before it is signed. A key's passphrase is asked for, or read from
    FAULTBOOK_PASSPHRASE.
    """
    from faultbook.audit.keys import PASSPHRASE_VARIABLE
    from faultbook.audit.wording import sealed_words
    from faultbook.workspace.sealing import seal_report

    sealing = partial(seal_report, folder, key=key, reason=reason, with_raw=not no_raw)
    try:
        sealed = sealing(passphrase=os.environ.get(PASSPHRASE_VARIABLE))
    except FaultbookError as error:
        if error.problems[0].kind != "locked_key" or not sys.stdin.isatty():
            raise
        sealed = sealing(
            passphrase=typer.prompt(words("seal.passphrase"), hide_input=True, err=True)
        )
    _print_result(sealed, sealed_words, as_json)


def _check_tolerance(given: float | None) -> float | None:
    if given is not None and not 0 <= given < 1:
        raise typer.BadParameter("give a share from 0 to below 1, such as 1e-4")
    return given


@app.command()
def verify(
    bundle: Annotated[
        Path,
        typer.Argument(metavar="BUNDLE", help="A folder such as issued/2025Q4-r1, or its zip."),
    ],
    trust: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Require a signature by a key in this .pub or allowed_signers file of yours; "
            "may be repeated.",
        ),
    ] = None,
    sha256: Annotated[
        str | None,
        typer.Option(metavar="HASH", help="Require the hash that the issuer gave you."),
    ] = None,
    replay: Annotated[
        bool, typer.Option("--replay", help="Recompute the report from the logs, and compare.")
    ] = False,
    strict: Annotated[
        bool,
        typer.Option("--strict", help="Replay, and fail if any figure or page is not confirmed."),
    ] = False,
    redraw: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="Replay, and draw the pages afresh into this new folder."),
    ] = None,
    raw: Annotated[
        Path | None,
        typer.Option(metavar="DIR", help="The raw/ folder, for a bundle sealed with --no-raw."),
    ] = None,
    tolerance: Annotated[
        float | None,
        typer.Option(
            metavar="X",
            callback=_check_tolerance,
            help="The relative difference that a replay accepts. [default: 1e-6]",
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check a bundle's files, its signature and the chain of bundles before it.

    Before you rely on a report that you were given, use --strict --trust FILE.
    """
    from faultbook.audit.agreement import TOLERANCE
    from faultbook.audit.wording import verification_words
    from faultbook.workspace.auditing import verify_bundle

    accepted = TOLERANCE if tolerance is None else tolerance
    found = verify_bundle(
        bundle,
        trust=trust,
        sha256=sha256,
        replay=replay,
        strict=strict,
        redraw=redraw,
        raw=raw,
        tolerance=accepted,
    )
    _print_result(found, verification_words, as_json)
    tell_problems(found.problems)
    if not found.ok:
        raise typer.Exit(1)


@app.command()
def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The earlier bundle.")],
    new: Annotated[Path, typer.Argument(metavar="NEW", help="The later bundle, or a workspace.")],
    as_json: AsJson = False,
) -> None:
    """Say which verdicts, records and settings changed since a bundle, and why K_h moved."""
    from faultbook.audit.diff_wording import difference_words
    from faultbook.workspace.auditing import diff_bundles

    _print_result(diff_bundles(old, new), difference_words, as_json)


def _print_result(found: T, worded: "Callable[[T, str], Wording]", as_json: bool) -> None:
    from faultbook.audit.wording import say_wording

    if as_json:
        say_json(found)
    else:
        say_wording(worded(found, terminal_language()))

"""Words what seal and verify say, as plain text that the terminal and the page both show."""

import json
import os
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime

from msgspec import Struct

from faultbook.audit.agreement import ABSENT, OWN_CODE, split_software_difference
from faultbook.audit.release_commands import UNKNOWN_REPOSITORY
from faultbook.audit.sealing import Sealed
from faultbook.audit.verification import MadeBy, Replay, Verification
from faultbook.messages.catalogue import phrase
from faultbook.messages.places import place, some
from faultbook.messages.terminal import printable, say, say_table
from faultbook.results.verdicts import QUESTIONS

# The figures of a station's window that a reader looks at first. Verdicts lead.
MAIN_FIGURES = (
    "mmi.verdict.status",
    "mmi.availability_verdict.status",
    "mmi.hazard_rate_per_h.value",
    "mmi.k_h.value",
    "mmi.k_am.value",
    "machine.lambda_per_h.value",
    "machine.mu_per_h.value",
    "machine.outages",
    "machine.down_h",
    "operator.outages",
)
_MET_SUBJECTS = (*QUESTIONS, "claim", "other")
_MOST_ROWS = 50
_MOST_VERSIONS = 6


class Fact(Struct, frozen=True):
    """A line with its label. With no label, it goes on from the fact before."""

    label: str
    text: str


class Listing(Struct, frozen=True):
    """A table with its title. `more` tells of the rows that were left out."""

    title: str
    header: list[str]
    rows: list[list[str]]
    more: str = ""


class Wording(Struct, frozen=True):
    """All that a command says: a first line, facts, tables, and commands for the reader to run."""

    headline: str
    facts: list[Fact]
    listings: list[Listing] = []
    commands: list[str] = []
    commands_title: str = ""


class AuditTexts(Struct, frozen=True):
    """The audit's texts in one language."""

    language: str

    def __call__(self, key: str, /, **args: str | int | float) -> str:
        """Word a text on one line, so that a bundle cannot add a line that reads like ours."""
        return _one_line(phrase(key, **args).in_language(self.language))

    def fact(self, label: str, text: str) -> Fact:
        return Fact(self(f"verify.label.{label}"), _one_line(text))

    def listing(
        self, title: str, columns: Sequence[str], rows: Sequence[Sequence[object]]
    ) -> Listing:
        left_out = len(rows) - _MOST_ROWS
        return Listing(
            f"{self(title)}: {len(rows) or self('diff.none')}",
            [self(f"diff.column.{column}") for column in columns],
            [[self.value(cell) for cell in row] for row in rows[:_MOST_ROWS]],
            self("diff.more", count=left_out) if left_out > 0 else "",
        )

    def main_figure(self, window: str, name: str) -> str:
        return f"{self(f'diff.window.{window}')}: {self(f'diff.figure.{name}')}"

    def figure_value(self, name: str, value: object) -> object:
        if name.endswith(".status") and value in ("met", "missed", "not_shown"):
            return self(f"diff.status.{value}")
        return value

    def software_change(self, line: str) -> str:
        ours = {OWN_CODE: self("diff.own_code"), ABSENT: self("diff.none")}
        name, old, new = (ours.get(word, word) for word in split_software_difference(line))
        return self("diff.software_change", name=name, old=old, new=new)

    def value(self, value: object) -> str:
        if isinstance(value, float):
            return f"{value:.7g}"
        if isinstance(value, datetime):
            return value.isoformat(" ", "seconds" if value.second else "minutes")
        if isinstance(value, dict | list):
            return _one_line(json.dumps(value, ensure_ascii=False))
        return self("diff.none") if value is None else _one_line(str(value))


def say_wording(wording: Wording) -> None:
    say(wording.headline)
    width = max((len(fact.label) + 2 for fact in wording.facts if fact.label), default=0)
    for fact in wording.facts:
        say(f"{fact.label and fact.label + ':':{width}}{fact.text}")
    for listing in wording.listings:
        say(f"\n{listing.title}")
        if listing.rows:
            say_table(listing.header, listing.rows)
        if listing.more:
            say(listing.more)
    if wording.commands:
        say(f"\n{wording.commands_title}")
        for command in wording.commands:
            say(f"    {command}")


def sealed_words(sealed: Sealed, language: str) -> Wording:
    w = AuditTexts(language)
    facts = [
        w.fact("hash", sealed.sha256),
        w.fact("signature", sealed.signer or w("seal.unsigned")),
    ]
    if sealed.previous:
        facts.append(w.fact("follows", sealed.previous.name))
    if sealed.unreleased:
        facts.append(w.fact("software", w("seal.unreleased", version=sealed.unreleased)))
    return Wording(
        w("seal.done" if sealed.with_raw else "seal.no_raw", folder=sealed.folder), facts
    )


def verification_words(found: Verification, language: str) -> Wording:
    w = AuditTexts(language)
    facts = [w.fact("logs", w("verify.invented"))] if found.invented else []
    if found.reason:
        facts.append(w.fact("reason", found.reason))
    files = "verify.files_no_raw" if found.name and not found.with_raw else "verify.files"
    facts.append(w.fact("files", w(files, count=found.files)))
    if found.litter:
        facts.append(Fact("", w("verify.litter", files=", ".join(found.litter))))
    facts.append(w.fact("hash", found.sha256 or w("diff.none")))
    if found.hash_matches:
        facts.append(Fact("", w("verify.hash_matches")))
    signature = found.signature
    signed = {"key": signature.key or "", "name": signature.name or ""}
    facts.append(w.fact("signature", w(f"verify.signature.{signature.status}", **signed)))
    if found.name:
        links = [w(f"verify.link.{link.status}", name=link.name) for link in found.chain]
        facts.append(w.fact("chain", "; ".join(links) or w("verify.link.none")))
    if found.made_by:
        facts += _maker_facts(w, found.made_by)
    listings = []
    if found.replay:
        facts += _replay_facts(w, found.replay, found.made_by)
        listings = [listing for listing in _unconfirmed_listings(w, found.replay) if listing.rows]
    else:
        text = w("replay.not_done" if found.ok else "replay.nothing_confirmed")
        facts.append(w.fact("replay", text))
    # A command stays one line, whatever the bundle's folder is called.
    commands = [printable(command).replace("\n", "\\n") for command in found.commands]
    return Wording(_headline(w, found), facts, listings, commands, _commands_title(w, found))


def _headline(w: AuditTexts, found: Verification) -> str:
    release = (found.made_by and found.made_by.release) or ""
    name = found.name or w("verify.the_bundle")
    headline = w(f"verify.outcome.{_outcome_key(found)}", name=name, release=release)
    if not (found.replay and found.replay.unconfirmed_met):
        return headline
    names: dict[str, list[str]] = {}
    for met in found.replay.unconfirmed_met:
        names.setdefault(met.subject, []).append(met.name or w("replay.met.network"))
    parts = [
        w(f"replay.met.{subject}", names=", ".join(dict.fromkeys(names[subject])))
        for subject in _MET_SUBJECTS
        if subject in names
    ]
    return f"{headline}. {w('replay.met.lead', verdicts='; '.join(parts))}"


def _outcome_key(found: Verification) -> str:
    if found.outcome == "different":
        return "failed"
    if found.confirmed and found.replay:
        return "confirmed" if found.replay.earlier_at_hand else "confirmed_alone"
    if not found.ok:
        return "by_release" if found.commands else "unconfirmed"
    if not found.replay:
        return "intact"
    if found.replay.status == "partly_confirmed":
        return "counts_but_rows" if found.replay.doubted_rows else "counts_only"
    return "text_only"


def _maker_facts(w: AuditTexts, made_by: MadeBy) -> Iterator[Fact]:
    key = "unlisted" if not made_by.release else "listed" if made_by.released_code else "other_code"
    yield w.fact("made_by", w(f"release.{key}", version=made_by.version[:40]))
    for number, fault in enumerate(made_by.known_faults):
        text = w(f"release.fault.{fault}")
        yield Fact("", text) if number else w.fact("known_faults", text)


def _commands_title(w: AuditTexts, found: Verification) -> str:
    if not (found.commands and found.made_by):
        return ""
    shell = "powershell" if os.name == "nt" else "terminal"
    title = w(f"release.commands.{shell}", release=found.made_by.release or "")
    if UNKNOWN_REPOSITORY in found.commands[0]:
        title += " " + w("release.commands.repository", placeholder=UNKNOWN_REPOSITORY)
    return title


def _replay_facts(w: AuditTexts, replay: Replay, made_by: MadeBy | None) -> Iterator[Fact]:
    version = made_by.version[:40] if made_by else ""
    about = {"tolerance": f"{replay.tolerance:g}", "version": version}
    yield w.fact("replay", w(f"replay.status.{replay.status}", **about))
    if replay.status == "partly_confirmed":
        if replay.figures_otherwise:
            yield Fact("", w("replay.otherwise", count=len(replay.figures_otherwise)))
        if replay.doubted_rows:
            yield Fact("", w("replay.doubted", count=len(replay.doubted_rows)))
        if replay.redescribed:
            yield Fact("", w("replay.redescribed", count=replay.redescribed))
    if not replay.earlier_at_hand:
        yield Fact("", w("replay.earlier_absent"))
    for number, status in enumerate(dict.fromkeys(page.status for page in replay.pages)):
        files = ", ".join(page.file for page in replay.pages if page.status == status)
        text = w(f"replay.pages.{status}", files=files)
        yield Fact("", text) if number else w.fact("pages", text)
    if replay.redrawn:
        yield Fact("", w("replay.redrawn", folder=replay.redrawn))
    elif any(page.status != "same" for page in replay.pages):
        yield Fact("", w("replay.offer"))
    if replay.software_differences:
        changes = [w.software_change(line) for line in replay.software_differences]
        yield w.fact("software", some(changes, most=_MOST_VERSIONS))


def _unconfirmed_listings(w: AuditTexts, replay: Replay) -> Iterator[Listing]:
    """List what was not confirmed in a bundle of another release."""
    order = [(window, name) for name in MAIN_FIGURES for window in ("history", "quarter")]
    main = {f"stations.{window}.{name}": (window, name) for window, name in order}
    shown = [found for found in replay.figures_otherwise if found.figure in main]
    shown.sort(key=lambda found: order.index(main[found.figure]))
    rows = [
        [
            found.station,
            w.main_figure(*main[found.figure]),
            *(w.figure_value(found.figure, value) for value in (found.sealed, found.now)),
        ]
        for found in shown
    ]
    yield w.listing("replay.list.main", ["station", "figure", "sealed", "today"], rows)
    others = (found.figure for found in replay.figures_otherwise if found.figure not in main)
    parts = Counter(map(_part_of_results, others))
    yield w.listing("replay.list.others", ["part", "values"], sorted(parts.items()))
    doubted = [
        [place(row.file, row.sheet, row.row), w(f"replay.doubt.{row.reason}")]
        for row in replay.doubted_rows
    ]
    yield w.listing("replay.list.rows", ["where", "today"], doubted)


def _part_of_results(figure: str) -> str:
    """Return a figure's top key, or its model's keys if it is a station's."""
    keys = figure.split(".")
    return ".".join(keys[:3]) if keys[0] == "stations" else keys[0]


def _one_line(text: str) -> str:
    return printable(" ".join(text.split()))

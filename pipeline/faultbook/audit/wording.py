"""What seal, verify and diff print for a person."""

import json
from collections.abc import Sequence
from datetime import datetime

import msgspec

from faultbook.audit.comparing import Change, Difference
from faultbook.audit.records import ChangedRecord, Record
from faultbook.audit.sealing import Sealed
from faultbook.audit.verifying import Replay, Verification
from faultbook.messages.terminal import printable, say, say_table

_INVENTED = "The logs are invented."
_MOST_ROWS = 50
_MAIN_FIGURES = {
    "machine.outages": "outages",
    "machine.down_h": "hours down",
    "machine.lambda_per_h.value": "λ per hour",
    "machine.mu_per_h.value": "μ per hour",
    "operator.outages": "operator errors",
    "mmi.k_am.value": "K_AM",
    "mmi.k_h.value": "K_h",
    "mmi.hazard_rate_per_h.value": "hazards per hour",
    "mmi.verdict.status": "verdict on the THR",
    "mmi.availability_verdict.status": "verdict on availability",
}
_SIGNATURES = {
    "trusted": "good, by {name} ({key})",
    "untrusted": "untrusted. It matches the key {key}, which no --trust file of yours holds",
    "bad": "BAD",
    "unsigned": "none. The bundle is unsigned, so compare its hash with the issuer's",
}


def say_sealed(sealed: Sealed) -> None:
    say(f"Sealed {sealed.folder}" + ("" if sealed.with_raw else ", without the raw files"))
    say(f"Hash:      {sealed.sha256}")
    say(f"Signature: {sealed.signer or 'none. Send the hash by another way than the bundle'}")
    if sealed.previous:
        say(f"Follows:   {sealed.previous.name}")


def say_verification(found: Verification) -> None:
    outcome = "passed" if found.ok else "FAILED"
    if found.ok and found.replay and not found.replay.pages_compared:
        outcome += ", but the replay confirms only results.json, not the HTML, PDF or workbook"
    say(f"{found.name or 'The bundle'}: {outcome}")
    if found.invented:
        say(_INVENTED)
    if found.reason:
        say(f"Reason:    {_one_line(found.reason)}")
    left_out = ", without the raw files" if found.name and not found.with_raw else ""
    say(f"Files:     {found.files} checked{left_out}")
    say(f"Hash:      {found.sha256 or 'none'}")
    signature = found.signature
    say(
        f"Signature: {_SIGNATURES[signature.status].format(key=signature.key, name=signature.name)}"
    )
    words = {"absent": "is not beside it, so not checked"}
    chain = "; ".join(f"{link.name} {words.get(link.status, link.status)}" for link in found.chain)
    if found.name:
        say(f"Chain:     {chain or 'it names no earlier bundle'}")
    if found.replay:
        _say_replay(found.replay)
    else:
        say("Replay:    not done; --replay recomputes the figures of an intact bundle")


def _say_replay(replay: Replay) -> None:
    outcome = {
        "identical": "the same bytes in all four report files",
        "within_tolerance": f"every figure agrees within a relative {replay.tolerance:g}",
        "different": f"DIFFERENT, at a relative tolerance of {replay.tolerance:g}",
    }
    say(f"Replay:    {outcome[replay.status]}")
    if replay.status == "within_tolerance" and replay.pages_compared:
        say("           The HTML, PDF and workbook are the ones that those figures give.")
    elif replay.status == "within_tolerance":
        say("           This software draws another HTML, PDF or workbook from those figures.")
        say("           To check them, install the versions in data/requirements.txt.")
    if replay.software_differences:
        say("           The software differs:")
        for line in replay.software_differences:
            say(f"             {_one_line(line)}")


def say_difference(found: Difference) -> None:
    say(
        f"From {found.old} to {found.new}"
        + (f": {_one_line(found.reason)}" if found.reason else "")
    )
    if found.invented:
        say(_INVENTED)
    files = [
        [c.name, "added" if c.old is None else "removed" if c.new is None else "changed"]
        for c in found.files
    ]
    _section("Input files changed", ["File", "Change"], files)
    place = ["Log", "Station", "Start", "Where"]
    records = found.records
    _section("Records added", place, [_record(record) for record in records.added])
    _section("Records removed", place, [_record(record) for record in records.removed])
    changed = [[*_record(change.new), _fields(change)] for change in records.changed]
    _section("Records changed", [*place, "Change"], changed)
    stations = [[name, "added"] for name in found.stations_added]
    stations += [[name, "removed"] for name in found.stations_removed]
    _section("Stations added or removed", ["Station", "Change"], stations)
    values = ["Old", "New"]
    _section("Assumptions changed", ["Station", "Name", *values], _changes(found.assumptions))
    _section("Other settings changed", ["Name", *values], [r[1:] for r in _changes(found.settings)])
    _section("Software changed", ["Version"], [[line] for line in found.software])

    main = [
        msgspec.structs.replace(change, name=f"{window}: {_MAIN_FIGURES[name]}")
        for change in found.figures
        for window, _, name in [change.name.partition(".")]
        if name in _MAIN_FIGURES
    ]
    _section("Main figures moved", ["Station", "Figure", *values], _changes(main))
    if others := len(found.figures) - len(main):
        say(f"{others} other figures moved; --json lists them.")
    splits = [
        [
            s.station,
            s.window,
            s.old,
            s.new,
            *(f"{x:+.3g}" for x in (s.data, s.assumptions, s.software)),
        ]
        for s in found.k_h
    ]
    causes = ["From data", "From assumptions", "From software"]
    _section("Moves in K_h", ["Station", "Window", *values, *causes], splits)


def _section(title: str, header: list[str], rows: Sequence[Sequence[object]]) -> None:
    say(f"\n{title}: {len(rows) or 'none'}")
    if rows:
        say_table(header, ([_shown(cell) for cell in row] for row in rows[:_MOST_ROWS]))
    if len(rows) > _MOST_ROWS:
        say(f"and {len(rows) - _MOST_ROWS} more; --json lists all.")


def _record(record: Record) -> list[object]:
    sheet = f", sheet {record.sheet}" if record.sheet else ""
    return [record.log, record.station, record.start, f"{record.file}{sheet}, row {record.row}"]


def _fields(change: ChangedRecord) -> str:
    old, new = (msgspec.to_builtins(r, builtin_types=[datetime]) for r in (change.old, change.new))
    return "; ".join(f"{n}: {_shown(old[n])} -> {_shown(new[n])}" for n in change.fields)


def _changes(changes: Sequence[Change]) -> list[list[object]]:
    return [[change.station or "all", change.name, change.old, change.new] for change in changes]


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.7g}"
    if isinstance(value, datetime):
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    if isinstance(value, dict) and "low" in value:
        ends = f" ({value['low']:g} to {value['high']:g})" if value["low"] != value["high"] else ""
        return _one_line(f"{value['value']}{ends}, {value['source'] or 'no source'}")
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False)
    return "none" if value is None else _one_line(str(value))


def _one_line(text: str) -> str:
    """A bundle's own text must not be able to add a line that reads like ours."""
    return printable(" ".join(text.split()))

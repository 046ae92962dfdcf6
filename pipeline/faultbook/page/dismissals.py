"""Notes that the user has read, and does not want listed again. Reports still show them."""

from faultbook.compute.hashing import sha256_of_bytes
from faultbook.conventions.writing import write_whole
from faultbook.messages.kinds import warning_kind
from faultbook.messages.problems import Problem
from faultbook.page.site import workspace
from faultbook.results.common import Notice

# Outside params.yaml and raw/, so that dismissing a note leaves the report up to date.
_FILE = "dismissed-notes.txt"


def note_key(note: Notice | Problem) -> str:
    """Name a note. One that can change a verdict comes back when it says anything new.

    Any other stays dismissed for its station, although its counts and rows change each quarter.
    """
    if isinstance(note, Problem):
        code, about = note.kind, str(note)
    else:
        is_grave = warning_kind(note.code).weight == "verdict"
        code, about = note.code, note.text if is_grave else note.station or ""
    return f"{code} {sha256_of_bytes(about.encode(errors='replace'))[:16]}"


def dismissed_keys() -> set[str]:
    path = workspace() / _FILE
    return set(path.read_text("utf-8", "replace").splitlines()) if path.is_file() else set()


def save_dismissed(keys: set[str]) -> None:
    write_whole(workspace() / _FILE, "".join(f"{key}\n" for key in sorted(keys)).encode())

"""Which records tell of a signal passed at danger, and whether the danger point was passed."""

from faultbook.ingest.vocabulary.lexicon import fixed


def passed_signal(text: str) -> str | None:
    """The `spad` field of a record, from all its free text joined together."""
    events = fixed("passed_signals", "event")
    if not events.within(text) or "passed" not in events.every(text):
        return None
    extents = fixed("passed_signals", "extent").every(text)
    return extents.pop() if len(extents) == 1 else "unstated"

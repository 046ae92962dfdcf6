"""Earlier actions: done, overdue, effective, or too early to tell."""

from collections import Counter

from faultbook.report.annex.maintenance import actions_table
from faultbook.report.directory import Directory
from faultbook.report.document import Block, Paragraph, Section
from faultbook.report.words import Words
from faultbook.results.document import Results


def actions_section(w: Words, results: Results, directory: Directory) -> Section | None:
    if not results.maintenance:
        return None
    actions = results.actions
    blocks: list[Block] = [w.paragraph("actions.none")]
    if actions:
        statuses = Counter(action.status for action in actions)
        effects = Counter(action.effect for action in actions if action.effect)
        parts = [w.say(f"actions.{name}", count=n) for name, n in sorted(statuses.items())]
        text = w.say("actions.statuses", count=len(actions), parts=w.join_items(parts))
        if effects:
            parts = [w.say(f"actions.{name}", count=n) for name, n in sorted(effects.items())]
            text += " " + w.say("actions.effects", parts=w.join_items(parts))
        blocks = [Paragraph(text), actions_table(w, actions, directory, on_paper=15)]
    return Section("actions", w.say("section.actions"), blocks)

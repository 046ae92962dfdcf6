"""The figures of `faultbook fit`."""

import re
from functools import partial
from pathlib import Path

from faultbook.cli.fit_output import SampleFacts
from faultbook.messages.terminal import tell, terminal_language, words
from faultbook.report.locale import Locale
from faultbook.results.laws import GroupStudies, LawStudy

_LONGEST_FOLDER_NAME = 40


def write_figures(result: LawStudy | GroupStudies, facts: SampleFacts, folder: Path) -> None:
    """Write a study's figures. Each group gets a folder, and one figure compares the groups."""
    from faultbook.report import figures
    from faultbook.workspace.plotting import study_drawings

    locale = Locale(terminal_language())
    unit = locale.text("report.unit.h") if facts.in_hours else ""

    def write(path: Path, draw: figures.Drawing, why_not: str = "too_little") -> None:
        figure = figures.render_svg(draw, locale)
        path.parent.mkdir(parents=True, exist_ok=True)
        if figure:
            path.write_bytes(figure.svg.encode("utf-8"))
        tell(words(f"fit_command.figure.{'wrote' if figure else why_not}", file=str(path)))

    def write_study(study: LawStudy, subject: str, into: Path) -> None:
        why_not = (
            "no_curve" if study.ranking and not study.plot and study.untested else "too_little"
        )
        for name, draw in study_drawings(study, subject, unit).items():
            write(into / f"{name.replace('_', '-')}.svg", draw, why_not)

    if isinstance(result, LawStudy):
        write_study(result, facts.name, folder)
        return
    for number, (group, study) in enumerate(result.groups.items(), 1):
        # The number keeps names apart, and keeps one such as ".." or "CON" harmless.
        safe = re.sub(r"\W+", "-", group)[:_LONGEST_FOLDER_NAME]
        write_study(study, f"{facts.name}: {group}", folder / f"{number}-{safe}".rstrip("-"))
    if len(result.groups) > 1:
        write(folder / "groups.svg", partial(figures.survival_by_group, result, facts.name, unit))

"""What the figures mean and how they are made."""

from faultbook.report.annex import formulas
from faultbook.report.document import Block, Bullets, Formulas, Paragraph, Section
from faultbook.report.markup import with_subscripts
from faultbook.report.words import Words

_PAPERS = ("mmi", "tmr", "fatigue", "ergatic", "flow")


def methods_section(w: Words) -> Section:
    def explained(*keys: str) -> Paragraph:
        return Paragraph(" ".join(w.say(f"explain.{key}") for key in keys))

    def printed(*lines: str) -> Formulas:
        return Formulas([with_subscripts(line) for line in lines])

    blocks: list[Block] = [
        w.heading("reading"),
        Bullets([explained(key) for key in (*formulas.HEADLINE, "k_am")]),
        *map(explained, ("windows", "intervals", "verdicts", "withheld", "sil")),
        w.heading("estimating"),
        explained("outages", "lambda", "widened"),
        printed(formulas.RATE),
        *map(explained, ("trend", "laws", "survive", "network")),
        w.heading("maintenance"),
        *map(explained, ("devices", "restoration", "effect")),
        w.heading("mmi"),
        explained("mmi", "symbols"),
        printed(*formulas.HEADLINE.values(), *formulas.MACHINE, *formulas.OPERATOR),
        explained("assumed"),
        printed(*formulas.ASSUMED),
        explained("alone"),
        printed(*formulas.ALONE),
        explained("with_voted"),
        printed(*formulas.WITH_VOTED),
        explained("coupled"),
        w.heading("other_models"),
        explained("tmr"),
        printed(*formulas.TMR),
        explained("fatigue"),
        printed(*formulas.FATIGUE),
        explained("ergatic"),
        printed(*formulas.ERGATIC),
        explained("flow"),
        printed(*formulas.FLOW),
        w.heading("sources"),
        Bullets([w.paragraph(f"paper.{model}") for model in _PAPERS]),
        explained("errata"),
    ]
    return Section("methods", w.say("section.methods"), blocks)

"""What the figures mean and how they are made."""

from faultbook.report.annex import formulas
from faultbook.report.document import Block, Bullets, Formulas, Paragraph, Section
from faultbook.report.markup import with_subscripts
from faultbook.report.words import Words

_PAPERS = ("mmi", "tmr", "fatigue", "ergatic", "flow")


def methods_section(w: Words) -> Section:
    def explain(*keys: str) -> Paragraph:
        return Paragraph(" ".join(w.say(f"explain.{key}") for key in keys))

    def formula_block(*lines: str) -> Formulas:
        return Formulas([with_subscripts(line) for line in lines])

    blocks: list[Block] = [
        w.heading("reading"),
        Bullets([explain(key) for key in (*formulas.HEADLINE, "k_am")]),
        *map(explain, ("windows", "intervals", "verdicts", "withheld", "sil")),
        w.heading("estimating"),
        explain("outages", "lambda", "widened"),
        formula_block(formulas.RATE),
        *map(explain, ("trend", "laws", "survive", "network")),
        w.heading("maintenance"),
        *map(explain, ("devices", "restoration", "effect")),
        w.heading("mmi"),
        explain("mmi", "symbols"),
        formula_block(*formulas.HEADLINE.values(), *formulas.MACHINE, *formulas.OPERATOR),
        explain("assumed"),
        formula_block(*formulas.ASSUMED),
        explain("alone"),
        formula_block(*formulas.ALONE),
        explain("with_voted"),
        formula_block(*formulas.WITH_VOTED),
        explain("coupled"),
        w.heading("other_models"),
        explain("tmr"),
        formula_block(*formulas.TMR),
        explain("fatigue"),
        formula_block(*formulas.FATIGUE),
        explain("ergatic"),
        formula_block(*formulas.ERGATIC),
        explain("flow"),
        formula_block(*formulas.FLOW),
        w.heading("sources"),
        Bullets([w.paragraph(f"paper.{model}") for model in _PAPERS]),
        explain("errata"),
    ]
    return Section("methods", w.say("section.methods"), blocks)

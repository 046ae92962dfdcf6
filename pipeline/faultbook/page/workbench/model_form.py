"""The fields of one model on the workbench, and what was typed into them."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path

import numpy as np

from faultbook.ingest.cells import Unreadable
from faultbook.messages.problems import FaultbookError
from faultbook.models import flow
from faultbook.models.arrays import Array
from faultbook.page.fields import read_number
from faultbook.page.site import site, workspace
from faultbook.page.wording import decimal_mark, language, say, typed_number, word
from faultbook.report.locale import Locale
from faultbook.settings.loading import load_settings
from faultbook.solving.flow_file import read_graph
from faultbook.solving.input_checks import check_numbers
from faultbook.solving.labels import input_label
from faultbook.solving.model_table import LARGEST, MODELS, SMALLEST, Input

_SWEEP_POINTS = 21
_WIDE_RATIO = 30  # of a sweep's ends, from which its steps are in proportion
_DIGITS = 6  # of a starting value, or of its gap to 1
_PUBLISHED_GRAPHS = ("general.yaml", "damaged-track.yaml")
_SHAPE = Input("repair-shape", "positive", "", optional=True)


def flow_graph_files() -> dict[str, Path]:
    """Return the workspace's flow graphs and the published ones, by their value in the list."""
    example = Path(str(files("faultbook.workspace") / "example" / "graphs"))
    graphs = {f"flow:{Path(name).stem}": example / name for name in _PUBLISHED_GRAPHS}
    if site().has_workspace:
        uses = load_settings(workspace()).flow_graphs
        graphs |= {f"flow:{use.file}": workspace() / use.file for use in uses}
    return graphs


@dataclass(frozen=True)
class ModelChoice:
    """One of MODELS, or "flow" with its graph."""

    name: str
    graph: flow.Graph | None = None

    @classmethod
    def from_value(cls, value: str) -> "ModelChoice | None":
        if value in MODELS:
            return cls(value)
        path = flow_graph_files().get(value)
        return cls("flow", read_graph(path, path.name)) if path else None

    @property
    def takes_law(self) -> bool:
        return self.graph is None and MODELS[self.name].takes_law

    @property
    def inputs(self) -> list[Input]:
        """The inputs that can be swept."""
        if self.graph is None:
            return list(MODELS[self.name].inputs)
        names = self.graph.quantities
        return [
            Input(name, "not_negative" if name in flow.RATES else "share", "") for name in names
        ]

    @property
    def fields(self) -> list[Input]:
        return [*self.inputs, *[_SHAPE] * self.takes_law]

    def label(self, key: str) -> str:
        return input_label(self.name, key, Locale(language()))


class ModelForm:
    """Reads the fields. `faults` says what is wrong, by the name of each field at fault."""

    def __init__(
        self, model: ModelChoice, starting: Mapping[str, float], sent: Mapping[str, str]
    ) -> None:
        self.model = model
        self.faults: dict[str, str] = {}
        self.texts = {name: sent.get(name, "") for name in ("sweep", "from", "to", "repair_law")}
        for one in model.fields:
            first = starting.get(one.key, one.default)
            self.texts[one.key] = sent.get(one.key, "" if first is None else _starting_text(first))
        numbers = {one.key: self._read(one.key, one, one.optional) for one in model.fields}
        self.numbers = {key: value for key, value in numbers.items() if value is not None}
        self.swept = next((one for one in model.inputs if one.key == self.texts["sweep"]), None)
        self.sweep_values = self._read_sweep(self.swept) if self.swept else np.array([])

    @property
    def inputs(self) -> dict[str, object]:
        """Return the solver's inputs. A default is left out, as if it had not been typed."""
        defaults = {one.key: one.default for one in self.model.fields}
        stated = {key: value for key, value in self.numbers.items() if value != defaults[key]}
        law = self.texts["repair_law"] if self.model.takes_law else ""
        return {**stated, "repair_law": law} if law else {**stated}

    def name_fields(self, text: str) -> str:
        """Put the fields' labels in place of the flags that a model's message names."""
        keys = [*(one.key for one in self.model.fields), "repair_law"]
        flags = "|".join(key.replace("_", "-") for key in keys if "_" in key)

        def label(flag: re.Match[str]) -> str:
            return say("workbench.models.field", label=self.model.label(flag[0].replace("-", "_")))

        return re.sub(rf"\b({flags})\b", label, text)

    def _read(self, name: str, one: Input, optional: bool = False) -> float | None:
        text = " ".join(self.texts[name].split())
        if not text:
            # A structure of staff is a file, which the page does not take.
            if not optional or one.key in ("staff", "error_rate"):
                self.faults[name] = word("problem.field.blank.message")
            return None
        try:
            value = read_number(text, decimal_mark(), share=one.range in ("share", "risk"))
            check_numbers([(one, value)])
        except Unreadable as fault:
            why = "ambiguous" if fault.kind == "ambiguous_number" else "number"
            self.faults[name] = word(f"problem.field.{why}.message")
        except FaultbookError:
            is_extreme = value > LARGEST or 0 < value < SMALLEST
            self.faults[name] = say(f"workbench.models.{'extreme' if is_extreme else one.range}")
        else:
            return value
        return None

    def _read_sweep(self, one: Input) -> Array:
        first, last = self._read("from", one), self._read("to", one)
        if first is None or last is None:
            return np.array([])
        if first == last:
            self.faults["to"] = say("workbench.models.same_ends")
        low, high = sorted((first, last))
        spaced = np.geomspace if 0 < _WIDE_RATIO * low < high else np.linspace
        values = np.asarray(spaced(low, high, _SWEEP_POINTS), float)
        return np.unique(values.round()) if one.range == "count" else values


def _starting_text(value: float) -> str:
    """Write a value short enough to edit. A share near 1 keeps the digits of its gap to 1."""
    if 0.5 < value < 1:
        return typed_number(round(1 - float(f"{1 - value:.{_DIGITS}g}"), 15))
    return typed_number(float(f"{value:.{_DIGITS}g}"))

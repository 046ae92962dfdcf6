"""What programs can depend on: names, arguments, commands, flags and JSON keys.

To record a release, run this with that release installed:
    python tests/released_surface.py > tests/data/surface/VERSION.txt
"""

import inspect
import json
from importlib.resources import files
from typing import get_type_hints

import msgspec
import typer.main
from typer.testing import CliRunner

import faultbook
import faultbook_schemas
from faultbook.cli import app

_RETURNING_JSON = (
    "read_results",
    "check_log",
    "fit_durations",
    "seal_report",
    "verify_bundle",
    "diff_bundles",
)


def python_lines():
    for name in faultbook.__all__:
        yield f"python {name}"
        for place, argument in enumerate(
            inspect.signature(getattr(faultbook, name)).parameters.values()
        ):
            if argument.kind in (argument.POSITIONAL_ONLY, argument.POSITIONAL_OR_KEYWORD):
                yield f"python {name} place {place} {argument.name}"
            if argument.kind is not argument.POSITIONAL_ONLY:
                yield f"python {name} keyword {argument.name}"
            if argument.default is argument.empty:
                yield f"required python {name} {argument.name}"
    for name in faultbook_schemas.__all__:
        for column in getattr(faultbook_schemas, name).columns:
            yield f"table {name} {column}"


def command_lines(command, words):
    yield f"command {words}"
    for parameter in command.params:
        for flag in parameter.opts:
            yield f"command {words} {flag}"
        if parameter.required:
            yield f"required command {words} {parameter.opts[0]}"
    for name, inner in getattr(command, "commands", {}).items():
        yield from command_lines(inner, f"{words} {name}")


def schema_paths(node, definitions, path, seen=()):
    """Every key, by its path from the top, so that renaming a private class changes nothing."""
    if (name := node.get("$ref", "").rpartition("/")[2]) and name not in seen:
        yield from schema_paths(definitions[name], definitions, path, (*seen, name))
    for inner in (*node.get("anyOf", ()), node.get("items"), node.get("additionalProperties")):
        if isinstance(inner, dict):
            yield from schema_paths(inner, definitions, path, seen)
    for key, inner in node.get("properties", {}).items():
        yield f"{path}.{key}"
        yield from schema_paths(inner, definitions, f"{path}.{key}", seen)


def grouped(paths):
    """A line for each set of keys, with all the objects that have it."""
    keys, objects = {}, {}
    for path in paths:
        parent, _, key = path.rpartition(".")
        keys.setdefault(parent, {})[key] = None
    for parent, its in keys.items():
        objects.setdefault(" ".join(its), []).append(parent)
    return [f"keys {its} in {' '.join(parents)}" for its, parents in objects.items()]


def key_paths():
    """Of what each function returns, which its command prints with --json."""
    for name in _RETURNING_JSON:
        schema = msgspec.json.schema(
            get_type_hints(getattr(faultbook, name))["return"], schema_hook=lambda _: {}
        )
        yield from schema_paths(schema, schema["$defs"], name)
    for name, model in _commands().commands["model"].commands.items():
        numbers = [p.opts[0] for p in model.params if p.metavar == "X..."]
        words = [word for flag in numbers for word in (flag, "0.5" if "risk" in flag else "1")]
        graph = files("faultbook.workspace") / "example" / "graphs" / "damaged-track.yaml"
        printed = CliRunner().invoke(app, ["model", name, *(words or [str(graph)]), "--json"])
        outputs = json.loads(printed.stdout)
        yield from (f"{name}.{key}" for key in outputs)
        yield from (f"{name}.measures.{key}" for key in outputs.get("measures", [{}])[0])


def _commands():
    return typer.main.get_command(app)


def named_lines():
    return [*python_lines(), *command_lines(_commands(), "faultbook")]


if __name__ == "__main__":
    print(*named_lines(), *grouped(key_paths()), sep="\n")

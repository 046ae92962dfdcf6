"""Keeps a workspace's dvc.yaml in step with the installed stages, and keeps the user's edits."""

import io
from importlib.resources import files
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from faultbook.conventions.writing import write_whole
from faultbook.messages.problems import refusal
from faultbook.messages.terminal import tell, words

PIPELINE = "dvc.yaml"
PROPOSAL = "dvc.new.yaml"
BACKUP = "dvc.old.yaml"

_TEMPLATES = files("faultbook.workspace") / "templates"
_LISTS = ("deps", "params", "outs", "metrics", "plots")
_REMARKS = ("desc", "meta")


def shipped_pipeline() -> str:
    return (_TEMPLATES / PIPELINE).read_text(encoding="utf-8")


def update_pipeline(root: Path) -> None:
    """Replace the stages that are as an earlier release wrote them, and add the new ones.

    The user's own stages and comments stay. If one of our stages was edited and no longer fits,
    the file is left alone, and the run is refused with a proposal beside it.
    """
    path = root / PIPELINE
    text = _read_pipeline(path)
    if text == shipped_pipeline():
        return
    earlier = _earlier_pipelines()
    if text in earlier:
        write_whole(path, shipped_pipeline().encode("utf-8"))
        tell(words("run.pipeline_replaced"))
        return

    document = _parse_pipeline(text)
    unfit = _unfit_stages(document)
    if not unfit:
        return
    releases = [_parse_pipeline(old)["stages"] for old in earlier]
    edited = [
        name
        for name in unfit
        if not any(
            _without_remarks(document["stages"].get(name)) == _without_remarks(r.get(name))
            for r in releases
        )
    ]
    for position, (name, stage) in enumerate(_parse_pipeline(shipped_pipeline())["stages"].items()):
        if name in unfit:
            _set_stage(document["stages"], position, name, stage)
    if edited:
        write_whole(root / PROPOSAL, _dump_pipeline(document))
        raise refusal("pipeline_file.edited", file=PIPELINE, stages=", ".join(edited), new=PROPOSAL)
    write_whole(root / BACKUP, path.read_bytes())
    write_whole(path, _dump_pipeline(document))
    tell(words("run.pipeline_merged", stages=", ".join(unfit), old=BACKUP))


def find_added_stages(root: Path) -> dict[str, str]:
    """Return the command of each stage that someone added to dvc.yaml, or changed there."""
    path = root / PIPELINE
    if not path.exists() or (text := _read_pipeline(path)) == shipped_pipeline():
        return {}
    ours = [
        _parse_pipeline(release)["stages"]
        for release in (shipped_pipeline(), *_earlier_pipelines())
    ]
    return {
        str(name): _command_of(stage)
        for name, stage in _parse_pipeline(text)["stages"].items()
        if not any(
            name in known and _without_remarks(stage) == _without_remarks(known[name])
            for known in ours
        )
    }


def _command_of(stage: Any) -> str:
    while isinstance(stage, dict):  # a stage with `foreach` has its command under `do`
        stage = stage.get("cmd", stage.get("do"))
    lines = stage if isinstance(stage, list) else str(stage).splitlines()
    return "; ".join(" ".join(str(line).split()) for line in lines)


def _earlier_pipelines() -> list[str]:
    return [file.read_text(encoding="utf-8") for file in (_TEMPLATES / "earlier").iterdir()]


def require_current_pipeline(root: Path) -> None:
    """Refuse an outdated dvc.yaml, which plain `dvc repro` has read already."""
    path = root / PIPELINE
    if (
        path.exists()
        and (text := _read_pipeline(path)) != shipped_pipeline()
        and _unfit_stages(_parse_pipeline(text))
    ):
        raise refusal("pipeline_file.outdated", file=PIPELINE)


def _set_stage(stages: Any, position: int, name: str, shipped: Any) -> None:
    """Make a stage as shipped, key by key: the next one's comment hangs on its last entry."""
    if not isinstance(own := stages.get(name), dict):
        stages.pop(name, None)
        stages.insert(position, name, shipped)
        return
    for key in set(own) - set(shipped):
        del own[key]
    for place, (key, value) in enumerate(shipped.items()):
        if key not in own:
            stages[name].insert(place, key, value)
        elif own[key] != value:
            own[key] = value


def _unfit_stages(document: Any) -> list[str]:
    """List our stages that the document lacks, or has without something that they need."""
    today = _parse_pipeline(shipped_pipeline())["stages"]
    return [
        name for name in today if not _has_all_needed(document["stages"].get(name), today[name])
    ]


def _has_all_needed(stage: Any, shipped: Any) -> bool:
    """Tell whether a stage has all of the shipped one. It may have more, and wrap our command."""
    own = _without_remarks(stage)
    if not isinstance(own, dict) or own.get("frozen") or shipped["cmd"] not in str(own.get("cmd")):
        return False
    return bool(own.get("always_changed") or not shipped.get("always_changed")) and all(
        isinstance(own.get(kind), list) and entry in own[kind]
        for kind in _LISTS
        for entry in shipped.get(kind, [])
    )


def _without_remarks(stage: Any) -> Any:
    if not isinstance(stage, dict):
        return stage
    return {key: value for key, value in stage.items() if key not in _REMARKS}


def _read_pipeline(path: Path) -> str:
    """Read the file with any line ends, since git or an editor may have changed them."""
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise refusal("pipeline_file.unreadable", file=PIPELINE) from None


def _parse_pipeline(text: str) -> Any:
    try:
        document = _yaml_editor().load(text)
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise refusal(
            "pipeline_file.unreadable", file=PIPELINE, row=mark and mark.line + 1
        ) from None
    if not (isinstance(document, dict) and isinstance(document.get("stages"), dict)):
        raise refusal("pipeline_file.unreadable", file=PIPELINE)
    return document


def _dump_pipeline(document: Any) -> bytes:
    text = io.StringIO()
    _yaml_editor().dump(document, text)
    return text.getvalue().encode("utf-8")


def _yaml_editor() -> YAML:
    editor = YAML()
    editor.preserve_quotes = True
    editor.width = 1000
    editor.indent(mapping=2, sequence=4, offset=2)
    return editor

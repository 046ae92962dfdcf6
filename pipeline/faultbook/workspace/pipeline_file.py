"""Keeps a workspace's dvc.yaml in step with the installed stages, and keeps the user's edits."""

import io
from importlib.resources import files
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import YAMLError

from faultbook.conventions.writing import write_whole
from faultbook.messages.problems import refused
from faultbook.messages.terminal import tell, words

PIPELINE = "dvc.yaml"
PROPOSAL = "dvc.new.yaml"
BACKUP = "dvc.old.yaml"

_TEMPLATES = files("faultbook.workspace") / "templates"
_LISTS = ("deps", "params", "outs", "metrics")
_REMARKS = ("desc", "meta")


def shipped_pipeline() -> str:
    return (_TEMPLATES / PIPELINE).read_text(encoding="utf-8")


def update_pipeline(root: Path) -> None:
    """Replace the stages that are as an earlier release wrote them, and add the new ones.

    The user's own stages and comments stay. If one of our stages was edited and no longer fits,
    the file is left alone, and the run is refused with a proposal beside it.
    """
    path = root / PIPELINE
    text = _text(path)
    if text == shipped_pipeline():
        return
    earlier = _earlier_pipelines()
    if text in earlier:
        write_whole(path, shipped_pipeline().encode("utf-8"))
        tell(words("run.pipeline_replaced"))
        return

    document = _document(text)
    if not (unfit := _unfit(document)):
        return
    releases = [_document(old)["stages"] for old in earlier]
    edited = [
        name
        for name in unfit
        if not any(
            _meaning(document["stages"].get(name)) == _meaning(r.get(name)) for r in releases
        )
    ]
    for position, (name, stage) in enumerate(_document(shipped_pipeline())["stages"].items()):
        if name in unfit:
            _set_stage(document["stages"], position, name, stage)
    if edited:
        write_whole(root / PROPOSAL, _dumped(document))
        raise refused("pipeline_file.edited", file=PIPELINE, stages=", ".join(edited), new=PROPOSAL)
    write_whole(root / BACKUP, path.read_bytes())
    write_whole(path, _dumped(document))
    tell(words("run.pipeline_merged", stages=", ".join(unfit), old=BACKUP))


def find_added_stages(root: Path) -> dict[str, str]:
    """Return the command of each stage that someone added to dvc.yaml, or changed there."""
    path = root / PIPELINE
    if not path.exists() or (text := _text(path)) == shipped_pipeline():
        return {}
    ours = [_document(release)["stages"] for release in (shipped_pipeline(), *_earlier_pipelines())]
    return {
        str(name): _command_of(stage)
        for name, stage in _document(text)["stages"].items()
        if not any(name in known and _meaning(stage) == _meaning(known[name]) for known in ours)
    }


def _command_of(stage: Any) -> str:
    while isinstance(stage, dict):  # a stage with `foreach` has its command under `do`
        stage = stage.get("cmd", stage.get("do"))
    lines = stage if isinstance(stage, list) else str(stage).splitlines()
    return "; ".join(" ".join(str(line).split()) for line in lines)


def _earlier_pipelines() -> list[str]:
    return [file.read_text(encoding="utf-8") for file in (_TEMPLATES / "earlier").iterdir()]


def require_current_pipeline(root: Path) -> None:
    """Plain `dvc repro` has read the file already, so it is too late to update it."""
    path = root / PIPELINE
    if path.exists() and (text := _text(path)) != shipped_pipeline() and _unfit(_document(text)):
        raise refused("pipeline_file.outdated", file=PIPELINE)


def _set_stage(stages: Any, position: int, name: str, shipped: Any) -> None:
    """Key by key: a comment above the next stage hangs on the last entry of this one."""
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


def _unfit(document: Any) -> list[str]:
    today = _document(shipped_pipeline())["stages"]
    return [name for name in today if not _covers(document["stages"].get(name), today[name])]


def _covers(stage: Any, shipped: Any) -> bool:
    """It may have more inputs and outputs, and a command of its own around ours."""
    own = _meaning(stage)
    if not isinstance(own, dict) or own.get("frozen") or shipped["cmd"] not in str(own.get("cmd")):
        return False
    return bool(own.get("always_changed") or not shipped.get("always_changed")) and all(
        isinstance(own.get(kind), list) and entry in own[kind]
        for kind in _LISTS
        for entry in shipped.get(kind, [])
    )


def _meaning(stage: Any) -> Any:
    if not isinstance(stage, dict):
        return stage
    return {key: value for key, value in stage.items() if key not in _REMARKS}


def _text(path: Path) -> str:
    """With any line ends, since git or an editor may have changed them."""
    try:
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise refused("pipeline_file.unreadable", file=PIPELINE) from None


def _document(text: str) -> Any:
    try:
        document = _editor().load(text)
    except YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise refused(
            "pipeline_file.unreadable", file=PIPELINE, row=mark and mark.line + 1
        ) from None
    if not (isinstance(document, dict) and isinstance(document.get("stages"), dict)):
        raise refused("pipeline_file.unreadable", file=PIPELINE)
    return document


def _dumped(document: Any) -> bytes:
    text = io.StringIO()
    _editor().dump(document, text)
    return text.getvalue().encode("utf-8")


def _editor() -> YAML:
    editor = YAML()
    editor.preserve_quotes = True
    editor.width = 1000
    editor.indent(mapping=2, sequence=4, offset=2)
    return editor

"""A workspace's dvc.yaml after faultbook was upgraded."""

from pathlib import Path

import pytest
from ruamel.yaml import YAML

from faultbook.stages import STAGES
from faultbook.workspace.pipeline_file import (
    require_current_pipeline,
    shipped_pipeline,
    update_pipeline,
)
from tests.driving import contents, refusal_of

OWN = "\n  # ours\n  publish:\n    cmd: copy report\n    deps: [processed/report]\n"


@pytest.fixture
def released(data):
    return (data / "released/0.1.0/workspace/dvc.yaml").read_text("utf-8")


def written(root, text):
    (root / "dvc.yaml").write_bytes(text.encode())
    return root


def stages(path):
    return YAML(typ="safe").load(path)["stages"]


def test_the_checkout_and_the_stage_table_match_the_shipped_file():
    assert (Path(__file__).parents[2] / "dvc.yaml").read_text("utf-8") == shipped_pipeline()
    assert list(stages(shipped_pipeline())) == list(STAGES)


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_file_that_we_shipped_is_replaced(tmp_path, released, line_end):
    root = written(tmp_path, released.replace("\n", line_end))
    assert "faultbook run" in refusal_of(require_current_pipeline, root).remedy
    update_pipeline(root)
    assert contents(root) == {"dvc.yaml": shipped_pipeline().encode()}


def test_the_users_own_stage_and_comment_outlive_the_update(tmp_path, released, capsys):
    update_pipeline(written(tmp_path, released + OWN))
    own = {"publish": {"cmd": "copy report", "deps": ["processed/report"]}}
    assert stages(tmp_path / "dvc.yaml") == stages(shipped_pipeline()) | own
    assert "# ours" in (tmp_path / "dvc.yaml").read_text("utf-8")
    assert (tmp_path / "dvc.old.yaml").read_text("utf-8") == released + OWN
    assert "dvc.old.yaml" in capsys.readouterr().err


def test_an_edited_stage_is_explained_and_the_remedy_works(tmp_path, released):
    edited = released.replace("faultbook stage fit", "nice faultbook stage fit") + OWN
    said = refusal_of(update_pipeline, written(tmp_path, edited))
    assert "needs: fit." in said.message and "dvc.new.yaml" in said.remedy
    assert (tmp_path / "dvc.yaml").read_text("utf-8") == edited
    (tmp_path / "dvc.new.yaml").replace(tmp_path / "dvc.yaml")
    require_current_pipeline(tmp_path)
    assert "publish" in stages(tmp_path / "dvc.yaml")


def test_an_edit_that_keeps_all_that_a_stage_needs_is_left_alone(tmp_path):
    edited = shipped_pipeline().replace("faultbook stage fit", "nice faultbook stage fit") + OWN
    update_pipeline(written(tmp_path, edited))
    assert contents(tmp_path) == {"dvc.yaml": edited.encode()}


@pytest.mark.parametrize("text", ["stages: [", "", "stages: 3"])
def test_a_file_that_is_no_pipeline_is_not_overwritten(tmp_path, text):
    assert "delete it" in refusal_of(update_pipeline, written(tmp_path, text)).remedy
    assert contents(tmp_path) == {"dvc.yaml": text.encode()}

import sys

import pytest

from faultbook.cli import main


@pytest.fixture
def fit(tmp_path, monkeypatch, capsys):
    """Runs the command on a file with this text; gives the exit status, stdout and stderr."""

    def run(text, *words):
        (tmp_path / "книга.csv").write_text(text, encoding="utf-8")
        monkeypatch.chdir(tmp_path)
        monkeypatch.setattr(sys, "argv", ["faultbook", "fit", "книга.csv", *words])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code, *capsys.readouterr()

    return run

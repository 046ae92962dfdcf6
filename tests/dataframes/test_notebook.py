from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parents[2] / "docs" / "from-dataframe.ipynb"
# What the notebook's text says of its results. The logs were drawn with these rates.
CLAIMS = """
true = pd.Series(true_rates)
assert (abs(stations["lambda_per_h"] - true) < 3 * (true / hours) ** 0.5).all()
assert np.allclose(stations["k_a"] + stations["k_h"], 1) and (stations["k_h"] > 0).all()
assert study.chosen == "lognormal" and study.conclusion == "exponential_rejected"
assert to_frame(sweep)["k_h"].is_monotonic_increasing
"""


@pytest.mark.slow
def test_the_notebook_runs_in_a_kernel(tmp_path, monkeypatch):
    for variable in ("IPYTHONDIR", "JUPYTER_DATA_DIR"):  # not the settings of whoever tests
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(CLAIMS))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    nbformat.write(notebook, tmp_path / "executed.ipynb")  # to look at, if the test fails

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    shown = [output.get("data", {}) for output in outputs]
    assert sum("image/png" in data for data in shown) == 3
    assert any("Invented data" in data.get("text/html", "") for data in shown)

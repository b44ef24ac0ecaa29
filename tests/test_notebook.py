"""The tutorial runs in a real kernel, and its results show as pictures and mathematics."""

from pathlib import Path

import nbformat
from IPython.lib.pretty import pretty
from nbclient import NotebookClient

TUTORIAL = Path(__file__).parent.parent / "docs" / "tutorial.ipynb"


def test_the_tutorial_runs_and_shows_its_results(tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path / "ipython"))
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))  # No kernel of the user's.
    notebook = nbformat.read(TUTORIAL, as_version=4)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}).execute()
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    # A display method that fails leaves its traceback among the outputs, and raises nothing.
    assert [x for cell in cells for x in cell.outputs if x.output_type == "error"] == []
    shown = {cell.source.splitlines()[-1]: cell.outputs[-1].get("data") for cell in cells}
    assert "<svg" in shown["truss"]["image/svg+xml"]
    assert r"\begin{cases}" in shown["result"]["text/markdown"]
    assert r"\cos \theta" in shown["result.collapse"]["text/latex"]
    assert "<svg" in shown["sp.to_figure(result, check.solver)"]["image/svg+xml"]
    assert (tmp_path / "out" / "report.html").exists()


def test_a_stage_shows_with_its_range(derived):
    stage = derived("three_bar_truss").stages[0]
    assert r"v &= \frac" in stage._repr_latex_()
    assert r"\text{for } 0 \leq W \leq \frac" in stage._repr_latex_()


def test_a_terminal_shows_the_account(derived):
    assert "Event: middle yields in tension" in pretty(derived("three_bar_truss"))

"""The manual's notebook, cell by cell."""

import nbformat
import pytest

from projects import ROOT


@pytest.mark.slow
def test_the_notebook_finds_the_stiffness_that_it_simulated(tmp_path, monkeypatch):
    notebook = nbformat.read(ROOT / "docs/stiffness.ipynb", as_version=4)
    nbformat.validate(notebook)
    monkeypatch.chdir(tmp_path)
    names = {}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            exec(compile(cell.source, cell.id, "exec"), names)
    assert names["fit"].verdict == "ok"
    assert abs(names["stiffness"] - 1e-4) < 3 * names["error"] < 1e-5
    assert "pN/nm" in names["fit"]._repr_html_()

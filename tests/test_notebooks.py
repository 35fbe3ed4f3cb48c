"""The notebooks run, and the outputs saved in them are those that they give today."""

import copy
import os
import re
from pathlib import Path

import pytest

import smoothint_sym as si

nbclient = pytest.importorskip("nbclient")
nbformat = pytest.importorskip("nbformat")
pytest.importorskip("ipykernel")

NOTEBOOKS = sorted((Path(__file__).parents[1] / "notebooks").glob("*.ipynb"))
RICH = {"text/html", "text/latex", "text/markdown", "image/png"}
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def shown(notebook):
    """Every output. An image's bytes vary with matplotlib, so only its presence counts."""
    return [
        out.get("text") or {kind: kind == "image/png" or data for kind, data in out.data.items()}
        for cell in code_cells(notebook)
        for out in cell.outputs
    ]


@pytest.mark.slow
@each_notebook
def test_the_saved_output_is_current(path, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    saved = nbformat.read(path, as_version=4)
    fresh = copy.deepcopy(saved)
    options = {"timeout": 120, "record_timing": False, "coalesce_streams": True}
    nbclient.execute(fresh, cwd=str(tmp_path), **options)
    if os.environ.get("SMOOTHINT_UPDATE_DOCS"):
        fresh.metadata = saved.metadata
        nbformat.write(fresh, path)
    else:
        assert shown(fresh) == shown(saved), (
            "renew it: SMOOTHINT_UPDATE_DOCS=1 pytest -k is_current"
        )


@each_notebook
def test_it_uses_public_names_and_every_result_displays_richly(path):
    for cell in code_cells(nbformat.read(path, as_version=4)):
        assert set(re.findall(r"\bsi\.(\w+)", cell.source)) <= set(si.__all__)
        assert not re.search(r"\._|smoothint_sym\.", cell.source)
        (output,) = cell.outputs
        assert output.get("name") == "stdout" or RICH & output.data.keys(), cell.source

"""Run a notebook as a reader would, and keep only the outputs that belong in the repository."""

import os
import re
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

ROOT = Path(__file__).parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))

_WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
_METADATA = {
    "kernelspec": {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


def solutions(notebook: NotebookNode) -> list[str]:
    """The code of the exercises' folded solutions."""
    text = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    folds = re.findall(r"<details>.*?</details>", text, re.DOTALL)
    return ["\n".join(re.findall(r"```python\n(.*?)```", fold, re.DOTALL)) for fold in folds]


def execute(path: Path, cache: Path, extra_cells: Sequence[str] = ()) -> NotebookNode:
    """Run every cell, then `extra_cells`, in a fresh kernel and an empty folder."""
    notebook = nbformat.read(path, as_version=4)
    length = len(notebook.cells)
    notebook.cells += map(nbformat.v4.new_code_cell, extra_cells)
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    with tempfile.TemporaryDirectory() as folder:
        client = NotebookClient(notebook, timeout=300, record_timing=False, coalesce_streams=True)
        client.execute(stderr=subprocess.DEVNULL, cwd=folder, env=environment | {"MMLIB_CACHE": str(cache)})
    del notebook.cells[length:]
    return _cleaned(notebook)


def _cleaned(notebook: NotebookNode) -> NotebookNode:
    """Without widget state, which GitHub refuses. A widget's static picture stands in for it."""
    notebook.metadata = nbformat.from_dict(_METADATA)
    for index, cell in enumerate(notebook.cells):
        cell.id, cell.metadata = f"cell-{index}", NotebookNode()
        for output in cell.get("outputs", []):
            output.get("data", {}).pop(_WIDGET_VIEW, None)
    return notebook

"""The committed notebooks and tables against a fresh run. `make outputs` brings them up to date."""

import os
import re
from operator import attrgetter

import nbformat
import pytest

import data_fetch
import mmlib
from data_fetch import cache
from mmlib import paper
from tools.notebooks import NOTEBOOKS, ROOT, execute, solutions

STOCK_NOTEBOOK = ROOT / "notebooks" / "06-the-stock-experiment.ipynb"
STALE = "Run `make outputs` to keep your changes to the notebooks, or `git restore notebooks` to drop them."
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)

# Runs as the kernel starts, so that a notebook which tries an outside host fails.
GUARD = f"""import runpy
_guard = runpy.run_path({str(ROOT / "tests" / "network_guard.py")!r})
_guard["install"]()"""


def printed(notebook):
    """Each cell's outputs, with a picture reduced to the fact that it is there: pixels vary with fonts."""
    return [
        (
            cell.source,
            output.get("text"),
            {k: k == "image/png" or v for k, v in output.get("data", {}).items()},
        )
        for cell in notebook.cells
        for output in cell.get("outputs", [])
    ]


def run(path, monkeypatch, tmp_path):
    startup = tmp_path / "profile_default" / "startup"
    startup.mkdir(parents=True)
    (startup / "guard.py").write_text(GUARD)
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    committed = nbformat.read(path, as_version=4)
    return committed, execute(path, cache.folder(), [*solutions(committed), "assert not _guard['attempts']"])


@each_notebook
def test_a_fresh_run_prints_what_is_committed(path, request, monkeypatch, tmp_path):
    if path == STOCK_NOTEBOOK:
        data_fetch.archive(folder=request.getfixturevalue("stocks_dir"), progress=False)
    committed, fresh = run(path, monkeypatch, tmp_path)
    assert printed(fresh) == printed(committed) or os.environ.get("MMLIB_TEST_ANY_OUTPUT"), STALE


def test_the_stock_notebook_falls_back_to_the_sample_and_says_so(monkeypatch, tmp_path):
    _, fresh = run(STOCK_NOTEBOOK, monkeypatch, tmp_path)
    assert any(text and text.startswith("Using the offline sample") for _, text, _ in printed(fresh))


@each_notebook
def test_a_notebook_is_fit_to_publish(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert len(solutions(notebook)) in (2, 3) and all("assert" in code for code in solutions(notebook))
    leftovers = r'jupyter\.widget|"stderr"|"error"|iopub|/tmp/|/home/|site-packages'
    text = re.sub(r'"image/png": "[^"]*"', "", path.read_text("utf-8"))
    assert not re.search(leftovers, text), STALE


@pytest.mark.parametrize(
    "path", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), *NOTEBOOKS], ids=os.path.basename
)
def test_links_lead_somewhere(path):
    targets = re.findall(r"\]\((?!https?:|#)([\w./-]+)(?:#[\w-]+)?\)", path.read_text("utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_the_paper_map_names_real_things():

    text = (ROOT / "docs" / "paper-map.md").read_text("utf-8")
    tests = "\n".join(file.read_text("utf-8") for file in ROOT.glob("tests/**/test_*.py"))
    names = re.findall(r"`([\w.]+)`", text)
    assert len(names) > 50
    for name in names:
        if name.startswith("test_"):
            assert f"def {name}(" in tests
        else:
            assert attrgetter(name)(mmlib)


def test_the_committed_tables_are_a_fresh_run(stocks_dir, tmp_path):
    paper.reproduce(tmp_path, data_fetch.read_prices(stocks_dir))
    assert sorted(os.listdir(tmp_path)) == sorted(os.listdir(ROOT / "figures"))
    for file in tmp_path.iterdir():
        if file.suffix in (".csv", ".tex", ".md"):
            assert file.read_text("utf-8") == (ROOT / "figures" / file.name).read_text("utf-8"), file.name

"""Regenerate every committed output: the notebooks' outputs, figures/ and the README's screenshot.

They are computed on the paper's 33 stocks: from the folder that MMLIB_TEST_STOCKS names, or else from the
cache that `mmlib fetch archive` fills. Name some notebooks to refresh only those.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import nbformat

import data_fetch
from data_fetch import atomic, cache
from mmlib import paper
from tools.notebooks import NOTEBOOKS, ROOT, execute


def main() -> None:
    """Refresh the outputs, or stop at once if the paper's stocks are not to hand."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path)
    chosen = parser.parse_args().notebooks
    with tempfile.TemporaryDirectory() as scratch:
        if stocks := os.environ.get("MMLIB_TEST_STOCKS"):
            os.environ["MMLIB_CACHE"] = scratch
            data_fetch.archive(folder=stocks, progress=False)
        prices = data_fetch.paper_or_sample()
        if not prices.is_paper_data and (not chosen or any("stock" in path.name for path in chosen)):
            sys.exit("This needs the paper's stocks. Run `mmlib fetch archive`, or set MMLIB_TEST_STOCKS.")
        for path in chosen or NOTEBOOKS:
            start = time.perf_counter()
            atomic.write_bytes(path, f"{nbformat.writes(execute(path, cache.folder()))}\n".encode())
            print(f"{path.name}: {time.perf_counter() - start:.1f} s")
    if not chosen:
        print(paper.reproduce(ROOT / "figures", prices))
        subprocess.run([sys.executable, "-m", "tools.screenshot"], check=True, cwd=ROOT)


if __name__ == "__main__":
    main()

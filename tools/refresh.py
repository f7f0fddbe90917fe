"""Regenerate the committed outputs: `python -m tools.refresh [--stocks DIR] [NOTEBOOK ...]`."""

import argparse
import tempfile
import time
from pathlib import Path

import nbformat

from tools.notebooks import NOTEBOOKS, execute


def main() -> None:
    """Refresh the named notebooks."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as cache:
        for path in options.notebooks or NOTEBOOKS:
            start = time.perf_counter()
            nbformat.write(execute(path, Path(cache)), path)
            print(f"{path.name}: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()

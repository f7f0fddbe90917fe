"""`mmlib lab`: copy the notebooks to a folder of the reader's, and open them in JupyterLab."""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from typing import Any


def add_to(commands: Any) -> None:
    """Add the command to the parser."""
    parser = commands.add_parser(
        "lab",
        help="open the notebooks in JupyterLab",
        description="Copy the notebooks to DIR, keeping any that are already there, and open the first.",
    )
    parser.add_argument(
        "folder", nargs="?", type=Path, default="mmlib-notebooks", metavar="DIR", help="default: %(default)s"
    )
    parser.add_argument("--copy-only", action="store_true", help="do not start JupyterLab")
    parser.add_argument(
        "--no-browser", action="store_true", help="start JupyterLab, but only print its address"
    )
    parser.add_argument("--port", type=int, help="JupyterLab's port")
    parser.set_defaults(run=_lab)


def _lab(options: argparse.Namespace) -> int:
    first = _copy_notebooks(options.folder.expanduser())
    if options.copy_only:
        return 0
    folder = options.folder.expanduser().resolve()
    command = [sys.executable, "-m", "jupyterlab", str(folder / first), f"--ServerApp.root_dir={folder}"]
    # The printed address, too, leads to the first notebook.
    command += [f"--LabApp.default_url=/lab/tree/{first}"]
    command += ["--no-browser"] * options.no_browser
    command += [f"--port={options.port}"] * (options.port is not None)
    command += ["--allow-root"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    if os.name == "posix":
        # Become JupyterLab, so that Ctrl-C reaches it alone and its "shut down?" question works.
        sys.stdout.flush()
        os.execv(sys.executable, command)
    return subprocess.call(command)


def _copy_notebooks(folder: Path) -> str:
    """Copy the notebooks that the folder lacks, and return the name of the first."""
    from data_fetch.atomic import write_bytes

    package = Path(__file__).parents[1]
    home = package / "_notebooks" if (package / "_notebooks").is_dir() else package.parent / "notebooks"
    notebooks = sorted(home.glob("*.ipynb"))
    folder.mkdir(parents=True, exist_ok=True)
    missing = [notebook for notebook in notebooks if not os.path.lexists(folder / notebook.name)]
    for notebook in missing:
        write_bytes(folder / notebook.name, notebook.read_bytes())
    kept = len(notebooks) - len(missing)
    print(f"Notebooks in {folder}: {len(missing)} copied, {kept} already there and left as they are.")
    return notebooks[0].name

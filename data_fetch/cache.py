"""Downloads kept on disk, one file per source and ticker.

An entry is a line of JSON (format version, source, ticker, download date, checksum) and then the data. It
is replaced in one step, so processes can share the folder without locks.
"""

import datetime
import hashlib
import json
import os
import warnings
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

import platformdirs

from data_fetch import atomic

FORMAT_VERSION = 1


class Entry(NamedTuple):
    """What was downloaded, and when."""

    data: bytes
    downloaded: datetime.date


def folder() -> Path:
    """The folder that MMLIB_CACHE names, or else the user's cache folder."""
    return Path(os.environ.get("MMLIB_CACHE") or platformdirs.user_cache_dir("mmlib", False)).expanduser()


def load(source: str, ticker: str) -> Entry | None:
    """The entry, or None if there is none. One that cannot be used gives a warning too."""
    path = _path(source, ticker)
    try:
        line, _, data = path.read_bytes().partition(b"\n")
        header = json.loads(line)
        entry = Entry(data, datetime.date.fromisoformat(header["downloaded"]))
        if header == _header(source, ticker, entry):
            return entry
        problem = "is damaged" if header["version"] == FORMAT_VERSION else "is from a later release"
    except (FileNotFoundError, NotADirectoryError):
        return None
    except (OSError, ValueError, KeyError, TypeError):
        problem = "is damaged"
    warnings.warn(f"The cache entry {path.name} {problem}, so it is not used.", stacklevel=2)
    return None


def store(source: str, ticker: str, data: bytes) -> Entry:
    """Keep today's download. A full or read-only disk gives a warning, and does not lose the prices."""
    entry = Entry(data, datetime.date.today())
    line = json.dumps(_header(source, ticker, entry)).encode()
    try:
        folder().mkdir(parents=True, exist_ok=True)
        atomic.write_bytes(_path(source, ticker), line + b"\n" + data)
    except OSError as error:
        message = (
            f"Prices cannot be kept in {folder()} ({error.strerror}). Set MMLIB_CACHE to another folder."
        )
        warnings.warn(message, stacklevel=2)
    return entry


def _header(source: str, ticker: str, entry: Entry) -> dict[str, object]:
    return {
        "version": FORMAT_VERSION,
        "source": source,
        "ticker": ticker,
        "downloaded": entry.downloaded.isoformat(),
        "sha256": hashlib.sha256(entry.data).hexdigest(),
    }


def _path(source: str, ticker: str) -> Path:
    # Quoting removes separators, and the prefix keeps tickers such as CON from naming a Windows device.
    return folder() / f"{source}-{quote(ticker, safe='')}.prices"

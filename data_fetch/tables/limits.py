"""How large a file may be. The largest of the paper's price files has 1 MB and 15,000 rows."""

from pathlib import Path

from data_fetch.errors import DataError

MAX_BYTES = 100_000_000
MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000


def check_size(size: int, name: str) -> None:
    """Refuse more bytes than the limit."""
    if size > MAX_BYTES:
        raise DataError(f"{name} is larger than the limit of {MAX_BYTES // 10**6} MB.")


def check_shape(rows: int, cells: int, name: str) -> None:
    """Refuse more rows or cells than the limits: a small file can describe a vast table."""
    if rows > MAX_ROWS or cells > MAX_CELLS:
        raise DataError(f"{name} is larger than the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells.")


def read_file(path: Path) -> bytes:
    """Read a file that is within the size limit."""
    try:
        check_size(path.stat().st_size, path.name)
        with path.open("rb") as file:
            # A pipe reports no size, so the read has a bound of its own.
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise DataError(f"Cannot read {path}: {error.strerror}.") from error
    check_size(len(data), path.name)
    return data

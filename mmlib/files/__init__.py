"""Markets in files: CSV and xlsx tables, and versioned JSON."""

import os
import warnings
from pathlib import Path

from data_fetch import DataError, atomic
from data_fetch.tables import check_size, read_file
from mmlib.errors import MarketError
from mmlib.files.json_format import market_from_json, market_to_json
from mmlib.files.table_reader import market_from_table
from mmlib.files.table_writer import market_rows, table_bytes
from mmlib.market import Market

__all__ = ["market_from_bytes", "market_to_json", "read_market", "write_market"]


def read_market(
    path: str | os.PathLike[str],
    *,
    decimal: str | None = None,
    decimals: int | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Market:
    """Read a market from a CSV, xlsx or JSON file.

    A table has a row per trader, and the columns `category`, `parent` (blank for a root), `value` and, if
    you like, `trader`. A category with no traders is one row with a blank value. The options are needed
    only where an error or a warning asks for them.

    Parameters
    ----------
    path
        The file.
    decimal
        The decimal mark, ``"."`` or ``","``, for a file in which ``1,234`` could be read both ways.
    decimals
        Round the values to this many decimals.
    encoding
        The code page of a text file that is not Unicode, such as ``"cp1251"``.
    sheet
        The sheet to read, where a workbook has several markets.

    Raises
    ------
    MarketError
        Naming the file, the row and the cause.

    Examples
    --------
    >>> import tempfile, mmlib
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_market(mmlib.examples.table1(), Path(folder, "market.xlsx"))
    ...     read_market(Path(folder, "market.xlsx")) == mmlib.examples.table1()
    True
    """
    path = Path(path).expanduser()
    try:
        data = read_file(path)
    except DataError as error:
        raise MarketError(str(error)) from None
    return market_from_bytes(
        data, path.name, decimal=decimal, decimals=decimals, encoding=encoding, sheet=sheet
    )


def market_from_bytes(
    data: bytes,
    filename: str,
    *,
    decimal: str | None = None,
    decimals: int | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Market:
    """Read a market from the contents of a file, such as an upload. The options are `read_market`'s.

    Examples
    --------
    >>> data = b"Category;Parent;Value\\nbuyer;;12,5\\nseller;buyer;(4)\\n"
    >>> market_from_bytes(data, "bids.csv").values["seller"].tolist()
    [-4.0]
    """
    market, doubts = _parse(bytes(data), filename, decimal, decimals, encoding, sheet)
    values = [units for units in market.units.values() if len(units)]
    if values and all((units > 0).all() for units in values):
        doubts.append(
            f"Every value in {filename} is positive, so everyone gains from any deal. A cost is a negative "
            "value: a seller whose cost is 4 has the value -4."
        )
    for doubt in doubts:
        warnings.warn(doubt, stacklevel=2)
    return market


def write_market(market: Market, path: str | os.PathLike[str]) -> None:
    """Save a market as .csv, .xlsx or .json, by the extension, so that `read_market` returns an equal one.

    If the write fails, an old file of that name stays as it was. See `read_market` for an example.

    Raises
    ------
    MarketError
        For another extension, or a market that the format cannot hold.
    """
    if not isinstance(market, Market):
        raise MarketError(f"write_market takes a Market and then a path; got {type(market).__name__} first")
    name, suffix = Path(path).name, Path(path).suffix.lower()
    if suffix not in (".csv", ".xlsx", ".json"):
        raise MarketError(f"A market file's name must end in .csv, .xlsx or .json; got {name!r}.")
    data = market_to_json(market).encode() if suffix == ".json" else table_bytes(market_rows(market), name)
    # Reading it back costs little beside finding out later that the only copy is wrong.
    try:
        copy, _ = _parse(data, name)
    except MarketError as error:
        raise MarketError(f"{name} was not written, because it could not be read back. {error}") from None
    if copy != market:
        raise MarketError(f"{name} was not written, because a table would alter a name. Save it as .json.")
    atomic.write_bytes(path, data)


def _parse(
    data: bytes,
    name: str,
    decimal: str | None = None,
    decimals: int | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> tuple[Market, list[str]]:
    """The market, and whatever in the file deserves a warning."""
    try:
        check_size(len(data), name)
        if name.lower().endswith(".json"):
            return market_from_json(data, name, decimals, encoding)
        return market_from_table(data, name, decimal, decimals, encoding, sheet)
    except DataError as error:
        raise MarketError(str(error)) from None

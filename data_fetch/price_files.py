"""Prices from the user's own files."""

import os
from dataclasses import replace
from pathlib import Path

import pandas as pd

from data_fetch.errors import DataError, NoTableError
from data_fetch.history import OHLC, History, clean_history
from data_fetch.paper import is_paper_file
from data_fetch.price_table import HEADINGS, price_rows
from data_fetch.prices import Prices, collect
from data_fetch.tables import find_tables, read_file

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")


def read_prices(
    path: str | os.PathLike[str],
    *,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
) -> Prices:
    """Read daily prices from a CSV, TSV or xlsx file, or from a folder of them.

    A file with one ticker gives it its own name. Several tickers need a ticker column, yfinance's header
    of several rows, or a sheet each. The options are needed only where an error asks for them.

    Parameters
    ----------
    path
        A file or a folder. In a folder, a table without prices is listed in the result's `missing`, and
        files of other kinds are passed over.
    decimal
        ``"."`` or ``","``, for a file in which ``1,234`` could be read both ways.
    date_order
        ``"dmy"``, ``"mdy"`` or ``"ymd"``, for a file in which ``01/02/2019`` could be read both ways.
    encoding
        The code page of a text file that is not Unicode, such as ``"cp1251"``.

    Raises
    ------
    DataError
        If a file is unreadable or ambiguous. The message names the file, the row and the cause.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = Path(folder, "ACME.csv").write_text("Date;Open;High;Low;Close\\n31.10.2019;9,5;11;9;10,25")
    ...     read_prices(folder)["ACME"]
                open  high  low  close
    date
    2019-10-31   9.5  11.0  9.0  10.25
    """
    path = Path(path).expanduser()
    in_folder = path.is_dir()
    found: dict[str, History] = {}
    missing = {}
    for file in _table_files(path) if in_folder else [path]:
        try:
            histories = parse_prices(read_file(file), file.name, decimal, date_order, encoding)
        except NoTableError as error:
            if not in_folder:
                raise
            if file.suffix.lower() != ".txt":
                missing[file.stem] = str(error)
            continue
        for ticker, history in histories:
            if history.frame.empty:
                missing[ticker] = f"{file.name} has no row with all of open, high, low and close."
            else:
                found[ticker] = _joined(ticker, found[ticker], history) if ticker in found else history
    missing = {ticker: why for ticker, why in missing.items() if ticker not in found}
    return collect(found, f"the {'folder' if in_folder else 'file'} {path.resolve().name}", missing)


def parse_prices(
    data: bytes,
    name: str,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
) -> list[tuple[str, History]]:
    """The tickers in one file's bytes. A ticker can come twice, from two sheets."""
    tables = find_tables(data, name, HEADINGS, OHLC, encoding)
    histories = []
    for table in tables:
        default = table.sheet if table.sheet and len(tables) > 1 else Path(name).stem
        for ticker, (rows, dropped) in price_rows(table, default, decimal, date_order).items():
            table.warn_if_guessed([ticker] if ticker != default else [])
            place = table.place if ticker == default else f"{ticker}, in {table.place},"
            history = clean_history(rows, table.place, place, dropped)
            histories.append((ticker, replace(history, is_paper_file=is_paper_file(ticker, data))))
    return histories


def _table_files(folder: Path) -> list[Path]:
    files = [
        file
        for file in sorted(folder.iterdir())
        # macOS leaves ._ files beside the real ones, and Excel ~$ files while a workbook is open.
        if file.suffix.lower() in (*_TABLE_SUFFIXES, ".txt") and file.name[0] not in ".~" and file.is_file()
    ]
    if not files:
        raise DataError(f"The folder {folder} has no CSV, TSV or xlsx file.")
    return files


def _joined(ticker: str, first: History, second: History) -> History:
    """Exports of different years make one history."""
    source = f"{first.source} and {second.source}"
    rows = pd.concat([first.frame, second.frame])
    return clean_history(rows, source, f"{ticker}, in {source},", first.dropped_rows + second.dropped_rows)

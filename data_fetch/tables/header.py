"""Find a table in a file by its header, which also settles the separator and where a title ends."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice

from data_fetch.errors import DataError, NoTableError, quoted
from data_fetch.tables.limits import check_shape, check_size
from data_fetch.tables.table import Headings, Row, Table, match_headings
from data_fetch.tables.text import decode, split_rows
from data_fetch.tables.workbook import read_sheets

_SEPARATORS = ",;\t|"
_ROWS_SEARCHED = 100
_CHARACTERS_SEARCHED = 200_000


def find_tables(
    data: bytes, name: str, headings: Headings, required: Sequence[str], encoding: str | None = None
) -> list[Table]:
    """The table in a text file, or those in a workbook's sheets, whose header has the required columns.

    The content decides whether it is text or a workbook, since extensions are often wrong.

    Examples
    --------
    >>> data = b"My bids\\n\\nWho;Bid (EUR)\\nAnn;4,50\\n"
    >>> (table,) = find_tables(data, "bids.csv", {"name": ["who"], "bid": ["bid"]}, ["name", "bid"])
    >>> table.rows
    [Row(number=4, cells=['Ann', '4,50'])]
    """
    check_size(len(data), name)
    needed = {field: headings[field] for field in required}
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise NoTableError(f"{name} is an old .xls workbook, or has a password. Save it as xlsx or CSV.")
    if not data.startswith(b"PK\x03\x04"):
        return [_text_table(data, name, needed, encoding)]
    sheets = read_sheets(data, name)
    tables = [
        _table(f"{name}, sheet {title!r}" if len(sheets) > 1 else name, rows, start, title)
        for title, rows in sheets.items()
        if (start := _header_index(rows, needed)) is not None
    ]
    if not tables:
        raise _no_header(name, sheets.values(), needed)
    return tables


def _text_table(data: bytes, name: str, needed: Headings, encoding: str | None) -> Table:
    text, guess = decode(data, name, encoding)
    check_shape(max(text.count("\n"), text.count("\r")), max(map(text.count, _SEPARATORS)), name)
    declared = re.match(r'"?sep=(.)"?\s', text)
    trials = []
    for separator in declared[1] if declared else _SEPARATORS:
        trials.append(_first_rows(text, separator))
        if (start := _header_index(trials[-1], needed)) is not None:
            table = _table(name, list(split_rows(text, separator, name)), start, None)
            unfinished = not text.endswith(("\n", "\r"))
            return replace(table, separator=separator, guessed_encoding=guess, ends_in_mid_line=unfinished)
    raise _no_header(name, trials, needed)


def _first_rows(text: str, separator: str) -> list[Row]:
    rows: list[Row] = []
    try:
        rows.extend(islice(split_rows(text[:_CHARACTERS_SEARCHED], separator, ""), _ROWS_SEARCHED))
    except DataError:
        return rows  # Quotes look broken under the wrong separator; the right one reports them later.
    return rows


def _header_index(rows: list[Row], needed: Headings) -> int | None:
    for index, row in enumerate(rows[:_ROWS_SEARCHED]):
        if len(match_headings(row.cells, needed)) == len(needed):
            return index
    return None


def _table(place: str, rows: list[Row], start: int, sheet: str | None) -> Table:
    header = rows[start]
    # The header comes again where exports were pasted one below another.
    body = [row for row in rows[start + 1 :] if row.cells != header.cells]
    table = Table(place, rows[:start], header, body, sheet)
    margin = next(
        i for i in range(len(header.cells)) if any("".join(r.cells[i : i + 1]) for r in rows[start:])
    )
    if not margin:
        return table
    above, (header,), body = (
        [Row(number, cells[margin:] or [""]) for number, cells in part]
        for part in (table.above, [header], body)
    )
    return replace(table, above=above, header=header, rows=body)


def _no_header(name: str, trials: Iterable[list[Row]], needed: Headings) -> NoTableError:
    rows = [row for trial in trials for row in trial[:_ROWS_SEARCHED]]
    if not rows:
        return NoTableError(f"{name} has no rows that can be read.")
    nearest = max(rows, key=lambda row: len(match_headings(row.cells, needed)))
    absent = [field for field in needed if field not in match_headings(nearest.cells, needed)]
    return NoTableError(
        f"{name} needs a header with the columns {', '.join(needed)}. The nearest is row {nearest.number}, "
        f"{quoted(', '.join(nearest.cells))}, which lacks {', '.join(absent)}."
    )

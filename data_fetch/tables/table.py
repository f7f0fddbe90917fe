"""A table of text cells that remembers where each came from, so that errors can give the row."""

import re
import unicodedata
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from data_fetch.errors import DataError, quoted

# For each wanted column, regular expressions for its heading, the best first.
Headings = Mapping[str, Sequence[str]]


class TypedNumber(str):
    """A number that a spreadsheet stored as a number, so that its decimal mark is not in doubt."""


class Row(NamedTuple):
    """Cells, and the row number that the user's editor or spreadsheet shows."""

    number: int
    cells: list[str]


@dataclass(frozen=True)
class Column:
    """The trimmed cells of some rows of one column."""

    place: str
    heading: str
    numbers: Sequence[int]
    cells: Sequence[str]

    def error(self, index: int, cause: str) -> DataError:
        """An error that points at one cell."""
        cell = f"{quoted(self.cells[index])} in column {quoted(self.heading)}"
        return DataError(f"{self.place}, row {self.numbers[index]}: {cell} {cause}")

    def select(self, indices: Sequence[int]) -> "Column":
        """The same column with only the given cells."""
        if len(indices) == len(self.cells):
            return self
        numbers, cells = [self.numbers[i] for i in indices], [self.cells[i] for i in indices]
        return Column(self.place, self.heading, numbers, cells)


@dataclass(frozen=True)
class Table:
    """A header, and the rows around it that are not blank."""

    place: str
    above: list[Row]
    header: Row
    rows: list[Row]
    sheet: str | None = None
    separator: str | None = None
    guessed_encoding: str | None = None
    ends_in_mid_line: bool = False

    def find(self, headings: Headings) -> dict[str, int]:
        """The position of each wanted column that is present."""
        found = match_headings(self.header.cells, headings)
        for field, positions in found.items():
            if len(positions) > 1:
                one, other = (quoted(self.header.cells[position]) for position in positions[:2])
                raise DataError(
                    f"{self.place}, row {self.header.number}: the columns {one} and {other} could both be "
                    f"the {field}. Rename or delete one."
                )
        return {field: positions[0] for field, positions in found.items()}

    def column(self, position: int) -> Column:
        """One column; a row that ends before it has a blank there."""
        cells = [cells[position] if position < len(cells) else "" for _, cells in self.rows]
        if self.sheet is None:
            cells = list(map(str.strip, cells))
        heading = self.header.cells[position].strip() or str(position + 1)
        return Column(self.place, heading, [row.number for row in self.rows], cells)

    def warn_if_guessed(self, names: Iterable[str]) -> None:
        """Warn if the spelling of a name rests on a guess at the file's code page."""
        if self.guessed_encoding and (name := next((name for name in names if not name.isascii()), None)):
            warnings.warn(
                f"{self.place} is not Unicode, and was read as {self.guessed_encoding}. If {quoted(name)} "
                "is misspelt, save the file as UTF-8 or give encoding=.",
                stacklevel=2,
            )

    def check_widths(self, last_used: int) -> None:
        """Refuse a row that a stray separator has shifted, as an unquoted 1,200 does."""
        width = len(self.header.cells)
        if self.separator is None:
            return
        # Some programs end every row but the header with a separator.
        all_alike = len({len(row.cells) for row in self.rows}) == 1
        for number, cells in self.rows:
            if len(cells) > width and "".join(cells[width if all_alike else last_used + 1 :]).strip():
                raise DataError(
                    f"{self.place}, row {number} has {len(cells)} cells, but the header has {width}. "
                    f"Put quotes around any cell that contains {self.separator!r}."
                )


def plain(heading: str) -> str:
    """A heading without case, accents, punctuation or a remark in brackets.

    >>> plain(" Clôture_Price (USD) ")
    'cloture price'
    """
    text = unicodedata.normalize("NFKD", heading[:200]).casefold()
    text = re.sub(r"(?<=\w)\s*[(\[][^)\]]*[)\]]|[\u0300-\u036f]", "", text)
    return " ".join(re.findall(r"[^\W_]+", text))


def match_headings(cells: Sequence[str], headings: Headings) -> dict[str, list[int]]:
    """For each wanted column, the positions that match the best of its patterns that matches at all."""
    names = {position: plain(cell) for position, cell in enumerate(cells) if cell}
    found = {}
    for field, patterns in headings.items():
        for pattern in map(re.compile, patterns):
            if positions := [position for position, name in names.items() if pattern.fullmatch(name)]:
                found[field] = positions
                break
    return found

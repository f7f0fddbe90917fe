"""From a table with a row per trader to a market."""

import math
import re
from collections import Counter
from difflib import get_close_matches
from typing import NamedTuple

from data_fetch.tables import Table, find_tables, parse_numbers
from mmlib.errors import MarketError
from mmlib.files.names import restore
from mmlib.forest import Forest
from mmlib.market import Market

_HEADINGS = {
    "category": ["category|categories|category name"],
    "parent": ["parents?|parent category|parent name"],
    "trader": ["traders?|trader name|trader id", "name|agent|bidder"],
    "value": ["values?", "valuation|bid"],
}
_TOTAL = re.compile(r"(grand )?(total|sum)s?:?", re.IGNORECASE)


class _Line(NamedTuple):
    """One row of the table. A blank cell is None."""

    number: int
    category: str | None
    parent: str | None
    trader: str | None
    value: float | None


def market_from_table(
    data: bytes, name: str, decimal: str | None, decimals: int | None, encoding: str | None, sheet: str | None
) -> tuple[Market, list[str]]:
    """The market in a CSV or xlsx file, and whatever in it deserves a warning."""
    table = _choose(
        find_tables(data, name, _HEADINGS, ["category", "parent", "value"], encoding), name, sheet
    )
    lines = _lines(table, decimal)
    table.warn_if_guessed(text for line in lines for text in (line.category, line.trader) if text)
    remarks = _remarks(table, lines)
    groups: dict[str, list[_Line]] = {}
    for line in lines:
        if line.number in remarks:
            continue
        if line.category is None:
            raise _error(table, line, "the category is blank. Every row needs one")
        groups.setdefault(line.category, []).append(line)
    if not groups:
        raise MarketError(f"{table.place} has no rows below its header.")
    forest = _forest(table, groups)
    doubts = [f"{table.place}, row {n} was taken for {kind}, and left out." for n, kind in remarks.items()]
    return _market(table, forest, groups, decimals), doubts + _strays(table, forest, groups)


def _error(table: Table, line: _Line, cause: str) -> MarketError:
    return MarketError(f"{table.place}, row {line.number}: {cause}.")


def _choose(tables: list[Table], name: str, sheet: str | None) -> Table:
    chosen = [table for table in tables if sheet is None or table.sheet == sheet]
    if len(chosen) == 1:
        return chosen[0]
    if tables[0].sheet is None:
        raise MarketError(f"{name} is not a workbook, so it has no sheet {sheet!r}.")
    titles = ", ".join(repr(table.sheet) for table in tables)
    raise MarketError(f"The sheets of {name} that hold a market are {titles}. Choose one with sheet=.")


def _lines(table: Table, decimal: str | None) -> list[_Line]:
    found = table.find(_HEADINGS)
    table.check_widths(max(found.values()))
    column = table.column(found["value"])
    filled = [index for index, cell in enumerate(column.cells) if cell]
    (numbers,) = parse_numbers([column.select(filled)], table.separator, decimal)
    values = dict(zip(filled, map(float, numbers), strict=True))
    categories, parents, traders = (
        [restore(cell) if cell else None for cell in table.column(found[field]).cells]
        if field in found
        else [None] * len(table.rows)
        for field in ("category", "parent", "trader")
    )
    lines = map(_Line, column.numbers, categories, parents, traders, map(values.get, range(len(table.rows))))
    return [line for line in lines if line[1:] != (None,) * 4]


def _remarks(table: Table, lines: list[_Line]) -> dict[int, str]:
    """Comments, and the notes and total below the table, which would otherwise become categories."""
    uses = Counter(line.category for line in lines) + Counter(line.parent for line in lines)
    alone = {
        line.number
        for line in lines
        if line.parent is None and (not line.category or uses[line.category] == 1)
    }
    empty = {line.number for line in lines if line.number in alone and line.value is None}
    remarks = {
        row.number: "a comment" for row in table.rows if row.number in empty and row.cells[0][:1] == "#"
    }
    end = len(lines)
    while end and lines[end - 1].number in empty:
        end -= 1
    if end > 2 and lines[end - 1].number in alone and _is_total(lines[end - 1], lines[: end - 1]):
        remarks[lines[end - 1].number] = "a total"
    # A blank row sets notes apart from an empty category that happens to come last.
    apart = [i for i in range(max(end, 1), len(lines)) if lines[i].number > lines[i - 1].number + 1]
    return {line.number: "a note" for line in (lines[apart[0] :] if apart else [])} | remarks


def _is_total(line: _Line, above: list[_Line]) -> bool:
    total = sum(other.value or 0 for other in above)
    labelled = _TOTAL.fullmatch(line.category or line.trader or "total")
    return bool(labelled) and math.isclose(line.value or 0, total, abs_tol=1e-9)


def _forest(table: Table, groups: dict[str, list[_Line]]) -> Forest:
    parents: dict[str, str | None] = {}
    for category, lines in groups.items():
        first, *others = [line for line in lines if line.parent is not None] or lines[:1]
        for line in others:
            if line.parent != first.parent:
                both = f"{line.parent!r} here, but {first.parent!r} in row {first.number}"
                raise _error(table, line, f"the parent of {category!r} is {both}")
        if first.parent is not None and first.parent not in groups:
            advice = "A root's parent is blank, and a category with no traders needs a row with a blank value"
            raise _error(table, first, f"the parent {first.parent!r} is not a category. {advice}")
        parents[category] = first.parent
    try:
        return Forest(parents)
    except MarketError as error:
        blamed = next((g for g in groups if repr(g) in str(error)), next(reversed(groups)))
        raise _error(table, groups[blamed][0], str(error)) from None


def _market(table: Table, forest: Forest, groups: dict[str, list[_Line]], decimals: int | None) -> Market:
    traders = {category: _traders(table, lines) for category, lines in groups.items()}
    values = {g: {name: line.value for name, line in lines.items()} for g, lines in traders.items()}
    try:
        return Market(forest, values, decimals)
    except MarketError as error:
        for category, lines in traders.items():
            for name, line in lines.items():
                if str(error).startswith(f"category {category!r}, trader {name!r}:"):
                    raise _error(table, line, str(error)) from None
        raise


def _traders(table: Table, lines: list[_Line]) -> dict[str | int, _Line]:
    """Each trader's row, by name or, where that is blank, by position."""
    if len(lines) == 1 and lines[0].value is None and lines[0].trader is None:
        return {}
    traders: dict[str | int, _Line] = {}
    seen: dict[str, int] = {}
    for position, line in enumerate(lines):
        if line.value is None:
            raise _error(table, line, f"the value of this trader of {line.category!r} is blank")
        name = position if line.trader is None else line.trader
        if (earlier := seen.setdefault(str(name), line.number)) != line.number:
            raise _error(table, line, f"{line.category!r} has a trader {name!r} in row {earlier} already")
        traders[name] = line
    return traders


def _strays(table: Table, forest: Forest, groups: dict[str, list[_Line]]) -> list[str]:
    """A misspelt category with a blank parent is a legal market, but hardly the one that was meant."""
    lone = [g for g in forest.roots if not forest.children[g]]
    if len(lone) == len(forest.roots):
        return []
    joined = [g for g in forest.categories if forest.parents[g] or forest.children[g]][:100]
    return [
        f"{table.place}, row {groups[g][0].number}: {g!r} has no parent and no children, so it is a recipe "
        "by itself. Is it a misspelt category, or a total?"
        for g in lone[:100]
        if _TOTAL.fullmatch(g)
        or get_close_matches(g.casefold()[:100], [o.casefold()[:100] for o in joined], 1, 0.8)
    ]

"""From a table with a row per trader to a market."""

from data_fetch.tables import Table, find_tables, parse_numbers
from mmlib.errors import MarketError
from mmlib.files.lines import Line, find_remarks, find_slips
from mmlib.files.names import restore
from mmlib.forest import Forest
from mmlib.market import Market

_HEADINGS = {
    "category": ["category|categories|category name"],
    "parent": ["parents?|parent category|parent name"],
    "trader": ["traders?|trader name|trader id", "name|agent|bidder"],
    "value": ["values?", "valuation|bid"],
}


def market_from_table(
    data: bytes, name: str, decimal: str | None, decimals: int | None, encoding: str | None, sheet: str | None
) -> tuple[Market, list[str]]:
    """The market in a CSV or xlsx file, and whatever in it deserves a warning."""
    table = _choose(
        find_tables(data, name, _HEADINGS, ["category", "parent", "value"], encoding), name, sheet
    )
    lines = _lines(table, decimal)
    table.warn_if_guessed(text for line in lines for text in (line.category, line.trader) if text)
    remarks = find_remarks(table, lines)
    groups: dict[str, list[Line]] = {}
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
    return _market(table, forest, groups, decimals), doubts + find_slips(table, forest, groups)


def _error(table: Table, line: Line, cause: str) -> MarketError:
    return MarketError(f"{table.place}, row {line.number}: {cause}.")


def _choose(tables: list[Table], name: str, sheet: str | None) -> Table:
    chosen = [table for table in tables if sheet is None or table.sheet == sheet]
    if len(chosen) == 1:
        return chosen[0]
    if tables[0].sheet is None:
        raise MarketError(f"{name} is not a workbook, so it has no sheet {sheet!r}.")
    titles = ", ".join(repr(table.sheet) for table in tables)
    raise MarketError(f"The sheets of {name} that hold a market are {titles}. Choose one with sheet=.")


def _lines(table: Table, decimal: str | None) -> list[Line]:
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
    lines = map(Line, column.numbers, categories, parents, traders, map(values.get, range(len(table.rows))))
    return [line for line in lines if line[1:] != (None,) * 4]


def _forest(table: Table, groups: dict[str, list[Line]]) -> Forest:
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


def _market(table: Table, forest: Forest, groups: dict[str, list[Line]], decimals: int | None) -> Market:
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


def _traders(table: Table, lines: list[Line]) -> dict[str | int, Line]:
    """Each trader's row, by name or, where that is blank, by position."""
    if len(lines) == 1 and lines[0].value is None and lines[0].trader is None:
        return {}
    traders: dict[str | int, Line] = {}
    seen: dict[str, int] = {}
    for position, line in enumerate(lines):
        if line.value is None:
            raise _error(table, line, f"the value of this trader of {line.category!r} is blank")
        name = position if line.trader is None else line.trader
        if (earlier := seen.setdefault(str(name), line.number)) != line.number:
            raise _error(table, line, f"{line.category!r} has a trader {name!r} in row {earlier} already")
        traders[name] = line
    return traders

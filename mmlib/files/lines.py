"""Rows of a market table that are legal, but that their writer hardly meant as traders or categories."""

import math
import re
from collections import Counter
from difflib import get_close_matches
from itertools import pairwise
from typing import NamedTuple
from unicodedata import normalize

from data_fetch.tables import Table
from mmlib.forest import Forest

_TOTAL = re.compile(r"(grand )?(total|sum)s?:?", re.IGNORECASE)
# Comparing every name with every other is affordable only for the sizes that people type.
_MOST_COMPARED = 100


class Line(NamedTuple):
    """One row of a market table. A blank cell is None."""

    number: int
    category: str | None
    parent: str | None
    trader: str | None
    value: float | None


def find_remarks(table: Table, lines: list[Line]) -> dict[int, str]:
    """Row number -> kind, for comments and for the total and notes below the table."""
    uses = Counter(line.category for line in lines) + Counter(line.parent for line in lines)
    alone = [line.parent is None and (line.category is None or uses[line.category] == 1) for line in lines]
    empty = {line.number for line, lone in zip(lines, alone, strict=True) if lone and line.value is None}
    cells = {row.number: row.cells for row in table.rows if row.number in empty}
    remarks = {number: "a comment" for number in cells if cells[number][0].startswith("#")}
    end = len(lines)
    while end > 1 and lines[end - 1].number in empty:
        end -= 1
    if end and alone[end - 1] and _is_total(lines[end - 1], lines[: end - 1]):
        remarks[lines[end - 1].number] = "a total"
    # A blank row before it, or a line with no separator, tells a note from an empty category that comes last.
    apart = False
    for above, line in pairwise(lines[end - 1 :]):
        spanned = 1 + sum(text.count("\n") for text in (above.category, above.parent, above.trader) if text)
        unsplit = table.separator is not None and len(cells[line.number]) == 1
        if apart := apart or unsplit or line.number > above.number + spanned:
            remarks.setdefault(line.number, "a note")
    return remarks


def _is_total(line: Line, above: list[Line]) -> bool:
    labelled = _TOTAL.fullmatch(line.category or line.trader or "total")
    values = [other.value for other in above if other.value]
    adds_up = len(values) > 1 and math.isclose(line.value or 0, sum(values), abs_tol=1e-9)
    return bool(labelled) and adds_up


def find_slips(table: Table, forest: Forest, groups: dict[str, list[Line]]) -> list[str]:
    """Warnings for categories that look like a misspelling of another, or like a total or a note."""
    slips = {}
    spellings: dict[str, str] = {}
    for category in groups:
        first = spellings.setdefault(" ".join(normalize("NFKC", category).casefold().split()), category)
        if first != category and len(category) > 1:
            slips[category] = f"and {first!r} are read as two categories. Spell them alike if they are one."
    lone = [g for g in forest.roots if not forest.children[g]]
    joined = [g[:100] for g in forest.categories if forest.parents[g] or forest.children[g]][:_MOST_COMPARED]
    for category in lone[:_MOST_COMPARED] if joined else []:
        if _TOTAL.match(category) or ":" in category or get_close_matches(category[:100], joined, 1, 0.8):
            doubt = "has no parent and no children, so it is a recipe by itself. Is that meant?"
            slips.setdefault(category, doubt)
    return [f"{table.place}, row {groups[g][0].number}: {g!r} {slip}" for g, slip in slips.items()]

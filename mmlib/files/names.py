"""Names in table cells: none may become a formula, and none may change on the way back.

A name at risk gets an apostrophe before it, as in spreadsheets, and one after it if trimming would alter it.
"""

import re

# Formulas, comments and spaces at either end; and whatever looks like one of those already protected.
_AT_RISK = re.compile(r"^'*(?:[-=+@#\s]|\Z)|\s'*\Z")


def protect(name: str) -> str:
    """The cell for a name.

    >>> protect("=1+1"), protect("O'Neil"), protect("two ")
    ("'=1+1", "O'Neil", "'two '")
    """
    if not _AT_RISK.search(name):
        return name
    return f"'{name}'" if re.search(r"(?:^|[\s'])\Z", name) else f"'{name}"


def restore(cell: str) -> str:
    """The name in a cell."""
    if not cell.startswith("'"):
        return cell
    return next((name for name in (cell[1:], cell[1:-1]) if protect(name) == cell), cell)

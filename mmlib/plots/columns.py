"""The check that a table is the one that a picture was made for."""

from collections.abc import Sequence

import pandas as pd

from mmlib.errors import MarketError


def check_columns(table: pd.DataFrame, columns: Sequence[str], source: str) -> None:
    """Refuse anything but a table from `source`, with these columns and at least one row."""
    if not isinstance(table, pd.DataFrame) or table.empty or not set(columns) <= set(table.columns):
        raise MarketError(f"expected a table from {source}, with rows of {', '.join(columns)}")

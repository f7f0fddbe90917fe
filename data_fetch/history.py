"""One ticker's prices, and the rules that every source's rows go through."""

import datetime
from dataclasses import dataclass

import numpy as np
import pandas as pd

from data_fetch.errors import DataError

OHLC = ["open", "high", "low", "close"]
TICKER = r"[A-Z0-9^][A-Z0-9.^=&_-]{0,31}"


@dataclass(frozen=True, eq=False)
class History:
    """Daily prices in date order, where they came from, and how many rows were unusable."""

    frame: pd.DataFrame
    source: str
    dropped_rows: int = 0
    is_paper_file: bool = False


def clean_history(rows: pd.DataFrame, source: str, place: str, dropped_rows: int = 0) -> History:
    """Sort rows indexed by date, and drop those that are incomplete or repeat another exactly."""
    frame = rows[OHLC].astype(float).set_axis(pd.DatetimeIndex(rows.index, name="date").as_unit("ns"))
    frame = frame[np.isfinite(frame.to_numpy()).all(axis=1)].sort_index(kind="stable")
    if frame.index.has_duplicates:
        frame = frame[~frame.reset_index().duplicated().to_numpy()]
    if frame.index.has_duplicates:
        day = frame.index[frame.index.duplicated()][0]
        raise DataError(
            f"{place} has different prices for the same day, {day:%Y-%m-%d}. Prices must be daily, "
            "and a file with several tickers needs a ticker column."
        )
    return History(frame, source, dropped_rows + len(rows) - len(frame))


def between(rows: pd.DataFrame, start: datetime.date | None, end: datetime.date) -> pd.DataFrame:
    """The rows from `start` to `end`, both included."""
    days = rows.index.date
    return rows[(days >= (start or datetime.date.min)) & (days <= end)]

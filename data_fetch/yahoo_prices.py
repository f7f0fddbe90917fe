"""Prices from Yahoo Finance, as they stood on the last day asked for."""

import datetime
import io
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import pandas as pd

from data_fetch import authors, cache, download
from data_fetch.errors import DataError
from data_fetch.history import OHLC, History, between, clean_history
from data_fetch.paper import CHECKSUMS, LAST_DAY
from data_fetch.prices import Prices, collect
from data_fetch.yahoo_client import whole_history

Day = str | datetime.date
_DELISTED = "Yahoo has no such ticker. It may be delisted, renamed or misspelt."
_EMPTY = "Yahoo knows this ticker, but its history is empty."


def yahoo(
    tickers: str | Iterable[str] | None = None,
    start: Day | None = None,
    end: Day | None = None,
    *,
    refresh: bool = False,
    progress: download.Progress = True,
    session: Any = None,
) -> Prices:
    """Download daily prices through yfinance, or take them from the cache.

    Splits after `end` are undone, so prices are those that a download on that day would have given. One of
    the paper's tickers that Yahoo no longer serves comes from the authors' archive, and `notes` says so.

    Parameters
    ----------
    tickers
        A list, or a string such as ``"MSFT BRK-B"``; by default the paper's 33.
    start, end
        The first and the last day, both included, as dates or ``"YYYY-MM-DD"``. With neither, the paper's
        period: everything up to 2020-09-04. With only `start`, everything from then until today.
    refresh
        Download again even what the cache has.
    progress
        Whether to show a bar, or a function to call with (tickers done, total, current ticker).
    session
        A curl_cffi session for yfinance to use, for example one with a proxy.

    Raises
    ------
    DataError
        If no ticker could be had. When only some fail, the result's `missing` names them.

    Examples
    --------
    >>> yahoo("MSFT BRK-B", start="2020-01-01", end="2015-12-31")
    Traceback (most recent call last):
    data_fetch.errors.DataError: The start, 2020-01-01, is after the end, 2015-12-31.
    """
    names = download.check_tickers(tickers)
    first, last = _period(start, end)
    entries, missing, notes = _entries(names, last, refresh, progress, session)
    histories = {}
    for ticker, entry in entries.items():
        try:
            histories[ticker] = _as_it_stood(entry, first, last)
        except DataError as error:
            missing[ticker] = str(error)

    gone = [t for t in entries if t in CHECKSUMS and t in missing and (first or LAST_DAY) <= LAST_DAY]
    archived, failures = authors.fetch_histories(gone, progress)
    missing |= {t: f"{missing[t]} The authors' archive failed too: {why}" for t, why in failures.items()}
    filled = {t: cut for t, whole in archived.items() if not (cut := _cut(whole, first, last)).frame.empty}
    if filled:
        notes.append(f"{', '.join(filled)}: not on Yahoo, so taken from {authors.NAME}, as of {LAST_DAY}.")
    origin = f"Yahoo Finance and {authors.NAME}" if filled else "Yahoo Finance"
    return collect(
        histories | filled, origin, {t: why for t, why in missing.items() if t not in filled}, notes
    )


def _period(start: Day | None, end: Day | None) -> tuple[datetime.date | None, datetime.date]:
    first = None if start is None else _day(start, "start")
    last = _day(end, "end") if end is not None else datetime.date.today() if first else LAST_DAY
    if first and first > last:
        raise DataError(f"The start, {first}, is after the end, {last}.")
    return first, last


def _day(day: Day, role: str) -> datetime.date:
    try:
        return datetime.datetime.fromisoformat(str(day).strip()).date()
    except ValueError:
        raise DataError(f"The {role} must be a date such as 2020-09-04, not {day!r}.") from None


def _entries(
    tickers: list[str], last: datetime.date, refresh: bool, progress: download.Progress, session: Any
) -> tuple[dict[str, cache.Entry], dict[str, str], list[str]]:
    """Each ticker's whole history, the reasons for failures, and notes on old copies used in their place."""
    kept = {ticker: entry for ticker in tickers if (entry := cache.load("yahoo", ticker))}
    wanted = [t for t in tickers if refresh or t not in kept or not _is_current(t, kept[t], last)]
    usable = {ticker for ticker, entry in kept.items() if _has_rows(entry)}

    def fetch(ticker: str) -> cache.Entry:
        rows = whole_history(ticker, session)
        if ticker in usable and (rows is None or rows.empty):  # The cache now has the only copy.
            raise download.DownloadError(_DELISTED if rows is None else _EMPTY)
        return cache.store("yahoo", ticker, b"" if rows is None else rows.to_csv(index_label="date").encode())

    fetched, failures = download.download_each(wanted, fetch, progress)
    notes = [
        f"{t}: the copy from {kept[t].downloaded} is used. {why}"
        for t, why in failures.items()
        if t in usable
    ]
    missing = {ticker: why for ticker, why in failures.items() if ticker not in kept}
    return kept | fetched, missing, notes


def _has_rows(entry: cache.Entry) -> bool:
    """An entry with no data records "no such ticker", and one with only a header "no prices"."""
    return entry.data.count(b"\n") > 1


def _is_current(ticker: str, entry: cache.Entry, last: datetime.date) -> bool:
    """An entry without rows holds for a day, unless the archive stands in for it."""
    covers = last < entry.downloaded and (_has_rows(entry) or ticker in CHECKSUMS)
    return covers or entry.downloaded >= datetime.date.today()


def _as_it_stood(entry: cache.Entry, first: datetime.date | None, last: datetime.date) -> History:
    if not _has_rows(entry):
        raise DataError(_EMPTY if entry.data else _DELISTED)
    whole = pd.read_csv(io.BytesIO(entry.data), index_col=0, parse_dates=True)
    later_splits = whole["split"][(whole.index.date > last) & (whole["split"] > 0)]
    rows = between(whole, first, last)[OHLC] * later_splits.prod()
    history = clean_history(rows, f"Yahoo Finance, fetched {entry.downloaded}", "Yahoo's reply")
    if history.frame.empty:
        raise DataError(
            f"Yahoo has no prices {f'from {first} ' if first else 'up '}to {last}. "
            f"Its history runs from {whole.index[0]:%Y-%m-%d} to {whole.index[-1]:%Y-%m-%d}."
        )
    return history


def _cut(history: History, first: datetime.date | None, last: datetime.date) -> History:
    frame = between(history.frame, first, last)
    return replace(history, frame=frame, is_paper_file=len(frame) == len(history.frame))

"""One request through yfinance, with its failures told apart. All use of its internals is here."""

import logging
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd

from data_fetch import download
from data_fetch.history import OHLC

_COLUMNS = [*OHLC, "split"]

# curl's codes for a connection that was made and then broke.
_BROKEN_CONNECTION = (16, 18, 52, 55, 56, 92)
# yfinance has one session and one configuration for the whole process.
_LOCK = threading.Lock()


def whole_history(ticker: str, session: Any) -> pd.DataFrame | None:
    """Every day's prices and splits, in today's shares; None if Yahoo does not have the ticker."""
    import yfinance

    with _LOCK, download.quiet(logging.getLogger("yfinance")), _watched(session) as statuses:
        try:
            # An end date would hide the later splits, and auto_adjust would fold dividends into the prices.
            rows = yfinance.Ticker(ticker).history(
                period="max", auto_adjust=False, keepna=True, timeout=download.TIMEOUT
            )
        # On a reply that it does not expect, yfinance raises whatever its parsing runs into.
        except Exception as error:
            if failure := _explain(error, statuses[-1] if statuses else None):
                raise failure from error
            empty = statuses[-1:] == [200] and isinstance(error, yfinance.exceptions.YFPricesMissingError)
            return pd.DataFrame(columns=_COLUMNS) if empty else None
    rows = rows.rename(columns=str.lower).rename(columns={"stock splits": "split"})
    # The index is midnight at the exchange, and the day there is the one that counts.
    return rows.reindex(columns=_COLUMNS).set_axis(pd.DatetimeIndex(rows.index).tz_localize(None).normalize())


@contextmanager
def _watched(session: Any) -> Iterator[list[int]]:
    """Make yfinance raise its errors, and note the HTTP status of each reply about prices.

    Without the status, a server error with a JSON body looks just like a delisted ticker.
    """
    import yfinance
    from yfinance.data import YfData

    client = YfData()
    statuses: list[int] = []

    def get(url: str, *args: Any, **kwargs: Any) -> Any:
        reply = YfData.get(client, url, *args, **kwargs)
        if "/chart/" in url:
            statuses.append(reply.status_code)
        return reply

    own_session, hidden = client._session, yfinance.config.debug.hide_exceptions
    client._set_session(session)
    client.get, yfinance.config.debug.hide_exceptions = get, False
    # A remembered error reply would answer a retry in Yahoo's place.
    client.cache_get.cache_clear()
    try:
        yield statuses
    finally:
        del client.get
        client._set_session(own_session)
        yfinance.config.debug.hide_exceptions = hidden
        # The text of an error page can be kept as the crumb, which later requests would then send.
        if statuses[-1:] != [200] or session is not None:
            client._crumb = client._cookie = None


def _explain(error: Exception, status: int | None) -> download.DownloadError | None:
    """The failure behind an exception, or None if Yahoo simply has no prices to give."""
    from yfinance import exceptions

    kinds = {kind.__name__ for kind in type(error).__mro__}  # curl_cffi and requests use the same names.
    if status == 404:
        return None
    if isinstance(error, exceptions.YFRateLimitError) or status == 429:
        return download.RateLimitError("Yahoo is limiting the rate of requests. Try again in a few minutes.")
    if status is not None and status >= 400:
        kind = download.ServerError if status >= 500 or status in (401, 403) else download.DownloadError
        return kind(f"Yahoo answered with the error HTTP {status}.")
    if isinstance(error, exceptions.YFTickerMissingError):
        return None
    if kinds & {"Timeout", "TimeoutError"} and not re.search("connect|resolv", str(error), re.IGNORECASE):
        return download.NoAnswerError("Yahoo did not answer in time.")
    unreachable = kinds & {"ConnectionError", "ProxyError", "Timeout"}
    if unreachable and getattr(error, "code", None) not in _BROKEN_CONNECTION:
        return download.OfflineError("Yahoo cannot be reached. Is this computer offline?")
    return download.ServerError(f"Yahoo's reply was not a price history ({type(error).__name__}).")

"""A session that answers the real yfinance from invented prices, with no network."""

import json
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import pandas as pd
import yfinance
from curl_cffi import requests
from yfinance import base, cache, data

CLEAN = Path(__file__).parents[1] / "data" / "price-files" / "clean.csv"
CLOSES = {"2020-09-02": 10.0, "2020-09-03": 11.0, "2020-09-04": 12.0, "2020-09-08": 13.0, "2022-06-06": 14.0}


@contextmanager
def fresh_yfinance(folder):
    """yfinance keeps its session, time zones and cookies for the whole process, and on disk."""
    before = cache._TzDBManager.get_location()
    yfinance.set_tz_cache_location(str(folder))
    with (
        patch.dict(data.SingletonMeta._instances, clear=True),
        patch.object(cache._TzCacheManager, "_tz_cache", None),
        patch.object(cache._CookieCacheManager, "_Cookie_cache", None),
        patch.object(base, "_tz_info_fetch_ctr", 0),
    ):
        yield
    yfinance.set_tz_cache_location(before)


class StandInYahoo(requests.Session):
    def __init__(self):
        super().__init__()
        self.charts = {}
        self.asked = []
        self.crumbs = []
        self.outage = None
        # For each ticker, replies (status, text) or exceptions that come before the true ones.
        self.faults = defaultdict(list)

    def add(self, ticker, closes=CLOSES, splits=None, zone="America/New_York"):
        def stamp(day):
            return int(pd.Timestamp(f"{day} 09:30", tz=zone).timestamp())

        def shifted(by):
            return [None if close is None else close + by for close in closes.values()]

        quote = {"open": shifted(-0.5), "high": shifted(1), "low": shifted(-1), "close": shifted(0)}
        events = {
            str(stamp(day)): {"date": stamp(day), "numerator": new, "denominator": old}
            for day, (new, old) in (splits or {}).items()
        }
        self.charts[ticker] = {
            "meta": {
                "currency": "USD",
                "instrumentType": "EQUITY",
                "exchangeTimezoneName": zone,
                "validRanges": ["1d", "max"],
            },
            "timestamp": list(map(stamp, closes)),
            "indicators": {
                "quote": [quote | {"volume": [100] * len(closes)}],
                "adjclose": [{"adjclose": shifted(-3)}],
            },
            "events": {"splits": events} if events else {},
        }

    def request(self, method, url, params=None, **_):
        ticker = url.partition("/chart/")[2]
        if ticker:
            self.asked.append(ticker)
            self.crumbs.append(params.get("crumb"))
        answer = self.outage or (
            self.faults[ticker].pop(0) if self.faults[ticker] else self._answer(url, ticker)
        )
        if isinstance(answer, BaseException):
            raise answer
        reply = requests.Response()
        reply.url, reply.status_code, reply.content = url, answer[0], answer[1].encode()
        reply.ok = reply.status_code < 400
        return reply

    def _answer(self, url, ticker):
        if "getcrumb" in url:
            return 200, "crumb"
        if ticker in self.charts:
            return 200, json.dumps({"chart": {"error": None, "result": [self.charts[ticker]]}})
        return 404, chart_error("Not Found")


def chart_error(code):
    return json.dumps({"chart": {"result": None, "error": {"code": code, "description": code}}})

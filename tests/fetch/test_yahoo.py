"""The real yfinance, against a stand-in session."""

import datetime
import os
from pathlib import Path

import pytest
import yfinance
from curl_cffi.requests import exceptions
from yfinance.data import YfData

from data_fetch import PAPER_TICKERS, DataError, yahoo
from tests.fetch.stand_in import chart_error

LIMITED = (429, "Too Many Requests")
OFFLINE = exceptions.DNSError("Could not resolve host", 6)


def closes(prices, ticker):
    return prices[ticker]["close"].tolist()


def backdate(ticker, day):
    path = Path(os.environ["MMLIB_CACHE"], f"yahoo-{ticker}.prices")
    path.write_bytes(path.read_bytes().replace(str(datetime.date.today()).encode(), day.encode(), 1))


def test_later_splits_are_undone_and_dividends_are_not_folded_in(session):
    session.add("ACME", splits={"2020-09-04": (2, 1), "2020-09-08": (1, 4), "2022-06-06": (20, 1)})
    prices = yahoo("acme", session=session)
    assert prices["ACME"].loc["2020-09-04"].tolist() == [57.5, 65, 55, 60]
    assert closes(prices, "ACME") == [50, 55, 60]
    assert closes(yahoo("ACME", "2020-09-03", "2020-09-08", session=session), "ACME") == [220, 240, 260]
    assert closes(yahoo("ACME", datetime.date(2020, 9, 8), session=session), "ACME") == [13, 14]
    assert prices.sources == {"ACME": f"Yahoo Finance, fetched {datetime.date.today()}"}


def test_the_day_is_the_exchanges_and_incomplete_rows_are_counted(session):
    session.add("AIR.NZ", {"2020-09-02": 5.0, "2020-09-03": None, "2020-09-04": 6.0}, zone="Pacific/Auckland")
    prices = yahoo("AIR.NZ", session=session)
    assert prices["AIR.NZ"].index.day.tolist() == [2, 4]
    assert prices.quality().loc["AIR.NZ", "dropped_rows"] == 1


@pytest.mark.parametrize(
    "faults",
    [
        [LIMITED] * 2,
        [(500, "<html>Oops</html>")] * 2,
        [(500, chart_error("Internal Server Error"))] * 2,
        [(200, "<html>Will be right back</html>")],
        [exceptions.Timeout("Operation timed out after 18000 milliseconds", 28)],
        [exceptions.ConnectionError("Connection reset by peer", 56)],
    ],
)
def test_a_passing_fault_is_retried(session, pauses, faults):
    session.add("ACME")
    session.faults["ACME"] = list(faults)
    assert closes(yahoo("ACME", session=session), "ACME") == [10, 11, 12]
    assert len(pauses) == 1


def test_a_lasting_rate_limit_backs_off_then_stops_asking(session, pauses):
    session.add("ONE")
    session.faults["TWO"] = [LIMITED] * 99
    prices = yahoo("ONE TWO THREE", session=session)
    assert list(prices) == ["ONE"]
    assert list(prices.missing) == ["THREE", "TWO"]
    assert "limiting the rate" in prices.missing["THREE"]
    assert pauses == [2, 4, 8]
    assert "THREE" not in session.asked


def test_an_error_page_is_not_kept_as_the_crumb(session, monkeypatch):
    session.add("ACME")
    session.outage = LIMITED
    monkeypatch.setattr("data_fetch.download.sleep", lambda _: setattr(session, "outage", None))
    yahoo("ACME", session=session)
    assert session.crumbs[-1] == "crumb"


def test_a_server_that_is_down_is_given_up_after_three_tickers(session):
    session.outage = (503, "<html>down</html>")
    with pytest.raises(DataError, match="HTTP 503"):
        yahoo(session=session)
    assert set(session.asked) == set(PAPER_TICKERS[:3])


@pytest.mark.parametrize("outage", [OFFLINE, exceptions.Timeout("Connection timed out after 3001 ms", 28)])
def test_offline_fails_once_for_all_tickers(session, pauses, outage):
    session.outage = outage
    with pytest.raises(DataError, match="offline"):
        yahoo(session=session)
    assert (session.asked, pauses) == (["A"], [])


def test_delisted_and_empty_are_told_apart_and_lose_nothing(session, pauses):
    session.add("ACME")
    session.add("NEW", {"2022-06-06": 1.0})
    prices = yahoo("GONE1 GONE2 GONE3 NEW ACME", session=session)
    assert list(prices) == ["ACME"]
    assert all("delisted" in prices.missing[f"GONE{i}"] for i in (1, 2, 3))
    assert prices.missing["NEW"].startswith(
        "Yahoo has no prices up to 2020-09-04. Its history runs from 2022"
    )
    assert prices.label == "ACME from Yahoo Finance (2020), with 4 missing"
    assert "Missing GONE1, GONE2, GONE3: Yahoo has no such ticker" in repr(prices)
    assert pauses == []


@pytest.mark.parametrize("quote", [{}, {field: [] for field in ("open", "high", "low", "close", "volume")}])
def test_a_known_ticker_with_no_rows(session, quote):
    session.add("ACME", {})
    session.charts["ACME"]["indicators"]["quote"] = [quote]
    with pytest.raises(DataError, match="history is empty"):
        yahoo("ACME", session=session)


def test_the_archive_fills_in_and_a_second_run_asks_nobody(session, server):
    for ticker in set(PAPER_TICKERS) - {"SHLO", "X"}:
        session.add(ticker)
    session.add("X", {"2022-06-06": 1.0})  # Another company has taken the ticker.
    prices = yahoo(session=session)
    assert (len(prices), prices.missing, prices.is_paper_data) == (33, {}, False)
    assert prices.notes == ("SHLO, X: not on Yahoo, so taken from the authors' archive, as of 2020-09-04.",)
    assert prices.sources["X"].startswith("the authors' archive")
    backdate("SHLO", "2024-01-01")
    session.asked.clear()
    assert yahoo(session=session) == prices
    assert closes(yahoo("X", "2019-11-01", "2019-11-04", session=session), "X") == [1230, 1226.5]
    assert (session.asked, server.asked) == ([], ["SHLO", "X"])


def test_a_failed_fill_in_gives_both_reasons(session, server):
    server.faults["X"] = [404]
    with pytest.raises(DataError, match=r"delisted.*archive failed too.*404"):
        yahoo("X", session=session)


def test_an_interrupted_download_resumes(session):
    session.add("ONE")
    session.add("TWO")
    session.faults["TWO"] = [KeyboardInterrupt()]
    with pytest.raises(KeyboardInterrupt):
        yahoo("ONE TWO", session=session)
    session.asked.clear()
    calls = []
    assert list(yahoo("ONE TWO", session=session, progress=lambda *call: calls.append(call))) == [
        "ONE",
        "TWO",
    ]
    assert set(session.asked) == {"TWO"}
    assert calls == [(0, 1, "TWO"), (1, 1, "")]


def test_an_old_copy_is_renewed_or_else_used_with_a_note(session):
    session.add("ACME", {"2020-09-02": 10.0})
    yahoo("ACME", session=session)
    backdate("ACME", "2021-01-01")
    session.add("ACME")
    assert closes(yahoo("ACME", session=session), "ACME") == [10]
    session.outage = OFFLINE
    assert "the copy from 2021-01-01 is used" in yahoo("ACME", "2020-01-01", session=session).notes[0]
    session.outage = None
    assert closes(yahoo("ACME", "2020-01-01", session=session), "ACME") == [10, 11, 12, 13, 14]


def test_a_refresh_keeps_the_copy_of_a_ticker_since_delisted(session):
    session.add("ACME")
    before = yahoo("ACME", session=session)
    session.charts.clear()
    assert "delisted" in yahoo("ACME", refresh=True, session=session).notes[0]
    assert yahoo("ACME", session=session) == before


def test_awkward_tickers(session):
    tickers = ["BRK-B", "CON", "EURUSD=X", "M&M.NS", "NA", "^GSPC"]
    for ticker in tickers:
        session.add(ticker)
    assert list(yahoo(tickers, session=session)) == tickers
    session.outage = OFFLINE
    assert list(yahoo(tickers, session=session)) == tickers


@pytest.mark.parametrize("tickers", ["../x", "/etc/x", "A/B", "..", "C:\\x", "", [], [7], 7, "A" * 99])
def test_bad_tickers_are_refused_before_any_request(session, tickers):
    with pytest.raises(DataError, match="ticker"):
        yahoo(tickers, session=session)
    assert session.asked == []


@pytest.mark.parametrize("start", ["01/02/2019", "2019-02-30", 2019, ""])
def test_bad_dates_are_refused(session, start):
    with pytest.raises(DataError, match="start must be a date"):
        yahoo("ACME", start, session=session)


def test_yfinance_is_left_as_it_was(session):
    session.add("ACME")
    own = YfData()._session
    yahoo("ACME", session=session)
    assert YfData()._session is own
    assert "get" not in vars(YfData())
    assert yfinance.config.debug.hide_exceptions is True

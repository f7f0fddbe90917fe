"""Daily stock prices from Yahoo Finance, the paper's authors, your own files, or an offline sample."""

from data_fetch.authors import archive
from data_fetch.errors import DataError
from data_fetch.offline import paper_or_sample, sample
from data_fetch.paper import PAPER_TICKERS
from data_fetch.price_files import read_prices
from data_fetch.prices import Prices
from data_fetch.yahoo_prices import yahoo

__all__ = [
    "PAPER_TICKERS",
    "DataError",
    "Prices",
    "archive",
    "paper_or_sample",
    "read_prices",
    "sample",
    "yahoo",
]

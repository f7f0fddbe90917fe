"""Tables as people and spreadsheets save them. Price files and market files are both read through this."""

from data_fetch.tables.dates import parse_dates
from data_fetch.tables.header import find_tables
from data_fetch.tables.limits import check_size, read_file
from data_fetch.tables.numbers import parse_numbers
from data_fetch.tables.table import Column, Row, Table
from data_fetch.tables.text import decode

__all__ = [
    "Column",
    "Row",
    "Table",
    "check_size",
    "decode",
    "find_tables",
    "parse_dates",
    "parse_numbers",
    "read_file",
]

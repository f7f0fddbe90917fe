"""Read a column of dates, deciding the order of day and month for the whole column at once."""

import contextlib
import datetime
import re
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from data_fetch.errors import DataError
from data_fetch.tables.table import Column, plain

_ORDERS = ("dmy", "mdy", "ymd")
# English, German, French and Spanish; any start of a name that fits one month alone will do.
_MONTHS = [
    "january januar janvier enero",
    "february februar fevrier febrero",
    "march marz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
]
_TIME = re.compile(
    r"(?:T|,?\s+(?:at\s+)?)\d{1,2}:\d\d.*|(?<=\d{8})[T ]\d{6}.*|(?<=-\d\d)(?:Z|[-+]\d\d:\d\d)$"
)
_FILLER = re.compile(
    r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*|(?<=\d)(?:st|nd|rd|th)\b|\b(?:of|de)\b|[年月日]"
)
_ZONED_TIME = re.compile(r"[T ](?P<hour>\d\d):[03]0:00(?:\.0+)? ?(?:(?P<utc>Z|UTC|\+00:?00)|[-+]\d\d:?\d\d)$")
_ISO_COLUMN = re.compile(r"(?:[12][0-9]{3}-[0-9]{2}-[0-9]{2}\n)*+")

Fields = tuple[str, ...]


def parse_dates(column: Column, order: str | None = None) -> NDArray[np.datetime64]:
    """The calendar day that each cell names, as written unless it is a midnight told in another time zone.

    Examples
    --------
    >>> parse_dates(Column("prices.csv", "Date", [2, 3], ["01/11/2019", "13/11/2019"])).astype(str).tolist()
    ['2019-11-01', '2019-11-13']
    """
    if order not in (None, *_ORDERS):
        raise DataError(f"date_order must be 'dmy', 'mdy' or 'ymd', not {order!r}.")
    if _ISO_COLUMN.fullmatch("\n".join([*column.cells, ""])):
        with contextlib.suppress(ValueError):  # The slow way finds the row of a 30 February.
            return np.array(column.cells, dtype="datetime64[D]")
    known = {cell: _fields(cell) for cell in set(column.cells)}
    fields = [known[cell] for cell in column.cells]
    _check_not_half_converted(column, fields)
    readings = {
        each: [_date(parts, each) for parts in fields] for each in ([order] if order else _orders(fields))
    }
    complete = {each: days for each, days in readings.items() if None not in days}
    if not complete:
        index = max(days.index(None) for days in readings.values())
        alone = any(_date(fields[index], each) for each in _ORDERS)
        expected = f"in the order {order}" if order else "in the order of the rows above it"
        raise column.error(index, f"is not a date {expected}." if alone else "is not a date.")
    _check_agreement(column, complete)
    return _restore_midnights(np.array(next(iter(complete.values())), dtype="datetime64[D]"), column)


def _restore_midnights(days: NDArray[np.datetime64], column: Column) -> NDArray[np.datetime64]:
    """Monday's midnight in Frankfurt is Sunday evening in UTC, and the prices are Monday's."""
    stamps = [_ZONED_TIME.search(cell) for cell in column.cells]
    hours = np.array([int(stamp["hour"]) if stamp else -1 for stamp in stamps])
    if set(hours) == {0, 23}:  # The offset changes for summer time on other days than the exchange's.
        return days + (hours == 23)
    late = (hours >= 11) & np.array([bool(stamp and stamp["utc"]) for stamp in stamps])
    if np.is_busday(days[late], "Sun").any() and not np.is_busday(days[late], "Fri Sat").any():
        return days + late
    return days


def _check_not_half_converted(column: Column, fields: list[Fields]) -> None:
    """A spreadsheet that expects the other order swaps the dates that it can, and leaves the rest as text."""
    digits = {i: parts for i, parts in enumerate(fields) if len(parts) == 3 and "".join(parts).isdecimal()}
    converted = [int(parts[2]) for parts in digits.values() if len(parts[0]) == 4]
    left = {i: max(int(parts[0]), int(parts[1])) for i, parts in digits.items() if len(parts[0]) < 4}
    if converted and left and max(converted) <= 12 < min(left.values()):
        cause = "is spelt unlike the other dates, in which a spreadsheet may have swapped day and month."
        raise column.error(next(iter(left)), f"{cause} Use the original file.")


def _check_agreement(column: Column, readings: dict[str, list[datetime.date | None]]) -> None:
    for index, days in enumerate(zip(*readings.values(), strict=True)):
        if len(set(days)) > 1:
            ways = [f"{day} (date_order={order!r})" for order, day in zip(readings, days, strict=True)]
            raise column.error(index, f"could be {' or '.join(ways)}. Say which.")


def _fields(cell: str) -> Fields:
    """The numbers and words of a date, in the order written."""
    text = _TIME.sub("", cell[:100]).strip("'=\"")
    if re.fullmatch(r"[12][0-9]{7}", text):
        return text[:4], text[4:6], text[6:]
    if re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text):  # Days as a spreadsheet counts them.
        return _iso_fields(datetime.date(1899, 12, 30), float(text))
    if re.fullmatch(r"[0-9]{9,10}|[0-9]{12,13}", text):  # Unix time, in seconds or milliseconds.
        return _iso_fields(datetime.date(1970, 1, 1), int(text) / (86_400 if len(text) < 12 else 86_400_000))
    return tuple(re.findall(r"\d+|[^\W\d]+", _FILLER.sub(" ", plain(text))))


def _iso_fields(origin: datetime.date, days: float) -> Fields:
    return tuple((origin + datetime.timedelta(int(days))).isoformat().split("-"))


def _orders(fields: list[Fields]) -> list[str]:
    """19-11-04 may begin with its year only if that field changes less often than the last one."""
    whole = [parts for parts in fields if len(parts) == 3]
    first, last = (sum(a[i] != b[i] for a, b in pairwise(whole)) for i in (0, 2))
    return list(_ORDERS if first < last else _ORDERS[:2])


def _date(fields: Fields, order: str) -> datetime.date | None:
    if len(fields) != 3:
        return None
    if len(fields[0]) == 4 and fields[0].isdigit():
        order = "ymd"
    elif fields[0].isalpha():
        order = "mdy"
    elif fields[1].isalpha() and order == "mdy":
        order = "dmy"
    year, month, day = (fields[order.index(letter)] for letter in "ymd")
    try:
        return datetime.date(_year(year), _month(month), int(day))
    except (ValueError, OverflowError):
        return None


def _year(text: str) -> int:
    if len(text) == 2:  # Prices lie in the past.
        now = datetime.date.today().year
        return now - (now - int(text)) % 100
    return int(text) if len(text) == 4 and text[0] in "12" else 0


def _month(text: str) -> int:
    if text.isdigit():
        return int(text)
    fits = [number for number, names in enumerate(_MONTHS, start=1) if f" {text}" in f" {names}"]
    return fits[0] if len(fits) == 1 and len(text) >= 3 else 0

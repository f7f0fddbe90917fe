"""A market (Section 2.1): a forest, and the traders of each category with their values."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from numbers import Integral, Real
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mmlib.display import Shown, Table, counted, number
from mmlib.errors import MarketError, whole_number
from mmlib.forest import Forest
from mmlib.money import MAX_DECIMALS, MAX_UNITS, Integers, decimals_needed, from_units, to_units

Names = Sequence[str | int]

MAX_TRADERS = 10**9  # so that a position fits in 32 bits


class Market(Shown):
    """Traders with values, in the categories of a forest.

    Parameters
    ----------
    forest
        The categories and recipes.
    values
        For each category, a list or array of values, or a dict or Series keyed by trader name. A value
        is what the trader gains from a deal, so a cost is negative.
    decimals
        Round the values to this many decimals. By default they are taken exactly as they are written.

    Attributes
    ----------
    traders
        Each category's trader names. Unnamed traders go by their position: ``range(n)``.
    units
        Each category's values as whole numbers of ``10 ** -decimals``.

    Raises
    ------
    MarketError
        For an unknown or missing category, a repeated name, or a value that is not a finite number.

    Examples
    --------
    >>> forest = Forest({"buyer": None, "seller": "buyer"})
    >>> market = Market(forest, {"buyer": {"Ada": 12.5, "Bo": 9}, "seller": [-4]})
    >>> market.traders["buyer"], market.values["buyer"].tolist()
    (('Ada', 'Bo'), [12.5, 9.0])
    """

    def __init__(self, forest: Forest, values: Mapping[str, Any], decimals: int | None = None) -> None:
        check_categories(forest, values)
        columns = {g: _Column(g, values[g]) for g in forest.categories}
        if sum(len(column.names) for column in columns.values()) > MAX_TRADERS:
            raise MarketError(f"a market can have at most {MAX_TRADERS:,} traders")
        if decimals is None:
            decimals = max(column.decimals() for column in columns.values())
        self.decimals = whole_number("decimals", decimals)
        if self.decimals > MAX_DECIMALS:
            raise MarketError(f"decimals can be at most {MAX_DECIMALS}; got {decimals}")
        self.forest = forest
        self.traders = MappingProxyType({g: column.names for g, column in columns.items()})
        self.units = MappingProxyType({g: column.units(self.decimals) for g, column in columns.items()})

    @cached_property
    def values(self) -> Mapping[str, NDArray[Any]]:
        """Each category's values, in the order given."""
        values = {g: from_units(units, self.decimals) for g, units in self.units.items()}
        for array in values.values():
            array.flags.writeable = False
        return MappingProxyType(values)

    def to_frame(self) -> pd.DataFrame:
        """A row for each trader: category, trader, value."""
        return trader_table(self, {g: np.arange(len(units)) for g, units in self.units.items()})

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Market)
            and self.forest == other.forest
            and all(np.array_equal(self.values[g], other.values[g]) for g in self.units)
            and all(_same_names(self.traders[g], other.traders[g]) for g in self.units)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return Market, (self.forest, named_values(self), self.decimals)

    def _summary(self) -> tuple[str, pd.DataFrame]:
        rows = [
            (g, self.forest.parents[g] or "", len(v), ", ".join(map(number, v[:10].tolist())) + more)
            for g, v in self.values.items()
            for more in [", ..." * (len(v) > 10)]
        ]
        traders = counted(sum(map(len, self.units.values())), "trader")
        headline = f"A market of {traders}, with {counted(len(self.forest.leaves), 'recipe')}"
        return headline, pd.DataFrame(rows, columns=["category", "parent", "traders", "values"])


def checked_market(market: Market) -> Market:
    """Refuse anything but a Market."""
    if not isinstance(market, Market):
        raise MarketError(f"expected a Market, as in Market(forest, values); got {type(market).__name__}")
    return market


def check_categories(forest: Forest, given: Mapping[str, Any]) -> None:
    """Refuse a mapping unless its keys are exactly the forest's categories."""
    if not isinstance(forest, Forest):
        raise MarketError(
            f"expected a Forest, such as Forest({{'buyer': None}}); got {type(forest).__name__}"
        )
    if not isinstance(given, Mapping):
        raise MarketError(f"expected a mapping with an entry for each category; got {type(given).__name__}")
    if given.keys() == forest.parents.keys():
        return
    for category in given:
        if category not in forest.parents:
            raise MarketError(f"unknown category {category!r}; the forest has {forest.categories[:20]}")
    for category in forest.categories:
        if category not in given:
            raise MarketError(f"category {category!r} is missing")


def named_values(market: Market) -> dict[str, pd.Series]:
    """Each category's values by trader name, in a form that `Market` takes back."""
    return {g: pd.Series(market.values[g], names) for g, names in market.traders.items()}


def trader_table(market: Market, chosen: Mapping[str, Integers], order: Integers | None = None) -> Table:
    """Category, trader and value of the traders at the chosen positions, rearranged by `order`."""

    def column(parts: Iterable[NDArray[Any]]) -> NDArray[Any]:
        joined = np.concatenate(list(parts))
        return joined if order is None else joined[order]

    def names(category: str) -> NDArray[Any]:
        traders, positions = market.traders[category], chosen[category]
        return positions.astype(int) if isinstance(traders, range) else np.array(traders, object)[positions]

    category = pd.Index(list(chosen)).take(column(np.full(len(p), i) for i, p in enumerate(chosen.values())))
    value = column(from_units(market.units[g][positions], market.decimals) for g, positions in chosen.items())
    return Table({"category": category, "trader": column(map(names, chosen)), "value": value}, copy=False)


def _same_names(ours: Names, theirs: Names) -> bool:
    # Compared as text, because a spreadsheet cannot tell the name 7 from the name "7".
    return ours == theirs or list(map(str, ours)) == list(map(str, theirs))


class _Column:
    """One category's traders as the user gave them, checked."""

    def __init__(self, category: str, given: Any) -> None:
        self.category = category
        if isinstance(given, str | bytes | set) or not isinstance(given, Iterable):
            raise MarketError(f"category {category!r} needs a list of values; got {given!r}")
        keys = None
        if isinstance(given, pd.Series):
            keys, given = given.index, given.to_numpy()
        elif isinstance(given, Mapping):
            keys, given = given.keys(), given.values()
        if isinstance(given, np.ndarray | pd.DataFrame) and given.ndim != 1:
            raise MarketError(f"category {category!r} needs a flat list of values; got shape {given.shape}")
        given = given if type(given) is np.ndarray else list(given)
        self.names: Names = range(len(given)) if keys is None else self._checked_names(keys)
        self.amounts = self._checked_amounts(given)

    def _checked_names(self, keys: Any) -> Names:
        if isinstance(keys, pd.RangeIndex) and keys.equals(pd.RangeIndex(len(keys))):
            return range(len(keys))
        names = tuple(int(key) if isinstance(key, Integral) else str(key) for key in keys)
        texts = pd.Index(map(str, names))
        if texts.has_duplicates:
            raise MarketError(
                f"category {self.category!r} has two traders named {texts[texts.duplicated()][0]!r}"
            )
        return range(len(names)) if names == tuple(range(len(names))) else names

    def _checked_amounts(self, given: Any) -> NDArray[Any]:
        if not (isinstance(given, np.ndarray) and (given.dtype.kind in "iu" or given.dtype == float)):
            kinds = set(map(type, given))
            wrong = {kind for kind in kinds if kind is bool or not issubclass(kind, Real | Decimal)}
            if wrong:
                raise self._error([type(value) in wrong for value in given], given, "is not a number")
            if kinds & {np.float16, np.float32}:  # through text, so that a single-precision 12.1 stays 12.1
                given = [float(str(v)) if isinstance(v, np.floating) else v for v in given]
            try:
                given = np.array(given, float)
            except OverflowError:
                raise self._error([abs(v) > MAX_UNITS for v in given], given, "is too large") from None
        if given.dtype.kind == "f" and not np.isfinite(given).all():
            raise self._error(~np.isfinite(given), given, "is not a finite number")
        return given

    def decimals(self) -> int:
        if self.amounts.dtype.kind != "f":
            return 0
        needed = decimals_needed(self.amounts.clip(-MAX_UNITS, MAX_UNITS))
        if needed.min(initial=0) < 0:
            advice = "has no short decimal form; round it, or pass decimals=, such as decimals=2"
            raise self._error(needed < 0, self.amounts, advice)
        return int(needed.max(initial=0))

    def units(self, decimals: int) -> Integers:
        limit = MAX_UNITS // 10**decimals
        if len(self.amounts) and max(-float(self.amounts.min()), float(self.amounts.max())) > limit:
            problem = f"is too large: with decimals={decimals} the limit is {limit:,}"
            raise self._error(np.abs(self.amounts.astype(float)) > limit, self.amounts, problem)
        return to_units(self.amounts, decimals)

    def _error(self, faulty: Any, values: Any, problem: str) -> MarketError:
        position = int(np.argmax(faulty))
        value = values[position].item() if isinstance(values[position], np.generic) else values[position]
        return MarketError(
            f"category {self.category!r}, trader {self.names[position]!r}: the value {value!r:.40} {problem}"
        )

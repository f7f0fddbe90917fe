"""What any mechanism decides, and what that is worth to the traders and to the auctioneer."""

import math
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from numbers import Integral, Real
from types import MappingProxyType
from typing import Any

import numpy as np
import pandas as pd

from mmlib.display import Shown, counted, number, price_table
from mmlib.errors import MarketError, whole_number
from mmlib.lottery import draw_lottery, lottery_chances
from mmlib.market import Market, check_categories, checked_market
from mmlib.money import Integers, exact_sum
from mmlib.trade import Trade


class Result(Shown):
    """A price for each category, and how many of its best traders survive. A lottery evens the counts.

    Parameters
    ----------
    market
        The market, with the values as they were reported.
    prices
        What a trader of each category pays for a deal. A category that does not trade may have None.
    counts
        How many traders of each category survive: those with the highest values, and of equals the later.
    seed
        Fixes the lottery, which is Algorithm 4.

    Attributes
    ----------
    prices, exact_prices
        As plain numbers and as fractions; None for every category that does not trade.
    chances
        The chance that a survivor of each category trades.
    num_deals
        The number of deals. The lottery does not change it.

    Examples
    --------
    >>> from mmlib.examples import two_sided
    >>> result = Result(two_sided(), {"buyer": 13, "seller": -10.5}, {"buyer": 3, "seller": 4})
    >>> result.num_deals, result.expected_gft, result.surplus
    (3, 32.5, 7.5)
    """

    def __init__(
        self, market: Market, prices: Mapping[str, Any], counts: Mapping[str, int], seed: int = 0
    ) -> None:
        forest = checked_market(market).forest
        check_categories(forest, prices)
        check_categories(forest, counts)
        self.market, self.seed = market, whole_number("seed", seed)
        self.counts = MappingProxyType({g: _checked_count(market, g, counts[g]) for g in forest.categories})
        self.chances = MappingProxyType(lottery_chances(forest, self.counts))
        self.exact_prices = MappingProxyType(
            {g: exact(f"the price of {g!r}", prices[g]) if self.chances[g] else None for g in self.counts}
        )
        self.num_deals = int(sum(self.chances[root] * self.counts[root] for root in forest.roots))

    @property
    def prices(self) -> dict[str, float | None]:
        return {g: None if price is None else plain(price) for g, price in self.exact_prices.items()}

    @cached_property
    def positions(self) -> Mapping[str, Integers]:
        """The survivors of each category, by their places in its list."""
        ranked = {g: np.argsort(units, kind="stable")[::-1] for g, units in self.market.units.items()}
        return MappingProxyType({g: np.sort(ranked[g][:count]) for g, count in self.counts.items()})

    @cached_property
    def exact_expected_gft(self) -> Fraction:
        """The mean gain from trade over the lottery, as a fraction."""
        totals = {g: exact_sum([units[self.positions[g]]]) for g, units in self.market.units.items()}
        return Fraction(sum(self.chances[g] * total for g, total in totals.items()), 10**self.market.decimals)

    @property
    def expected_gft(self) -> float:
        """The mean gain from trade over the lottery: computed, not sampled."""
        return plain(self.exact_expected_gft)

    @property
    def surplus(self) -> float:
        """What the auctioneer keeps, on average over the lottery. A deficit is negative."""
        return plain(self._surplus)

    @property
    def traders_gain(self) -> float:
        """The traders' expected utilities added up: the gain from trade less the surplus."""
        return plain(self.exact_expected_gft - self._surplus)

    @property
    def traders_share(self) -> float | None:
        """`traders_gain` as a part of the expected gain from trade: above 1 in deficit, None with no gain."""
        return self.traders_gain / self.expected_gft if self.expected_gft else None

    @property
    def deals(self) -> pd.DataFrame:
        """The deals drawn with this `seed`, a row for each trader: deal, category, trader, value, price."""
        table = Trade(self.market, draw_lottery(self.market.forest, self.positions, self.seed)).deals
        paid = {g: price for g, price in self.prices.items() if price is not None}
        return table.assign(price=table["category"].map(paid))

    @cached_property
    def _surplus(self) -> Fraction:
        paid = (self.chances[g] * self.counts[g] * price for g, price in self.exact_prices.items() if price)
        return sum(paid, Fraction(0))

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (self.market, dict(self.exact_prices), dict(self.counts), self.seed)

    def _summary(self) -> tuple[str, pd.DataFrame]:
        gain, traders, surplus = map(rounded, (self.expected_gft, self.traders_gain, self.surplus))
        headline = (
            f"{counted(self.num_deals, 'deal')}. Expected gain from trade: {gain}, "
            f"of which {traders} to the traders and {surplus} to the auctioneer"
        )
        return headline, price_table(self.prices, self.counts, self.chances)


Mechanism = Callable[[Market], Result]


def run(mechanism: Mechanism, market: Market) -> Result:
    """Call a mechanism, which may be a reader's own, and make sure that it returned a `Result`."""
    result = mechanism(market) if callable(mechanism) else mechanism
    if not callable(mechanism) or not isinstance(result, Result):
        raise MarketError(
            "a mechanism is a function from a Market to a baselines.Result, such as "
            f"baselines.ascending_auction; got {type(result).__name__}"
        )
    return result


def exact(name: str, amount: Any) -> Fraction:
    """An amount as it is written: 0.1 is a tenth."""
    if isinstance(amount, bool) or not isinstance(amount, Real | Decimal) or not math.isfinite(amount):
        raise MarketError(f"{name} must be a finite number; got {amount!r}")
    return Fraction(str(amount) if isinstance(amount, Integral | Fraction | Decimal) else f"{amount:.15g}")


def plain(amount: Fraction) -> float:
    """A fraction as an int if it is whole, and otherwise as the nearest float."""
    return int(amount) if amount.denominator == 1 else float(amount)


def rounded(amount: float | Fraction) -> str:
    """An average in plain digits, to six decimals at most."""
    return number(round(plain(amount) if isinstance(amount, Fraction) else amount, 6))


def _checked_count(market: Market, category: str, count: int) -> int:
    count, traders = whole_number(f"the count of {category!r}", count), len(market.units[category])
    if count > traders:
        raise MarketError(
            f"category {category!r} has {counted(traders, 'trader')}, so {count} cannot survive"
        )
    return count

"""Algorithm 2, the ascending-price auction: its outcome. `mmlib.trace` walks through it step by step."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from mmlib.closed_form import HUGE, climb, deal_counts, find_stop
from mmlib.display import Shown, average, counted, number, price_table
from mmlib.errors import whole_number
from mmlib.lottery import draw_lottery, lottery_chances
from mmlib.market import Market, checked_market, trader_table
from mmlib.money import Integers, exact_sum, from_units
from mmlib.trade import Trade


class _Survivors(NamedTuple):
    """What is left of one category at the stop, in units."""

    number: int
    lowest: int
    total: int


@dataclass(frozen=True, eq=False, repr=False)
class Outcome(Shown):
    """The result of `run_auction`.

    Attributes
    ----------
    prices
        What a trader of each category pays for a deal; a negative price is received. None for a price
        that still contains V, whose category does not trade.
    num_deals
        The number of deals, k'. The lottery does not change it.
    best_case_gft
        The gain from trade if the lottery happens to drop the lowest values: the paper's "GFT" column.
    """

    market: Market
    seed: int
    prices: Mapping[str, float | None]
    num_deals: int
    best_case_gft: float
    _left: Mapping[str, _Survivors]

    @property
    def counts(self) -> dict[str, int]:
        """How many traders of each category are still in at the stop (m_g)."""
        return {g: left.number for g, left in self._left.items()}

    @cached_property
    def chances(self) -> Mapping[str, Fraction]:
        """The chance that a survivor of each category trades."""
        return lottery_chances(self.market.forest, self.counts)

    @property
    def exact_expected_gft(self) -> Fraction:
        """The mean gain from trade over the lottery, as a fraction."""
        total = sum(self.chances[g] * left.total for g, left in self._left.items())
        return Fraction(total, 10**self.market.decimals)

    @property
    def expected_gft(self) -> float:
        """The mean gain from trade over the lottery: computed, not sampled."""
        return float(self.exact_expected_gft)

    @property
    def survivors(self) -> pd.DataFrame:
        """A row for each trader who is still in at the stop: category, trader, value, chance."""
        table = trader_table(self.market, self._positions())
        table["chance"] = np.repeat([float(c) for c in self.chances.values()], list(self.counts.values()))
        return table

    @cached_property
    def trade(self) -> Trade:
        """The deals that the lottery draws with this `seed`."""
        return Trade(self.market, draw_lottery(self.market.forest, self._positions(), self.seed), self.prices)

    def _positions(self) -> dict[str, Integers]:
        positions = {}
        for category, (count, lowest, _) in self._left.items():
            values = self.market.units[category]
            stays = values >= lowest
            # Of traders with equal values, those listed first are asked first, and leave first.
            stays[np.flatnonzero(values == lowest)[: np.count_nonzero(stays) - count]] = False
            positions[category] = np.flatnonzero(stays)
        return positions

    def _summary(self) -> tuple[str, pd.DataFrame]:
        expected, best = average(self.expected_gft, self.market.decimals), number(self.best_case_gft)
        deals = counted(self.num_deals, "deal")
        headline = f"{deals}. Gain from trade: {expected} expected, {best} in the best case"
        return headline, price_table(self.prices, self.counts, self.chances)


def run_auction(market: Market, seed: int | None = 0) -> Outcome:
    """Run the ascending-price auction with truthful traders.

    Parameters
    ----------
    market
        Any market.
    seed
        Fixes the lottery, and nothing else. None takes a fresh seed, which the outcome records.

    Examples
    --------
    >>> from mmlib.examples import table1
    >>> outcome = run_auction(table1())
    >>> outcome.prices
    {'buyer': 7, 'seller': -7, 'A-producer': -3, 'B-producer': -4}
    >>> outcome.num_deals, outcome.expected_gft, outcome.best_case_gft
    (3, 28.75, 33)
    """
    checked_market(market)
    seed = int(np.random.default_rng().integers(2**32)) if seed is None else whole_number("seed", seed)
    forest, decimals = market.forest, market.decimals
    ladders = climb(forest, {g: units[None] for g, units in market.units.items()})
    counts, final_prices = find_stop(forest, ladders)
    deals = deal_counts(forest, counts)
    prices, left, best_case = {}, {}, 0
    for category in forest.categories:
        price = int(final_prices[category][0])
        prices[category] = from_units(price, decimals) if abs(price) < HUGE // 2 else None
        ranked = ladders[category].values[0, : counts[category][0]]
        total = exact_sum([ranked])
        left[category] = _Survivors(len(ranked), int(ranked[-1]) if len(ranked) else HUGE, total)
        best_case += total - exact_sum([ranked[deals[category][0] :]])
    num_deals = sum(int(deals[root][0]) for root in forest.roots)
    return Outcome(market, seed, prices, num_deals, from_units(best_case, decimals), left)

"""A trade (Section 2.2): who makes a deal with whom."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mmlib.display import Shown, Table, counted, number
from mmlib.forest import Forest
from mmlib.market import Market, trader_table
from mmlib.money import Integers, exact_sum, from_units


class Pairing(NamedTuple):
    """A vertical contraction at one category: its trader `traders[i]` joins the part-deal `partners[i]`.

    Part-deals are numbered through the children's pairings, laid end to end. A leaf has no partners.
    """

    traders: Integers
    partners: Integers


class Seats(NamedTuple):
    """The traders of one category who trade, by position, and the deal that each of them is in."""

    traders: Integers
    deals: Integers


def seat_traders(forest: Forest, pairings: Mapping[str, Pairing], top: Integers) -> dict[str, Seats]:
    """Undo the contractions. `top` picks the deals, in order, from the roots' pairings laid end to end."""
    deal_of: dict[str, Integers] = {}  # for each of a category's part-deals; -1 if it is in none

    def hand_down(siblings: tuple[str, ...], partners: Integers, deals: Integers) -> None:
        ends = np.cumsum([len(pairings[g].traders) for g in siblings])
        pool = np.full(ends[-1], -1, np.int32)
        pool[partners] = deals
        deal_of.update(zip(siblings, np.split(pool, ends[:-1]), strict=True))

    hand_down(forest.roots, top, np.arange(len(top)))
    seats = {}
    for category, children in forest.children.items():
        deals = deal_of.pop(category)
        seats[category] = Seats(pairings[category].traders[deals >= 0].astype(np.int32), deals[deals >= 0])
        if children:
            hand_down(children, pairings[category].partners, deals)
    return seats


@dataclass(frozen=True, eq=False, repr=False)
class Trade(Shown):
    """A set of deals, with no trader in two of them. `optimal_trade` and `run_auction` make one."""

    market: Market
    _seats: Mapping[str, Seats]
    _prices: Mapping[str, float | None] | None = None

    @property
    def counts(self) -> dict[str, int]:
        """How many traders of each category trade (k_g in Section 5). At a leaf: its recipe's deals."""
        return {g: len(seats.traders) for g, seats in self._seats.items()}

    @property
    def num_deals(self) -> int:
        """The number of deals, k."""
        return sum(len(self._seats[root].traders) for root in self.market.forest.roots)

    @cached_property
    def gft(self) -> float:
        """The gain from trade: the sum of the values of all who trade."""
        total = exact_sum(self.market.units[g][seats.traders] for g, seats in self._seats.items())
        return from_units(total, self.market.decimals)

    @property
    def deals(self) -> pd.DataFrame:
        """A row for each trader who trades: deal (from 1), category, trader, value, and price if any."""
        order, first_rows = self._rows_by_deal()
        columns = dict(
            trader_table(self.market, {g: seats.traders for g, seats in self._seats.items()}, order)
        )
        if self._prices is not None:
            prices = np.array([self._prices[g] or 0 for g in self._seats], columns["value"].dtype)
            columns["price"] = prices.repeat(list(self.counts.values()))[order]
        del order  # the table is most of a large market's memory, so free what we can before its last column
        deal = first_rows.astype(np.int64)
        return Table({"deal": np.cumsum(deal, out=deal), **columns}, copy=False)

    def _rows_by_deal(self) -> tuple[Integers, NDArray[np.bool_]]:
        """The order that puts the seats deal by deal, found without sorting; and where each deal starts."""
        forest = self.market.forest
        lengths = np.zeros(self.num_deals, np.int64)
        for leaf in forest.leaves:
            lengths[self._seats[leaf].deals] = forest.depths[leaf] + 1
        starts = lengths.cumsum() - lengths
        rows = np.concatenate([starts[seats.deals] + forest.depths[g] for g, seats in self._seats.items()])
        order, first_rows = np.empty(len(rows), np.int32), np.zeros(len(rows), bool)
        order[rows], first_rows[starts] = np.arange(len(rows)), True
        return order, first_rows

    def _summary(self) -> tuple[str, pd.DataFrame]:
        return f"{counted(self.num_deals, 'deal')}, with a gain from trade of {number(self.gft)}", self.deals

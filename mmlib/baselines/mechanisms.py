"""The mechanisms of Section 1.1, and the paper's own, on one result type.

All of them count a deal that gains exactly 0 as optimal, and of equal values prefer the later trader.
An *outsider* is a trader who is not in the optimal trade.
"""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from mmlib.auction import run_auction
from mmlib.baselines.result import Result
from mmlib.closed_form import climb, optimal_counts
from mmlib.display import counted
from mmlib.errors import MarketError
from mmlib.forest import Forest
from mmlib.market import Market, checked_market
from mmlib.money import Integers, exact_sum


def ascending_auction(market: Market, seed: int = 0) -> Result:
    """The paper's auction, with the prices and deals of `run_auction`, as a `Result`.

    >>> from mmlib.examples import table1
    >>> result = ascending_auction(table1())
    >>> result.expected_gft, result.surplus
    (28.75, 0)
    """
    outcome = run_auction(checked_market(market), seed)
    return Result(market, outcome.prices, outcome.counts, outcome.seed)


def vcg(market: Market) -> Result:
    """Vickrey, Clarke and Groves's mechanism, on any forest: the optimal trade, never with a surplus.

    A trader pays what the others lose by that trader's presence. This comes to the same amount for all
    who trade in one category, so the optimum is found again once for each category, not for each trader.

    >>> from mmlib.examples import table1
    >>> result = vcg(table1())
    >>> result.expected_gft, result.surplus
    (35, -6)
    """
    forest, units = checked_market(market).forest, market.units
    counts, gain = _optimum(forest, units)
    prices = {}
    for category in filter(counts.__getitem__, counts):
        best = units[category].argmax()
        _, without = _optimum(forest, {**units, category: np.delete(units[category], best)})
        prices[category] = without - (gain - int(units[category][best]))
    return _result(market, prices, counts)


def mcafee(market: Market) -> Result:
    """McAfee's double auction, on one recipe of two categories: never a deficit.

    If the midpoint of the first excluded bid and ask lies between the last included ask and bid, ends
    included, all k deals trade at it. Otherwise, or if either category has no outsider and so there is
    no midpoint, the result is that of `trade_reduction`.

    >>> from mmlib.examples import two_sided
    >>> mcafee(two_sided()).prices
    {'buyer': 11, 'seller': -11}
    """
    ranked, k = _one_recipe(market, "mcafee")
    if len(ranked) != 2:
        raise MarketError(f"mcafee needs two categories, buyers and sellers; this market has {len(ranked)}")
    (buyer, bids), (seller, costs) = ranked.items()
    if 0 < k < min(len(bids), len(costs)):
        midpoint = Fraction(bids[k] - costs[k], 2)
        if -costs[k - 1] <= midpoint <= bids[k - 1]:
            return _result(market, {buyer: midpoint, seller: -midpoint}, dict.fromkeys(ranked, k))
    return trade_reduction(market)


def trade_reduction(market: Market) -> Result:
    """Babaioff and Nisan's mechanism, on one recipe: never a deficit.

    The last optimal deal is dropped, and its members' values are the prices of the others.

    >>> from mmlib.examples import two_sided
    >>> result = trade_reduction(two_sided())
    >>> result.prices, result.num_deals, result.surplus
    ({'buyer': 12, 'seller': -10}, 3, 6)
    """
    ranked, k = _one_recipe(market, "trade_reduction")
    prices = {g: values[k - 1] for g, values in ranked.items()} if k else {}
    return _result(market, prices, dict.fromkeys(ranked, max(k - 1, 0)))


def external_competition(market: Market, seed: int = 0) -> Result:
    """Gonen and Segal-Halevi's mechanism, on one recipe: no surplus and no deficit. On two categories, SBBA.

    Take the members of the last optimal deal from the root down. If one of them and the best outsiders
    of the other categories have a sum of at least 0, those outsiders' values are the prices, and that
    member's category pays the balance. Otherwise, or if one of those categories has no outsider, the
    member becomes an outsider. No other deal is ever reached: the last member's outsiders are its partners.

    >>> from mmlib.examples import two_sided
    >>> result = external_competition(two_sided())
    >>> result.prices, dict(result.counts)
    ({'buyer': 12, 'seller': -12}, {'buyer': 3, 'seller': 4})
    """
    ranked, k = _one_recipe(market, "external_competition")
    counts = dict.fromkeys(ranked, k)
    for category in ranked if k else ():
        rivals = {g: ranked[g][n] for g, n in counts.items() if g != category and n < len(ranked[g])}
        balance = -sum(rivals.values())
        if len(rivals) == len(ranked) - 1 and ranked[category][k - 1] >= balance:
            return _result(market, rivals | {category: balance}, counts, seed)
        counts[category] -= 1
    return _result(market, {}, counts, seed)


def _optimum(forest: Forest, units: Mapping[str, Integers]) -> tuple[dict[str, int], int]:
    """How many traders of each category are in the optimal trade, and its gain in units."""
    ladders = climb(forest, {g: values[None] for g, values in units.items()})
    counts = {g: int(count[0]) for g, count in optimal_counts(forest, ladders).items()}
    return counts, exact_sum(ladders[g].values[0, :count] for g, count in counts.items())


def _one_recipe(market: Market, mechanism: str) -> tuple[dict[str, list[int]], int]:
    """Each category's values in units, highest first, and the optimal number of deals."""
    recipes = len(checked_market(market).forest.leaves)
    if recipes > 1:
        raise MarketError(
            f"{mechanism} is defined on one recipe, and this market has {counted(recipes, 'recipe')}; "
            "vcg and ascending_auction run on any forest"
        )
    ranked = {g: np.sort(units)[::-1].tolist() for g, units in market.units.items()}
    return ranked, sum(sum(deal) >= 0 for deal in zip(*ranked.values(), strict=False))


def _result(
    market: Market, units: Mapping[str, int | Fraction], counts: Mapping[str, int], seed: int = 0
) -> Result:
    prices = {g: Fraction(price, 10**market.decimals) for g, price in units.items()}
    return Result(market, dict.fromkeys(counts) | prices, counts, seed)

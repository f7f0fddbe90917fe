"""The optimal trade for any recipes, as an integer program.

The variables are the deals of each recipe, and each category's head count and gain. A category sends
its best traders, so its gain is a concave function of its head count: the lowest of the tangents, one
for each trader. The solver is slow with thousands of them. So it starts with a few, which can only
overstate the optimum, and gets more around each answer until the answer is on them.
"""

import math
import time
from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from scipy import optimize, sparse

from mmlib.errors import MarketError
from mmlib.general.market import GeneralMarket, Solution, as_general, gain_in_units
from mmlib.market import Market
from mmlib.money import Integers, exact_sum, from_units

# The solver works in floating point, with tolerances near 1e-7. Past this, one unit can be lost in them.
MAX_PROVABLE_UNITS = 10**7
_FIRST_TANGENTS = 64


def solve_milp(market: GeneralMarket | Market, time_limit: float = 10) -> Solution:
    """The optimal trade for any recipes, by scipy's mixed-integer solver. Look at the result's `status`.

    The problem is NP-hard (Theorem C.1), so after about `time_limit` seconds this returns the best trade
    found so far, with a bound on the optimum.

    >>> values = {"ride": [-9, -10], "passenger": [6, 5, 4, 4]}
    >>> best = solve_milp(GeneralMarket([{"ride": 1, "passenger": 2}], values))
    >>> best.gft, best.counts, best.status
    (2, (1,), 'optimal')
    """
    if isinstance(time_limit, bool) or not isinstance(time_limit, Real) or not float(time_limit) > 0:
        raise MarketError(f"time_limit must be a positive number of seconds; got {time_limit!r}")
    deadline, market = time.monotonic() + float(time_limit), as_general(market)
    program = _Program(market)
    counts, gain, bound = (0,) * len(market.recipes), 0, program.plain_bound
    while True:
        found = program.solve(deadline - time.monotonic())
        bound = min(bound, program.bound(found))
        if found.x is not None:
            deals = tuple(round(x) for x in found.x[: len(counts)])
            gain, counts = max((gain, counts), (gain_in_units(market, deals), deals))
        if bound <= gain or found.status != 0 or not program.refine(deals):
            break
    decimals = market.pool.decimals
    if bound < gain:  # the solver has contradicted itself, so its bound is worth nothing
        bound = program.plain_bound
    if bound == gain:
        return Solution(market, counts, "optimal", from_units(gain, decimals))
    return Solution(
        market, counts, "time limit" if found.status == 1 else "precision limit", from_units(bound, decimals)
    )


class _Program:
    """The integer program of one market, with the tangents chosen so far."""

    def __init__(self, market: GeneralMarket) -> None:
        units = market.pool.units
        everyone = np.concatenate(list(units.values()))
        self.plain_bound = exact_sum([everyone.clip(0)])
        step, largest = int(np.gcd.reduce(everyone)) or 1, int(np.abs(everyone).max(initial=0))
        self.scale = step * (largest // step // (MAX_PROVABLE_UNITS + 1) + 1)
        # Values with too many digits are rounded up, so that the bound stays true.
        self.ranked = [-(np.sort(-values) // self.scale) for values in units.values()]
        self.most = [min(len(units[g]) // count for g, count in recipe.items()) for recipe in market.recipes]
        self.needs = sparse.dok_array((len(units), len(market.recipes)), dtype=np.int64)
        row = {g: index for index, g in enumerate(units)}
        for column, recipe in enumerate(market.recipes):
            for category, count in recipe.items() if self.most[column] else ():
                self.needs[row[category], column] = count
        self.tangents = [np.arange(0, len(own), len(own) // _FIRST_TANGENTS + 1) for own in self.ranked]

    def solve(self, seconds: float) -> Any:
        """Maximise the gains, where head counts follow from the deals and no gain is above a tangent."""
        size, heads = len(self.ranked), [len(own) for own in self.ranked]
        slopes = np.concatenate([own[at] for own, at in zip(self.ranked, self.tangents, strict=True)])
        heights = [
            own.cumsum()[at] - own[at] * (at + 1) for own, at in zip(self.ranked, self.tangents, strict=True)
        ]
        owners = sparse.eye_array(size, format="csr")[np.arange(size).repeat(list(map(len, self.tangents)))]
        matrix = sparse.block_array(
            [[self.needs, -sparse.eye_array(size), None], [None, -owners * slopes[:, None], owners]],
            format="csc",
        )
        lower = np.concatenate([np.zeros(size), np.full(len(slopes), -np.inf)])
        is_gain = np.arange(len(self.most) + 2 * size) >= len(self.most) + size
        return optimize.milp(
            -is_gain.astype(float),
            integrality=1,
            bounds=optimize.Bounds(
                np.where(is_gain, -np.inf, 0), [*self.most, *heads, *(np.inf if n else 0 for n in heads)]
            ),
            constraints=optimize.LinearConstraint(matrix, lower, np.concatenate([np.zeros(size), *heights])),
            # With presolve, large values more often leave the last unit unproved.
            options={"time_limit": max(seconds, 0), "mip_rel_gap": 0, "presolve": False},
        )

    def bound(self, found: Any) -> int:
        """The solver's bound on the optimum, in units, with room for its rounding."""
        if found.status > 1 or found.mip_dual_bound is None or not math.isfinite(found.mip_dual_bound):
            return self.plain_bound
        return math.floor(0.5 - found.mip_dual_bound) * self.scale

    def refine(self, deals: Sequence[int]) -> bool:
        """Add tangents at and around the head counts of these deals, and say whether any was new."""
        before = sum(map(len, self.tangents))
        for index, count in enumerate(self.needs @ np.array(deals)):
            size = len(self.ranked[index])
            reach = 2 ** np.arange(size.bit_length()) - 1
            near: Integers = np.concatenate([count - 1 - reach, count + reach])
            self.tangents[index] = np.union1d(self.tangents[index], near[(near >= 0) & (near < size)])
        return sum(map(len, self.tangents)) > before

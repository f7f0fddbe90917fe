"""Markets with any set of recipes (Section 2.1), and trades in them."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from types import MappingProxyType
from typing import Any, Literal

import numpy as np
import pandas as pd

from mmlib.display import Shown, counted, number
from mmlib.errors import MarketError, whole_number
from mmlib.forest import Forest
from mmlib.market import Market, named_values, trader_table
from mmlib.money import exact_sum, from_units

Recipe = Mapping[str, int]


class GeneralMarket(Shown):
    """A market whose recipes need not form a forest, and may take several traders from a category.

    Parameters
    ----------
    recipes
        Each is a list of names, in which a name may repeat; a dict from name to count; or a vector of
        counts in the order of `values`.
    values, decimals
        As for `Market`.

    Attributes
    ----------
    recipes
        In the order given, each as a mapping from category to count.
    pool
        The traders, as a `Market` whose categories are not connected.

    Examples
    --------
    >>> values = {"ride": [-9], "passenger": [6, 5, 4]}
    >>> dict(GeneralMarket([["ride", "passenger", "passenger"]], values).recipes[0])
    {'ride': 1, 'passenger': 2}
    """

    def __init__(
        self, recipes: Iterable[Any], values: Mapping[str, Any], decimals: int | None = None
    ) -> None:
        if not isinstance(values, Mapping) or not values:
            raise MarketError("values must be a mapping from each category to its traders' values")
        self.pool = Market(Forest(dict.fromkeys(values)), values, decimals)
        self.recipes = tuple(self._recipe(recipe) for recipe in _listed("recipes", recipes))
        if not self.recipes:
            raise MarketError("a market needs at least one recipe")

    def _recipe(self, given: Any) -> Recipe:
        members = _listed("a recipe", given)
        if isinstance(given, Mapping):
            counts = dict(given)
        elif all(isinstance(member, str) for member in members):
            counts = Counter(sorted(members) if isinstance(given, set | frozenset) else members)
        elif len(members) == len(self.pool.units):
            counts = dict(zip(self.pool.units, members, strict=True))
        else:
            raise MarketError(f"recipe {members} must be names, or a vector of {len(self.pool.units)} counts")
        for category, count in counts.items():
            if category not in self.pool.units:
                raise MarketError(f"recipe {given} names {category!r}, which is not a category of values")
            whole_number(f"the count of {category!r} in recipe {given}", count)
        if not any(counts.values()):
            raise MarketError(f"recipe {given} is empty")
        return MappingProxyType({g: int(count) for g, count in counts.items() if count})

    def __reduce__(self) -> tuple[Any, ...]:
        return GeneralMarket, (list(map(dict, self.recipes)), named_values(self.pool), self.pool.decimals)

    def _summary(self) -> tuple[str, pd.DataFrame]:
        _, table = self.pool._summary()
        recipes = [recipe_text(recipe) for recipe in self.recipes[:8]] + ["..."] * (len(self.recipes) > 8)
        traders = counted(int(table["traders"].sum()), "trader")
        headline = f"A market of {traders}, with {counted(len(self.recipes), 'recipe')}: {'; '.join(recipes)}"
        return headline, table.drop(columns="parent")


@dataclass(frozen=True, eq=False, repr=False)
class Solution(Shown):
    """A trade in a `GeneralMarket`, and how sure the solver is that none is better.

    Attributes
    ----------
    counts
        The number of deals of each recipe. Each category sends its best traders.
    status
        "optimal" if that is proved. "time limit" if the search was cut short. "precision limit" if it
        finished, but the values are too large for floating point to tell a difference of one unit.
    upper_bound
        No trade gains more. It equals `gft` when the status is "optimal".
    """

    market: GeneralMarket
    counts: tuple[int, ...]
    status: Literal["optimal", "time limit", "precision limit"]
    upper_bound: float

    @property
    def num_deals(self) -> int:
        """The number of deals. Those that gain exactly 0 may be in or out."""
        return sum(self.counts)

    @property
    def gft(self) -> float:
        """The gain from trade, added up exactly."""
        return from_units(gain_in_units(self.market, self.counts), self.market.pool.decimals)

    @property
    def deals(self) -> pd.DataFrame:
        """A row for each trader who trades: deal (from 1), category, trader, value."""
        seats: dict[str, list[int]] = {g: [] for g in self.market.pool.units}
        made = (r for r, count in zip(self.market.recipes, self.counts, strict=True) for _ in range(count))
        for deal, recipe in enumerate(made, start=1):
            for category, count in recipe.items():
                seats[category] += [deal] * count
        traders = self.market.pool
        chosen = {g: np.argsort(traders.units[g], kind="stable")[::-1][: len(seats[g])] for g in seats}
        deals = np.array([deal for category in seats.values() for deal in category], np.int64)
        order = deals.argsort(kind="stable")
        table = trader_table(traders, chosen, order)
        table.insert(0, "deal", deals[order])
        return table

    def _summary(self) -> tuple[str, pd.DataFrame]:
        doubt = f"Not proved optimal ({self.status}): the optimum is at most {number(self.upper_bound)}"
        headline = (
            f"{counted(self.num_deals, 'deal')}, with a gain from trade of {number(self.gft)}. "
            f"{'Proved optimal' if self.status == 'optimal' else doubt}"
        )
        rows = [(recipe_text(r), n) for r, n in zip(self.market.recipes, self.counts, strict=True) if n]
        return headline, pd.DataFrame(rows, columns=["recipe", "deals"])


def matching_market(triples: Iterable[Iterable[str]]) -> GeneralMarket:
    """Theorem C.1's market for a 3-dimensional matching problem: its trades are the matchings.

    Each vertex becomes a category with one trader, and each triple a recipe. The paper gives every trader
    the value 1/3. Here it is 1, since values are whole, so the gain from trade is three times the matching.

    >>> from mmlib.general import solve_milp
    >>> solve_milp(matching_market([("a", "p", "x"), ("a", "q", "y"), ("b", "p", "z")])).counts
    (0, 1, 1)
    """
    recipes = [_listed("a triple", triple) for triple in _listed("triples", triples)]
    for recipe in recipes:
        if not all(isinstance(vertex, str) for vertex in recipe) or not len(recipe) == len(set(recipe)) == 3:
            raise MarketError(f"a triple is three different names; got {recipe}")
    if not recipes:
        raise MarketError("a matching problem needs at least one triple")
    return GeneralMarket(recipes, {vertex: [1] for column in zip(*recipes, strict=True) for vertex in column})


def as_general(market: GeneralMarket | Market) -> GeneralMarket:
    """Either kind of market, as a `GeneralMarket`."""
    if isinstance(market, GeneralMarket):
        return market
    if not isinstance(market, Market):
        raise MarketError(f"expected a Market or a GeneralMarket; got {type(market).__name__}")
    return GeneralMarket(market.forest.recipes, named_values(market), market.decimals)


def gain_in_units(market: GeneralMarket, counts: Sequence[int]) -> int:
    """The gain from making so many deals of each recipe, with the best traders of each category."""
    needed: Counter[str] = Counter()
    for recipe, deals in zip(market.recipes, counts, strict=True):
        needed.update({g: count * deals for g, count in recipe.items()})
    return exact_sum(np.sort(market.pool.units[g])[::-1][:count] for g, count in needed.items())


def recipe_text(recipe: Recipe) -> str:
    """'ride + 2 × passenger'."""
    return " + ".join(g if count == 1 else f"{count} × {g}" for g, count in recipe.items())


def _listed(name: str, given: Any) -> list[Any]:
    if isinstance(given, str | bytes) or not isinstance(given, Iterable):
        raise MarketError(f"{name} must be a list; got {given!r}")
    return list(given)

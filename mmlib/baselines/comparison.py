"""Several mechanisms on the same markets."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from mmlib.baselines.result import Mechanism, run
from mmlib.display import Table
from mmlib.distributions import Distribution
from mmlib.errors import MarketError, whole_number
from mmlib.forest import Forest
from mmlib.market import Market, checked_market, named_values
from mmlib.optimum import optimal_trade

Mechanisms = Mapping[str, Mechanism] | Iterable[Mechanism]

_AMOUNTS = ["num_deals", "expected_gft", "traders_gain", "surplus"]


def compare(market: Market, mechanisms: Mechanisms) -> pd.DataFrame:
    """A row for each mechanism: its ``num_deals``, ``expected_gft``, ``traders_gain`` and ``surplus``.

    `mechanisms` is a list of functions, which go by their own names, or a mapping from name to function.

    >>> from mmlib import baselines, examples
    >>> compare(examples.two_sided(), [baselines.vcg, baselines.trade_reduction]).surplus.to_dict()
    {'vcg': -8, 'trade_reduction': 6}
    """
    named = _named(mechanisms)
    return Table(_amounts(market, named), pd.Index(list(named), name="mechanism"), _AMOUNTS)


def compare_by_size(
    forest: Forest,
    values: Distribution,
    mechanisms: Mechanisms,
    sizes: Iterable[int],
    runs: int = 100,
    seed: int = 0,
) -> pd.DataFrame:
    """Run every mechanism on the same random markets.

    Parameters
    ----------
    forest, values, sizes, runs, seed
        As for `mmlib.simulate`, with a single distribution.
    mechanisms
        As for `compare`.

    Returns
    -------
    DataFrame
        A row for each ``n`` and ``mechanism``: the mean ``num_deals``, and ``gft_pct``, ``traders_pct``
        and ``surplus_pct``, each a mean as a percentage of the mean optimal gain (NaN if that is 0).

    Examples
    --------
    >>> from mmlib import baselines, examples, uniform_values
    >>> compare_by_size(examples.table1().forest, uniform_values(), [baselines.vcg], [5]).gft_pct.tolist()
    [100.0]
    """
    named, runs, seed = _named(mechanisms), whole_number("runs", runs, 1), whole_number("seed", seed)
    if not isinstance(forest, Forest) or not callable(values) or not isinstance(sizes, Iterable):
        raise MarketError(
            "compare_by_size needs a Forest, one distribution such as uniform_values(1, 1000), "
            "the mechanisms, and a list of sizes"
        )
    rows = []
    for n in [whole_number("a size", n, 1) for n in sizes]:
        rng = np.random.default_rng([seed, n])
        totals, optimum = np.zeros((len(named), len(_AMOUNTS))), 0.0
        for _ in range(runs):
            market = Market(forest, {g: drawn[0] for g, drawn in values(rng, forest, 1, n).items()})
            totals += _amounts(market, named)
            optimum += optimal_trade(market).gft
        for name, total in zip(named, totals, strict=True):
            rows.append((n, name, total[0] / runs, *(100 * total[1:] / (optimum or np.nan))))
    return Table(rows, columns=["n", "mechanism", "num_deals", "gft_pct", "traders_pct", "surplus_pct"])


def split_by_recipe(market: Market, weights: Iterable[int] | None = None) -> Market:
    """The same traders in separate markets: one tree for each recipe, with nobody in two of them.

    A category that several recipes share is dealt out among them in the order listed, without a look
    at any value: one trader each in turn, or as many as the recipe's entry in `weights`.

    >>> from mmlib.examples import table1
    >>> {g: v.tolist() for g, v in split_by_recipe(table1()).values.items() if "buyer" in g}
    {'buyer (recipe 1)': [17, 13, 6], 'buyer (recipe 2)': [14, 9, 2]}
    """
    recipes = checked_market(market).forest.recipes
    turns = [1] * len(recipes) if weights is None else [whole_number("a weight", w, 1) for w in weights]
    if len(turns) != len(recipes):
        raise MarketError(f"weights needs one entry for each recipe, {len(recipes)} in all; got {len(turns)}")
    parents: dict[str, str | None] = {}
    everyone, values = named_values(market), {}
    for index, recipe in enumerate(recipes):
        parent = None
        for category in recipe:
            sharers = [i for i, other in enumerate(recipes) if category in other]
            name = f"{category} (recipe {index + 1})" if len(sharers) > 1 else category
            if name != category and name in market.units:
                raise MarketError(f"{category!r} cannot be split while a category is named {name!r}")
            traders = everyone[category]
            ends = np.cumsum([turns[i] for i in sharers])
            owners = ends.searchsorted(np.arange(len(traders)) % ends[-1], side="right")
            values[name] = traders[owners == sharers.index(index)]
            parents[name], parent = parent, name
    return Market(Forest(parents), values, market.decimals)


def _amounts(market: Market, mechanisms: Mapping[str, Mechanism]) -> list[list[float]]:
    results = (run(mechanism, market) for mechanism in mechanisms.values())
    return [[getattr(result, amount) for amount in _AMOUNTS] for result in results]


def _named(mechanisms: Mechanisms) -> dict[str, Mechanism]:
    listed: list[Any] = list(mechanisms) if isinstance(mechanisms, Iterable) else [mechanisms]
    if not listed:
        raise MarketError("there are no mechanisms to compare")
    if isinstance(mechanisms, Mapping):
        return dict(mechanisms)
    named = {getattr(mechanism, "__name__", type(mechanism).__name__): mechanism for mechanism in listed}
    if len(named) < len(listed):
        raise MarketError("two mechanisms have the same name; give a mapping from name to function")
    return named

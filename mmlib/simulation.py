"""Many random markets at once (Section 6)."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mmlib.closed_form import climb, deal_counts, find_stop, optimal_counts
from mmlib.display import Table
from mmlib.distributions import Distribution, Pool
from mmlib.errors import MarketError, whole_number
from mmlib.forest import Forest
from mmlib.market import check_categories
from mmlib.money import Integers

# Values drawn at a time. This bounds the working memory; it also decides which random numbers a run gets.
_BATCH_VALUES = 2**19
MAX_MARKET_VALUES = 10**8
MAX_ROWS = 10**8


class _Batch(NamedTuple):
    source: str
    n: int
    first_run: int
    runs: int


def simulate(
    forest: Forest,
    values: Distribution | Mapping[str, Distribution],
    sizes: Iterable[int],
    runs: int = 1000,
    seed: int = 0,
    jobs: int = 1,
    *,
    progress: Callable[[int], object] | None = None,
) -> pd.DataFrame:
    """Run the auction and find the optimum on random markets.

    Parameters
    ----------
    forest
        The categories and recipes.
    values
        A distribution such as `uniform_values`, or several by name, as `stock_values` gives.
    sizes
        The numbers of traders a category, n, to try.
    runs
        Markets for each size and distribution.
    seed
        Fixes the rows. Those of one size do not depend on the other sizes, on `jobs` or on the backend.
    jobs
        The number of joblib workers; -1 for all cores.
    progress
        Called with the number of markets just finished, as a progress bar's ``update`` expects.

    Returns
    -------
    DataFrame
        A row for each market: ``source`` (only for named distributions), ``n``, ``run``; the optimum's
        ``k``, ``k_min``, ``k_max`` and ``optimal_gft``; the auction's ``deals``, ``deals_min``,
        ``deals_max``, ``best_case_gft`` and ``expected_gft``. A minimum is over the recipes that have
        deals, and 0 if none has.

    Examples
    --------
    >>> from mmlib import examples, uniform_values
    >>> rows = simulate(examples.table1().forest, uniform_values(1, 1000), sizes=[2, 10], runs=50)
    >>> len(rows), bool((rows.expected_gft <= rows.optimal_gft).all())
    (100, True)
    """
    sources = dict(values) if isinstance(values, Mapping) else {"": values}
    if not isinstance(forest, Forest):
        raise MarketError(f"simulate needs a Forest, such as market.forest; got {type(forest).__name__}")
    _check_distributions(sources)
    sizes = _checked_sizes(forest, sources, sizes)
    runs, seed = whole_number("runs", runs, 1), whole_number("seed", seed)
    if len(sources) * len(sizes) * runs > MAX_ROWS:
        raise MarketError(f"one simulation can give at most {MAX_ROWS:,} rows; split it over several seeds")
    jobs = -1 if jobs == -1 else whole_number("jobs (or -1 for all cores)", jobs, 1)
    parts = _run_batches(forest, sources, _batches(forest, sources, sizes, runs), seed, jobs, progress)
    table = Table({name: np.concatenate([part[name] for part in parts]) for name in parts[0]}, copy=False)
    if isinstance(values, Mapping):
        table.insert(0, "source", pd.Index(list(sources)).repeat(len(sizes) * runs))
    return table


def measure(forest: Forest, values: Mapping[str, Integers]) -> dict[str, Any]:
    """The columns of `simulate` for markets whose values are given as [runs, traders] arrays."""
    ladders = climb(forest, values)
    optimal = optimal_counts(forest, ladders)
    survivors, _ = find_stop(forest, ladders)
    deals = deal_counts(forest, survivors)
    largest = max(int(np.abs(ladder.values[:, [0, -1]]).max()) for ladder in ladders.values())
    # Python's integers take over where a total might not fit in 64 bits.
    exact = np.int64 if largest * sum(rows.shape[1] for rows in values.values()) < 2**63 else object
    optimal_gft: Any = 0
    best_case_gft: Any = 0
    loss: Any = 0.0
    for category, (ranked, _, _) in ladders.items():
        counts = np.array([optimal[category], survivors[category], deals[category]])
        totals = np.zeros((len(ranked), counts.max() + 1), exact)
        np.cumsum(ranked[:, : counts.max()], axis=1, dtype=exact, out=totals[:, 1:])
        in_optimum, surviving, in_best_case = totals[np.arange(len(ranked)), counts]
        optimal_gft += in_optimum
        best_case_gft += in_best_case
        loss += (in_best_case - surviving * (counts[2] / np.maximum(counts[1], 1))).astype(float)
    return {
        **_recipe_columns("k", [optimal[leaf] for leaf in forest.leaves]),
        "optimal_gft": optimal_gft,
        **_recipe_columns("deals", [deals[leaf] for leaf in forest.leaves]),
        "best_case_gft": best_case_gft,
        "expected_gft": best_case_gft.astype(float) - loss.clip(0),
    }


def _recipe_columns(name: str, per_recipe: list[Integers]) -> dict[str, Integers]:
    counts = np.array(per_recipe)
    most = counts.max(axis=0)
    fewest = np.where(counts > 0, counts, most).min(axis=0)
    return {name: counts.sum(axis=0), f"{name}_min": fewest, f"{name}_max": most}


def _batches(forest: Forest, sources: Iterable[str], sizes: list[int], runs: int) -> Iterator[_Batch]:
    for source in sources:
        for n in sizes:
            # The 8 allows for the arrays with one entry a run; the 256 keeps a large forest's batches useful.
            step = max(1, _BATCH_VALUES // (max(n, 8) * min(len(forest.categories), 256)))
            for first in range(0, runs, step):
                yield _Batch(source, n, first, min(step, runs - first))


def _run_batches(
    forest: Forest,
    sources: Mapping[str, Distribution],
    batches: Iterable[_Batch],
    seed: int,
    jobs: int,
    progress: Callable[[int], object] | None,
) -> list[dict[str, Any]]:
    import joblib

    streams = joblib.parallel.get_active_backend()[0].supports_return_generator
    parallel = joblib.Parallel(jobs, return_as="generator" if streams else "list")
    results = parallel(joblib.delayed(_run_batch)(forest, sources[b.source], b, seed) for b in batches)
    parts = []
    try:
        for part in results:
            parts.append(part)
            if progress:
                progress(len(part["n"]))
    except BaseException as error:
        if streams:
            results.throw(error)  # an interrupt that lands here must reach joblib, which stops its workers
        raise
    return parts


def _run_batch(forest: Forest, draw: Distribution, batch: _Batch, seed: int) -> dict[str, Any]:
    source, n, first_run, runs = batch
    name = int.from_bytes(hashlib.sha256(str(source).encode()).digest()[:4])
    rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(name, n, first_run)))
    values = draw(rng, forest, runs, n)
    check_categories(forest, values)
    for category, rows in values.items():
        if not (isinstance(rows, np.ndarray) and rows.dtype.kind == "i" and rows.shape == (runs, n)):
            raise MarketError(f"the distribution must give {category!r} a [runs, n] array of integers")
    return {"n": np.full(runs, n), "run": np.arange(first_run, first_run + runs), **measure(forest, values)}


def _check_distributions(sources: Mapping[str, Distribution]) -> None:
    if not sources or not all(map(callable, sources.values())):
        raise MarketError(
            "values must be a distribution, such as uniform_values(1, 1000), or several by name"
        )
    for draw in sources.values():
        if getattr(draw, "__module__", None) == Pool.__module__ and not isinstance(draw, Pool):
            raise MarketError(f"{draw.__name__} makes a distribution, so call it: {draw.__name__}(...)")


def _checked_sizes(forest: Forest, sources: Mapping[str, Distribution], sizes: Iterable[int]) -> list[int]:
    listed = list(sizes) if isinstance(sizes, Iterable) else [sizes]
    checked = list(dict.fromkeys(whole_number("a size", n, 1) for n in listed))
    if not checked:
        raise MarketError("sizes is empty")
    needed = max(checked) * len(forest.categories)
    if needed > MAX_MARKET_VALUES:
        raise MarketError(
            f"a simulated market can have at most {MAX_MARKET_VALUES:,} traders; got {needed:,}"
        )
    pools = {name: len(draw.amounts) for name, draw in sources.items() if isinstance(draw, Pool)}
    if short := [f"{name} has {size:,}" for name, size in pools.items() if size < needed]:
        raise MarketError(
            f"too few prices for n = {max(checked):,}, which needs {needed:,} (a day has four): "
            f"{', '.join(short)}; choose smaller sizes or more dates, or leave those tickers out"
        )
    return checked

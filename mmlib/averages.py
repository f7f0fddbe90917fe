"""From the rows of `simulate` to a line for each size, with Monte Carlo errors."""

from typing import Any, Literal

import numpy as np
import pandas as pd

from mmlib.display import Table
from mmlib.errors import MarketError, check_columns

COLUMNS = (
    "k", "k_min", "k_max", "bound_pct", "optimal_gft", "deals", "deals_min", "deals_max", "deals_pct",
    "best_case_gft", "best_case_gft_pct", "expected_gft", "expected_gft_pct",
)  # fmt: skip
_WHOLE_OF = {"deals_pct": "k", "best_case_gft_pct": "optimal_gft", "expected_gft_pct": "optimal_gft"}

Percentages = Literal["of means", "per run"]


def summarise(rows: pd.DataFrame, percentages: Percentages = "of means") -> pd.DataFrame:
    """Average the rows of `simulate` for each n, into the columns of Tables 4 and 5.

    Parameters
    ----------
    rows
        What `simulate` returned.
    percentages
        "of means" divides one mean by another, as Table 5 does. "per run" averages each market's own
        percentage, with 0 where its optimum is empty, as Table 4 does.

    Returns
    -------
    DataFrame
        A row for each n. ``bound_pct`` is Theorem 5.4's 1 - 1/k_min; the other ``_pct`` columns are
        percentages of the optimum.
    """
    return summarise_with_errors(rows, percentages)[0]


def summarise_with_errors(
    rows: pd.DataFrame, percentages: Percentages = "of means"
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`summarise`, and the standard error of each of its cells."""
    if percentages not in ("of means", "per run"):
        raise MarketError(f"percentages must be 'of means' or 'per run'; got {percentages!r}")
    measured = [name for name in COLUMNS if not name.endswith("_pct")]
    check_columns(rows, ["n", "run", *measured], "simulate")
    means, errors = [], []
    for n, markets in rows.groupby("n"):
        columns = {name: markets[name].to_numpy(float) for name in measured}
        terms = np.array([_terms(columns, column, percentages) for column in COLUMNS])
        # Every source gets the same number of runs, so only the spread within each one is chance.
        sources = markets.groupby("source").indices.values() if "source" in markets else [slice(None)]
        spreads = [part.var(axis=1, ddof=1) for own in sources if (part := terms[:, own]).shape[1] > 1]
        variances = np.mean(spreads, axis=0) if spreads else np.full(len(COLUMNS), np.nan)
        means.append([n, *terms.mean(axis=1)])
        errors.append([n, *np.sqrt(variances / len(markets))])
    return Table(means, columns=["n", *COLUMNS]), Table(errors, columns=["n", *COLUMNS])


def _terms(markets: dict[str, Any], column: str, percentages: Percentages) -> Any:
    """A number for each market, whose mean is the cell and whose spread gives the cell's error."""
    if column == "bound_pct":
        part, whole = markets["k_min"] - 1, markets["k_min"]
    elif column in _WHOLE_OF:
        part, whole = markets[column.removesuffix("_pct")], markets[_WHOLE_OF[column]]
    else:
        return markets[column]
    if percentages == "per run" or not whole.any():
        return 100 * np.divide(part, whole, out=np.zeros(len(whole)), where=whole > 0)
    ratio = part.mean() / whole.mean()
    # The delta method. The bound's formula is negative where the mean k_min is below 1; it promises 0.
    return 100 * (max(ratio, 0) + (part - ratio * whole) / whole.mean())

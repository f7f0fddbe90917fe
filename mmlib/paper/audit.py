"""Every published cell of Table 4 or 5 beside ours, with a verdict."""

import numpy as np
import pandas as pd

from mmlib.averages import summarise_with_errors
from mmlib.display import Table
from mmlib.errors import MarketError
from mmlib.paper.experiments import Experiment, published

_PUBLISHED_RUNS = 1000
_FEWEST_RUNS = 100  # below this, the error is itself too uncertain to judge by
_AGREES = 3.0
# Among the 220 cells of both tables, chance alone gives a gap of more errors than this in one audit of 20.
_BORDERLINE = 3.7

_TIES = (
    "Stock prices often tie. Algorithm 2 removes one tied trader and then chooses again; the authors' code "
    "can remove several at once, which costs a fraction of a deal."
)
_TIE_COLUMNS = ("deals", "deals_min", "deals_max", "deals_pct", "best_case_gft", "best_case_gft_pct")

METHOD = (
    "`error` is the Monte Carlo standard error of the difference: ours, and the paper's for its 1,000 runs. "
    "`gap` is the difference in errors, after allowing for the last printed digit, which the paper cuts off "
    f"and does not round. A cell agrees up to a gap of {_AGREES:g}, is borderline up to {_BORDERLINE:g} "
    "(chance gives about one such cell in every other audit), and differs beyond that. The published GFT "
    "columns are compared with our best case; the paper has no column for the expected gain."
)


def audit(table: Experiment) -> pd.DataFrame:
    """A row for each published cell: table, n, column, published, ours, error, gap, verdict, reason.

    The gap is in Monte Carlo standard errors. The verdict is "agrees", "borderline", "differs", or "not
    comparable" where the data are not the paper's or the runs are too few.
    """
    if not isinstance(table, Experiment):
        raise MarketError(f"audit takes the result of table4 or table5; got {type(table).__name__}")
    ours, errors = (frame.set_index("n") for frame in summarise_with_errors(table.rows, table.percentages))
    theirs = published(table.number).set_index("n")
    rows = []
    for n in theirs.index.intersection(ours.index):
        for column in theirs.columns:
            printed, mean = theirs.loc[n, column], ours.loc[n, column]
            error = errors.loc[n, column] * np.sqrt(1 + table.runs / _PUBLISHED_RUNS)
            beyond = mean - np.clip(mean, printed, printed + _last_digit(column))
            gap = beyond / error if error else (np.copysign(np.inf, beyond) if beyond else 0.0)
            rows.append(
                (table.number, n, column, printed, mean, error, gap, *_judge(table, column, float(gap)))
            )
    return Table(
        rows, columns=["table", "n", "column", "published", "ours", "error", "gap", "verdict", "reason"]
    )


def _last_digit(column: str) -> float:
    return 0.001 if column in ("bound_pct", "best_case_gft_pct") else 0.1 if column.endswith("gft") else 0.01


def _judge(table: Experiment, column: str, gap: float) -> tuple[str, str]:
    if not table.is_paper_data:
        return "not comparable", f"Our values are from {table.data}."
    if table.runs < _FEWEST_RUNS:
        return "not comparable", f"A verdict needs at least {_FEWEST_RUNS} runs."
    if abs(gap) <= _AGREES:
        return "agrees", ""
    ties = table.number == 4 and column in _TIE_COLUMNS and gap > 0
    if abs(gap) <= _BORDERLINE:
        return "borderline", "Within what chance gives among 220 cells." + " Ties may add to it." * ties
    return "differs", _TIES if ties else "No cause is known. Try another seed, or more runs."

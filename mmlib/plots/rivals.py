"""The picture of several mechanisms on the same markets."""

from itertools import cycle

import pandas as pd
from matplotlib.ticker import NullLocator

from mmlib.errors import check_columns
from mmlib.plots.style import GREY, PALETTE, Picture, literal, tidy

_PANELS = {"gft_pct": "Expected gain from trade", "traders_pct": "Of which to the traders"}
# Mechanisms often coincide, so each gets a marker that the others can be seen through.
_LOOKS = (("o", "-"), ("s", "-"), ("^", "-"), ("x", "--"), ("D", ":"), ("v", "-."), ("+", "--"))


def plot_comparison(table: pd.DataFrame, caption: str = "") -> Picture:
    """Plot a table from `baselines.compare_by_size`: the gain from trade, and the traders' part of it."""
    check_columns(table, ["n", "mechanism", *_PANELS], "baselines.compare_by_size")
    picture = Picture(9, 4.2 if caption else 3.8)
    sizes = sorted(set(table["n"]))
    groups = list(table.groupby("mechanism", sort=False))
    for axes, (column, title) in zip(picture.subplots(1, 2), _PANELS.items(), strict=True):
        tidy(axes, "traders in each category, n", "% of the optimal gain", title)
        axes.axhline(100, color=GREY, linewidth=0.9)
        lines = []
        for (_, rows), colour, (marker, style) in zip(groups, cycle(PALETTE), cycle(_LOOKS)):
            points = rows.sort_values("n")
            lines += axes.plot(points["n"], points[column], color=colour, ls=style, marker=marker, mfc="none")
        axes.set_xscale("log")
        axes.set_xticks(sizes, map(str, sizes))
        axes.xaxis.set_minor_locator(NullLocator())
    names = [literal(name) for name, _ in groups]
    picture.legend(
        lines, names, loc="outside upper center", ncols=min(len(names), 5), frameon=False, fontsize=9
    )
    if caption:
        picture.caption(caption)
    return picture

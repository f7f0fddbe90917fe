"""How results show themselves in a notebook and in a terminal."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from html import escape

import pandas as pd


def _without_math(html: str) -> str:
    # Jupyter would otherwise typeset whatever stands between two dollar signs in a name.
    return f'<div class="tex2jax_ignore mathjax_ignore">{html}</div>'


class Table(pd.DataFrame):
    """A DataFrame in which names are never typeset as mathematics."""

    @property
    def _constructor(self) -> type["Table"]:
        return Table

    def _repr_html_(self) -> str | None:
        html = super()._repr_html_()
        return html and _without_math(html)


class Shown:
    """Base of the results that show as a headline above a table."""

    def _summary(self) -> tuple[str, pd.DataFrame]:
        raise NotImplementedError

    def __repr__(self) -> str:
        headline, table = self._summary()
        return f"{headline}\n{table.to_string(index=False, max_rows=30)}" if len(table) else headline

    def _repr_html_(self) -> str:
        headline, table = self._summary()
        body = table.to_html(index=False, max_rows=30, border=0) if len(table) else ""
        return _without_math(f"<p>{escape(headline)}</p>{body}")


def price_table(
    prices: Mapping[str, float | None], survivors: Mapping[str, int], chances: Mapping[str, Fraction]
) -> pd.DataFrame:
    """How any mechanism's outcome is shown: a row for each category."""
    rows = [(g, number(prices[g]), n, str(chances[g]) if n else "–") for g, n in survivors.items()]
    return pd.DataFrame(rows, columns=["category", "price", "survivors", "chance to trade"])


def counted(count: int, noun: str) -> str:
    """'1 deal', '3 deals', '2 categories'."""
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"


def number(amount: float | None) -> str:
    """An amount in plain digits, with no exponent and no trailing zeros; a dash if it is missing."""
    if amount is None:
        return "–"
    return str(amount) if isinstance(amount, int) else format(Decimal(f"{amount:.15g}"), "f")


def average(amount: float, decimals: int) -> str:
    """A mean of amounts that have so many decimals, written with at most four more."""
    return number(round(amount, decimals + 4))

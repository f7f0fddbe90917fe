"""An argument of the wrong kind gets a message that says what was wanted."""

import pytest

import mmlib
from mmlib import paper, plots

MARKET = mmlib.examples.table1()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: paper.table4("prices.csv"), "read_prices"),
        (lambda: paper.audit(paper.published(5)), "result of table4 or table5"),
        (lambda: paper.figure2(paper.table5([2], 1)), "result of table4"),
        (lambda: paper.table1(MARKET.forest), "expected a Market"),
        (lambda: plots.plot_forest({"buyer": None}), "expected a Market"),
        (lambda: plots.plot_contractions(MARKET), "trace_contractions"),
        (lambda: mmlib.value_ranges([(1, 2)]), "expected a mapping"),
        (lambda: mmlib.select_categories(MARKET.forest, {"buyer": 1}), "'seller' is missing"),
        (lambda: mmlib.Forest.from_recipes(5), "a recipe is a list"),
    ],
)
def test_the_message_says_what_was_wanted(call, message):
    with pytest.raises(mmlib.MarketError, match=message):
        call()

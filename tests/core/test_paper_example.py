"""Tables 1 to 3 and Figure 1, cell by cell, as the paper prints them."""

from fractions import Fraction

import mmlib

MARKET = mmlib.examples.table1()
NUMBER = {category: str(i + 1) for i, category in enumerate(MARKET.forest.categories)}


def test_table_1():
    assert MARKET.forest.recipe_vectors == ((1, 1, 0, 0), (1, 0, 1, 1))
    assert [values.tolist() for values in MARKET.values.values()] == [
        [17, 14, 13, 9, 6, 2],
        [-4, -5, -8, -10],
        [-1, -3, -5],
        [-1, -4, -6],
    ]


def test_table_2():
    best = mmlib.optimal_trade(MARKET)
    assert [list(zip(deal.category, deal.value, strict=True)) for _, deal in best.deals.groupby("deal")] == [
        [("buyer", 17), ("A-producer", -1), ("B-producer", -1)],
        [("buyer", 14), ("seller", -4)],
        [("buyer", 13), ("seller", -5)],
        [("buyer", 9), ("A-producer", -3), ("B-producer", -4)],
    ]
    assert (best.gft, best.num_deals, list(best.counts.values())) == (35, 4, [4, 2, 2, 2])


def test_table_3():
    steps = mmlib.trace_auction(MARKET)
    table = steps.to_frame().assign(raised=[", ".join(NUMBER[g] for g in step.raised) for step in steps])
    assert table.to_numpy().tolist() == [
        ["", "", "opening prices", "-V, -2V, -V, -V", "-3V"],
        ["6, 4, 3, 3", "2, 4", "B-producer -6 exits", "-V, -V - 6, -V, -6", "-2V - 6"],
        ["6, 4, 3, 2", "2, 3", "A-producer -5 exits", "-V, -11, -5, -6", "-V - 11"],
        ["6, 4, 2, 2", "2, 4", "seller -10 exits", "-V, -10, -5, -5", "-V - 10"],
        ["6, 3, 2, 2", "1", "buyer 2 exits", "2, -10, -5, -5", "-8"],
        ["5, 3, 2, 2", "2, 4", "B-producer -4 exits", "2, -9, -5, -4", "-7"],
        ["5, 3, 2, 1", "2, 3", "seller -8 exits", "2, -8, -4, -4", "-6"],
        ["5, 2, 2, 1", "1", "buyer 6 exits", "6, -8, -4, -4", "-2"],
        ["4, 2, 2, 1", "2, 3", "A-producer -3 exits", "6, -7, -3, -4", "-1"],
        ["4, 2, 1, 1", "1", "price-sum reaches 0", "7, -7, -3, -4", "0"],
    ]
    assert steps[0].exit is steps[-1].exit is None
    assert steps[1].exit[:3] == ("B-producer", 2, -6)


def test_the_lottery_drops_one_of_four_buyers():
    outcome = mmlib.run_auction(MARKET)
    assert outcome.survivors.value.tolist() == [17, 14, 13, 9, -4, -5, -1, -1]
    assert outcome.survivors.chance.tolist() == [0.75] * 4 + [1] * 4
    assert (outcome.exact_expected_gft, outcome.best_case_gft) == (Fraction(115, 4), 33)
    assert {mmlib.run_auction(MARKET, seed).trade.gft for seed in range(40)} == {25, 28, 29, 33}


def test_figure_1():
    steps = mmlib.trace_contractions(MARKET)
    assert [(step.kind, step.nodes[-1].values) for step in steps[1:]] == [
        ("vertical", (-2, -7, -11)),
        ("horizontal", (-2, -4, -5, -7, -8, -10, -11)),
        ("vertical", (15, 10, 8, 2, -2, -8)),
    ]

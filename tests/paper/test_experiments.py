"""Tables 4 and 5 against the published numbers, and the audit that compares them."""

from dataclasses import replace

import numpy as np
import pytest

import data_fetch
import mmlib
from mmlib import paper


@pytest.fixture(scope="module")
def uniform():
    return paper.table5()


@pytest.fixture(scope="module")
def stocks(stocks_dir):
    return paper.table4(data_fetch.read_prices(stocks_dir))


def from_10_up(table):
    return (frame[frame.n >= 10] for frame in (table.to_frame(), paper.published(table.number)))


def test_table_5_is_the_best_case_and_not_the_expected_gain(uniform):
    ours, theirs = from_10_up(uniform)
    assert list(ours.columns) == [*theirs.columns, "expected_gft", "expected_gft_pct"]
    assert np.allclose(ours.best_case_gft_pct, theirs.best_case_gft_pct, rtol=0, atol=1)
    assert (100 - ours.expected_gft_pct > 2 * (100 - theirs.best_case_gft_pct)).all()
    assert "differs" not in set(paper.audit(uniform).verdict)


def test_table_4(stocks):
    ours, theirs = from_10_up(stocks)
    assert np.allclose(ours[["k", "optimal_gft"]], theirs[["k", "optimal_gft"]], rtol=0.015)
    assert np.allclose(ours.best_case_gft_pct, theirs.best_case_gft_pct, rtol=0, atol=1)
    cells = paper.audit(stocks)
    assert len(cells) == 110
    assert cells[cells.verdict == "differs"].reason.str.contains("tie").all()


def deals_if_tied_traders_leave_together(market):
    """The paper's tree alone, with one change to Algorithm 2."""
    queues = [sorted(values.tolist(), reverse=True) for values in market.values.values()]
    prices = [-(10**12), -2 * 10**12, -(10**12), -(10**12)]
    while True:
        m = list(map(len, queues))
        raised = [0] if m[0] > m[1] + m[2] else [1, 2 if m[2] > m[3] else 3]
        rise, first = min((queues[g][-1] - prices[g], g) for g in raised if queues[g])
        if prices[0] + prices[1] + rise >= 0:
            return min(m[0], m[1] + min(m[2:]))
        prices = [price + rise * (g in raised) for g, price in enumerate(prices)]
        while queues[first] and queues[first][-1] == prices[first]:
            queues[first].pop()


def test_tied_traders_leaving_together_costs_deals(stocks, stocks_dir):
    """The audit's reason: the published loss at n = 1000 lies between Algorithm 2's and that rule's."""
    forest, rng, lost = mmlib.examples.table1().forest, np.random.default_rng(0), []
    for draw in list(mmlib.stock_values(data_fetch.read_prices(stocks_dir)).values()) * 6:
        market = mmlib.Market(forest, {g: rows[0] for g, rows in draw(rng, forest, 1, 1000).items()})
        lost.append(mmlib.optimal_trade(market).num_deals - deals_if_tied_traders_leave_together(market))
    ours, theirs = (frame.iloc[-1] for frame in from_10_up(stocks))
    assert ours.k - ours.deals == pytest.approx(1, abs=0.02)
    assert 1.1 < theirs.k - theirs.deals < np.mean(lost)


def test_the_audit_notices_a_wrong_column(uniform):
    cells = paper.audit(replace(uniform, rows=uniform.rows.assign(best_case_gft=uniform.rows.expected_gft)))
    wrong = cells[(cells.column == "best_case_gft_pct") & (cells.n >= 4)]
    assert set(wrong.verdict) == {"differs"}
    assert wrong.reason.str.startswith("No cause is known").all()


def test_the_audit_gives_no_verdict_on_other_data_or_few_runs():
    for table in (paper.table4(data_fetch.sample(), [10], 200), paper.table5([10], 1)):
        assert set(paper.audit(table).verdict) == {"not comparable"}

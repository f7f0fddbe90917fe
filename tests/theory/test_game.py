"""The game behind the play-one-trader widget, without a browser."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mmlib import Forest, Market, MarketError, examples, theory
from mmlib.widgets import PlayOneTrader
from mmlib.widgets.play_game import Game
from tests.oracles import markets

PAIR = Forest({"buyer": None, "seller": "buyer"})


@given(markets(4, 4).filter(lambda market: len(market.values["c0"])), st.integers(-30, 30))
def test_dropping_out_at_a_price_is_worth_what_reporting_it_is(market, report):
    game = Game(market, "c0", 0, seed=0)
    report = max(-game.bound, min(report, game.bound))
    game.stay_until(report)
    if game.auction.question:
        game.answer(False)
    ending = game.view()["ending"]
    utility = theory.utility_by_report(market, "c0", 0, reports=[report]).set_index("report").utility
    assert float(ending["you"]["expected"]) == pytest.approx(utility[report], abs=1e-6)
    assert float(ending["honest"]["expected"]) == pytest.approx(utility[game.value], abs=1e-6)
    assert ending["lost"] == (utility[report] < utility[game.value])


def test_other_values_are_hidden_until_their_owners_leave():
    game = Game(examples.table1(), "buyer", 3, seed=0)
    game.stay_until(4)
    view = game.view()
    assert [trader["value"] for trader in view["rows"][0]["traders"]] == ["?", "?", "?", "9", "?", "2"]
    assert (view["price"], view["margin"], view["sum"]) == (4, "5", "-4")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((Market(PAIR, {"buyer": [], "seller": []}),), "no trader to play"),
        ((Market(PAIR, {"buyer": [10**9], "seller": []}),), "too large to play"),
        ((examples.table1(), "buyer", 17), "no trader 17"),
        ((examples.table1(), "nobody"), "unknown category"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(MarketError, match=message):
        PlayOneTrader(*arguments)

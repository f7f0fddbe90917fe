"""ForestEditor as Python sees it."""

import networkx as nx
import pytest
from hypothesis import given

import mmlib
from mmlib import Forest, Market, MarketError, examples
from mmlib.widgets import ForestEditor
from mmlib.widgets._drawing import drawing_of, market_of, python_code
from tests.oracles import markets

NAMED = Market(
    Forest({"z\n'": None, " b ": "z\n'", "a": "z\n'"}),
    {"z\n'": {"Ada: 1": 12.5, 7: 3, "007": 1e-3}, " b ": [], "a": [-4] * 40},
    decimals=4,
)


def retype(editor, position, text):
    """What the browser sends when someone types."""
    categories = [dict(category) for category in editor._drawing["categories"]]
    categories[position]["text"] = text
    editor.set_state({"_drawing": {**editor._drawing, "categories": categories, "stamp": text}})


@given(markets())
def test_a_drawing_and_its_code_give_the_market_back(market):
    made = {}
    exec(python_code(market), made)
    assert market_of(drawing_of(market)) == made["market"] == market


def test_names_and_decimals_survive_an_edit():
    editor = ForestEditor(NAMED)
    retype(editor, 1, "-1")
    assert editor.market.traders["z\n'"] == ("Ada: 1", 7, "007")
    assert (editor.market.decimals, editor.market.values[" b "].tolist()) == (4, [-1])
    retype(editor, 1, "-0.00001")
    assert editor.market.values[" b "].tolist() == [-0.00001]
    made = {}
    exec(python_code(NAMED), made)
    assert (made["market"], made["market"].decimals) == (NAMED, 4)


def test_it_starts_from_nothing_or_from_a_forest():
    editor = ForestEditor()
    assert (editor.market, len(editor.graph), editor.stepper.market) == (None, 0, None)
    editor.market = examples.table1().forest
    assert editor.market.forest == examples.table1().forest
    assert editor.stepper.market.to_frame().empty
    editor.graph = nx.DiGraph()
    assert editor.market is None


def test_observers_hear_what_changed_and_see_both_views_agree():
    editor, heard = ForestEditor(examples.two_sided()), []
    editor.observe(lambda change: heard.append((change.name, len(editor.graph))), ["market", "graph"])
    retype(editor, 0, "5")
    graph = editor.graph
    graph.add_edge("buyer", "rival")
    assert len(editor.graph) == 2
    editor.graph = graph
    assert heard == [("market", 2), ("market", 3), ("graph", 3)]
    assert [v.tolist() for v in editor.market.values.values()] == [[5], [-3, -6, -7, -10, -14, -18], []]


def test_setting_the_same_market_clears_a_typo():
    editor = ForestEditor(examples.table1())
    retype(editor, 0, "oops")
    assert editor.market == examples.table1()
    editor.market = examples.table1()
    assert editor._drawing["categories"][0]["text"] == "17, 14, 13, 9, 6, 2"


def test_too_many_typed_values_are_reported_and_kept():
    editor = ForestEditor(examples.table1())
    retype(editor, 0, "1 " * 30_000)
    assert "30,010 traders" in editor._report["problem"]
    assert editor.market == examples.table1()


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("graph", nx.DiGraph([("a", "b"), ("b", "a")]), "cycle"),
        ("graph", nx.DiGraph([("a", "c"), ("b", "c")]), "only one parent"),
        ("graph", nx.Graph([("a", "b")]), "directed"),
        ("graph", {"a": None}, "DiGraph"),
        ("market", "bids.csv", "expected a Market"),
        ("market", Forest({str(i): None for i in range(101)}), "101 categories"),
    ],
)
def test_a_refused_value_changes_nothing(name, value, cause):
    editor = ForestEditor(mmlib.examples.table1())
    with pytest.raises(MarketError, match=cause):
        setattr(editor, name, value)
    assert editor.market == examples.table1()

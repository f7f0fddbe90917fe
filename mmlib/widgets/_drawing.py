"""The editor's drawing as plain data, to and from a market; and what is shown beside it.

A drawing lists its categories, each with an `id`, a `name`, its `parent`'s id, and the `text` of its values
exactly as typed, so that a typo loses nothing.
"""

import textwrap
from collections.abc import Iterable
from typing import Any

import networkx as nx

from mmlib.auction import run_auction
from mmlib.display import average, number
from mmlib.forest import Forest
from mmlib.market import Market
from mmlib.optimum import optimal_trade
from mmlib.trade import Trade
from mmlib.widgets._stepper import check_size
from mmlib.widgets._typed_values import Typo, read_values, write_values

Drawing = dict[str, Any]

_MOST_DEALS = 6


def drawing_of(market: Market | None) -> Drawing:
    """The drawing from which `market_of` gives back an equal market."""
    if market is None:
        return {"categories": [], "decimals": 0}
    ids = {g: i for i, g in enumerate(market.forest.categories)}
    categories = [
        {
            "id": ids[g],
            "name": g,
            "parent": None if parent is None else ids[parent],
            "text": write_values(market.traders[g], market.values[g].tolist()),
        }
        for g, parent in market.forest.parents.items()
    ]
    return {"categories": categories, "decimals": market.decimals}


def graph_of(drawing: Drawing) -> nx.DiGraph:
    """The drawing's categories, with edges from parent to child. Siblings keep their order."""
    names = {category["id"]: category["name"] for category in drawing["categories"]}
    graph = nx.DiGraph()
    graph.add_nodes_from(names.values())
    graph.add_edges_from(
        (names[c["parent"]], c["name"]) for c in drawing["categories"] if c["parent"] is not None
    )
    return graph


def market_of(drawing: Drawing) -> Market | None:
    """The market that is drawn, or None for an empty canvas. Raises MarketError for a typo."""
    if not drawing["categories"]:
        return None
    forest = Forest.from_networkx(graph_of(drawing))
    values = {category["name"]: read_values(category["text"]) for category in drawing["categories"]}
    market = Market(forest, values)
    check_size(market)
    # A loaded market's decimals stay, but never round a finer value that was typed since.
    return market if market.decimals >= drawing["decimals"] else Market(forest, values, drawing["decimals"])


def typos(drawing: Drawing) -> list[dict[str, Any]]:
    """The first typo in each category that has one."""
    found = []
    for category in drawing["categories"]:
        try:
            read_values(category["text"])
        except Typo as typo:
            found.append({"id": category["id"], "start": typo.start, "end": typo.end, "message": str(typo)})
    return found


def results(market: Market) -> dict[str, Any]:
    """The recipes, the optimal trade and the auction. Categories go by their place in `names`."""
    forest, best, outcome = market.forest, optimal_trade(market), run_auction(market, seed=0)
    filled = [units for units in market.units.values() if len(units)]
    return {
        "names": list(forest.categories),
        "vectors": [list(vector) for vector in forest.recipe_vectors],
        "empty": [i for i, units in enumerate(market.units.values()) if not len(units)],
        "noCosts": len(filled) > 1 and all(units.min() > 0 for units in filled),
        "optimal": _trade(best),
        "drawn": _trade(outcome.trade),
        "prices": [number(price) for price in outcome.prices.values()],
        "expected": average(outcome.expected_gft, market.decimals),
    }


def _trade(trade: Trade) -> dict[str, Any]:
    categories, table = trade.market.forest.categories, trade.deals
    deals = [
        [
            [categories.index(row.category), number(row.value), _trader(trade.market, row)]
            for row in rows.itertuples()
        ]
        for _, rows in table[table["deal"] <= _MOST_DEALS].groupby("deal")
    ]
    return {"count": trade.num_deals, "gain": number(trade.gft), "deals": deals}


def _trader(market: Market, row: Any) -> str:
    return "" if isinstance(market.traders[row.category], range) else str(row.trader)


def python_code(market: Market) -> str:
    """Code that makes this market again.

    >>> print(python_code(Market(Forest({"buyer": None}), {"buyer": {"Ada": 12.5}})))
    import mmlib
    <BLANKLINE>
    forest = mmlib.Forest({
        'buyer': None,
    })
    market = mmlib.Market(forest, {
        'buyer': {'Ada': 12.5},
    }, decimals=1)
    """

    def entries(pairs: Iterable[tuple[str, str]]) -> str:
        return "{\n" + "".join(f"    {g!r}: {code},\n" for g, code in pairs) + "}"

    def column(category: str) -> str:
        names, values = market.traders[category], market.values[category].tolist()
        if isinstance(names, range):
            return textwrap.fill(repr(values), 90, subsequent_indent=" " * 8, break_on_hyphens=False)
        return repr(dict(zip(names, values, strict=True)))

    parents = entries((g, repr(parent)) for g, parent in market.forest.parents.items())
    values = entries((g, column(g)) for g in market.forest.categories)
    decimals = f", decimals={market.decimals}" if market.decimals else ""
    return (
        f"import mmlib\n\nforest = mmlib.Forest({parents})\nmarket = mmlib.Market(forest, {values}{decimals})"
    )

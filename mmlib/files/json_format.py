"""The JSON form of a market. Every later release must read version 1."""

import json
from typing import Any

import pandas as pd

from data_fetch.tables import decode
from mmlib.errors import MarketError, whole_number
from mmlib.forest import Forest
from mmlib.market import Market

_FORMAT = "mmlib-market"
_VERSION = 1


def market_to_json(market: Market) -> str:
    """The text of a market's JSON file, with a line for each category.

    Examples
    --------
    >>> forest = Forest({"buyer": None, "seller": "buyer"})
    >>> print(market_to_json(Market(forest, {"buyer": {"Ada": 12}, "seller": [-4, -5]})))
    {
      "format": "mmlib-market",
      "version": 1,
      "decimals": 0,
      "categories": [
        {"name": "buyer", "parent": null, "traders": ["Ada"], "values": [12]},
        {"name": "seller", "parent": "buyer", "values": [-4, -5]}
      ]
    }
    """
    lines = []
    for name, parent in market.forest.parents.items():
        traders = {} if isinstance(market.traders[name], range) else {"traders": market.traders[name]}
        category = {"name": name, "parent": parent, **traders, "values": market.values[name].tolist()}
        lines.append("    " + json.dumps(category, ensure_ascii=False))
    head = f'  "format": "{_FORMAT}",\n  "version": {_VERSION},\n  "decimals": {market.decimals},\n'
    text = "{\n" + head + '  "categories": [\n' + ",\n".join(lines) + "\n  ]\n}\n"
    # Half a surrogate pair and a byte-order mark survive only as escapes.
    return text.encode(errors="backslashreplace").decode().replace("\ufeff", "\\ufeff")


def market_from_json(
    data: bytes, name: str, decimals: int | None, encoding: str | None
) -> tuple[Market, list[str]]:
    """The market in a JSON file, and whatever in it deserves a warning."""
    text, guess = decode(data, name, encoding)
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
        market = _market(document, decimals)
    except json.JSONDecodeError as error:
        raise MarketError(f"{name}, line {error.lineno}: this is not valid JSON ({error.msg}).") from None
    except (ValueError, RecursionError) as error:
        raise MarketError(f"{name}: {error}.") from None
    unknown = {key for entry in document["categories"] for key in entry} - {
        "name",
        "parent",
        "traders",
        "values",
    }
    doubts = [
        f"{name}: a category's {key!r} means nothing here, and was left out." for key in sorted(unknown)
    ]
    if guess:
        doubts.append(
            f"{name} is not Unicode, and was read as {guess}. If names are misspelt, give encoding=."
        )
    return market, doubts


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    result = {}
    for key, value in pairs:
        if key in result:
            raise MarketError(f"{key!r} is given twice")
        result[key] = value
    return result


def _market(document: Any, decimals: int | None) -> Market:
    if not isinstance(document, dict) or document.get("format") != _FORMAT:
        raise MarketError(f'this is not a market file, which has "format": "{_FORMAT}"')
    if whole_number("the version", document.get("version"), least=1) > _VERSION:
        raise MarketError(f"version {document['version']} needs a later release of multisided-markets")
    entries = document.get("categories")
    if not isinstance(entries, list) or not entries:
        raise MarketError('"categories" must be a list of at least one category')
    values = _without_repeats([_category(entry, number) for number, entry in enumerate(entries, start=1)])
    forest = Forest({entry["name"]: entry["parent"] for entry in entries})
    market = Market(forest, values, decimals)
    # The stored number never rounds: someone may have typed a finer value into the file since.
    stored = whole_number("decimals", document.get("decimals", 0))
    return Market(forest, values, stored) if decimals is None and stored > market.decimals else market


def _category(entry: Any, number: int) -> tuple[str, Any]:
    if not (isinstance(entry, dict) and isinstance(entry.get("name"), str)):
        raise MarketError(f'category number {number} needs a "name" that is text')
    name, values, traders = entry["name"], entry.get("values"), entry.get("traders")
    if "parent" not in entry or not isinstance(values, list):
        raise MarketError(f'category {name!r} needs a "parent" (null for a root) and a list of "values"')
    if traders is None:
        return name, values
    if not isinstance(traders, list) or len(traders) != len(values) or set(map(type, traders)) - {str, int}:
        raise MarketError(f'the "traders" of category {name!r} must be a list with a name for each value')
    return name, pd.Series(values, pd.Index(traders, dtype=object), dtype=object)

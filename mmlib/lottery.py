"""Algorithm 4: the lottery that turns survivors into deals. It is never given a value."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from mmlib.forest import Forest
from mmlib.money import Integers
from mmlib.trade import Pairing, Seats, seat_traders


def draw_lottery(forest: Forest, survivors: Mapping[str, Integers], seed: int) -> dict[str, Seats]:
    """Contract the forest, dropping uniformly at random from whichever side of a pairing is longer.

    `survivors` holds each category's remaining traders, as positions in the order listed.
    """
    rng = np.random.default_rng(seed)
    pairings: dict[str, Pairing] = {}
    for category in reversed(forest.categories):
        traders, children = survivors[category], forest.children[category]
        partners = np.arange(sum(len(pairings[child].traders) for child in children))
        if len(partners) > len(traders):
            partners = rng.permutation(partners)[: len(traders)]
        elif children:
            traders = rng.permutation(traders)[: len(partners)]
        pairings[category] = Pairing(traders, partners)
    return seat_traders(forest, pairings, np.arange(sum(len(pairings[g].traders) for g in forest.roots)))


def lottery_chances(forest: Forest, counts: Mapping[str, int]) -> dict[str, Fraction]:
    """The chance that a survivor of each category trades, given how many survive in each.

    >>> lottery_chances(Forest({"buyer": None, "seller": "buyer"}), {"buyer": 4, "seller": 3})
    {'buyer': Fraction(3, 4), 'seller': Fraction(1, 1)}
    """
    offered: dict[str, int] = {}
    paired: dict[str, int] = {}
    for category in reversed(forest.categories):
        children = forest.children[category]
        offered[category] = sum(paired[g] for g in children) if children else counts[category]
        paired[category] = min(counts[category], offered[category])
    kept: dict[str | None, Fraction] = {None: Fraction(1)}  # the chance of a part-deal offered to a category
    chances = {}
    for category, parent in forest.parents.items():
        expected_deals = kept[parent] * paired[category]
        kept[category] = expected_deals / max(offered[category], 1)
        chances[category] = expected_deals / max(counts[category], 1)
    return chances

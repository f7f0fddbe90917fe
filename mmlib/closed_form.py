"""Where Algorithm 2 stops, from sorts alone, for many markets at once: arrays are [runs, traders].

A category's *subtree price* is the price-sum from it down to a leaf (Lemma 5.1). Its j-th best trader
leaves once its children are down to j - 1 traders and its own price has reached that trader's value.
So it leaves at the subtree price ``values[j] + pool[j]``, where the pool merges the subtree prices at
which the children's traders leave. That is Algorithm 1's contraction: one upward pass serves both the
optimum and the auction. Traders beyond the pool's end leave while a price still contains V, long
before the stop, so V is never needed as a number.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mmlib.errors import MarketError
from mmlib.forest import Forest, longest_recipe
from mmlib.money import MAX_UNITS, Integers

# Stands for V. Real price-sums stay within 10 ** 18, so anything beyond half of this contains V.
HUGE = 3 * 10**18

# How far a subtree has got with the exits that fall exactly on its present price.
_NOT_BEGUN, _JUST_LOST_ONE, _FINISHED = 0, 1, 2


class Ladder(NamedTuple):
    """One category after the upward pass. Every row is sorted from the highest down."""

    values: Integers
    pool: Integers
    exits: Integers


def climb(forest: Forest, values: Mapping[str, Integers]) -> dict[str, Ladder]:
    """The upward pass."""
    largest = max(max(int(rows.max(initial=0)), -int(rows.min(initial=0))) for rows in values.values())
    if largest > MAX_UNITS:
        raise MarketError(f"values must be within ±{MAX_UNITS:.0e}; got one of size {largest:,}")
    # Sorting is most of the work, and 32-bit numbers sort nearly twice as fast.
    integer = np.int32 if largest * longest_recipe(forest) < 2**31 else np.int64
    ladders: dict[str, Ladder] = {}
    for category in reversed(forest.categories):
        own: Integers = values[category].astype(integer, order="C")
        own.sort()
        own = own[:, ::-1]
        below = [ladders[child].exits for child in forest.children[category]]
        if below:
            pool = below[0] if len(below) == 1 else _merge(below, own.shape[1] + 1)
            width = min(own.shape[1], pool.shape[1])
            ladders[category] = Ladder(own, pool, own[:, :width] + pool[:, :width])
        else:
            ladders[category] = Ladder(own, own[:, :0], own)
    return ladders


def optimal_counts(forest: Forest, ladders: Mapping[str, Ladder]) -> dict[str, Integers]:
    """How many traders of each category are in the optimal trade (k_g)."""
    counts = {root: _count_above(ladders[root].exits, -1) for root in forest.roots}
    for category, children in forest.children.items():
        for child, count, _ in _share(children, ladders, ladders[category].pool, counts[category]):
            counts[child] = count
    return counts


def find_stop(
    forest: Forest, ladders: Mapping[str, Ladder]
) -> tuple[dict[str, Integers], dict[str, Integers]]:
    """The downward pass: each category's number of survivors (m_g), and its final price."""
    # The auction stops on reaching 0, before anyone is asked at that price.
    counts = {root: _count_above(ladders[root].exits, -1) for root in forest.roots}
    states = {root: (np.zeros_like(n), np.full_like(n, _NOT_BEGUN)) for root, n in counts.items()}
    prices = {}
    for category, children in forest.children.items():
        subtree_price, progress = states.pop(category)
        if not children:
            prices[category] = subtree_price
            continue
        (values, pool, _), count = ladders[category], counts[category]
        # Suppose the children were rising, while this category waited at the price of its last exit...
        last_exit = _rung(values, count)
        below = np.minimum(subtree_price - last_exit, HUGE)
        # ...If that would take them past their next exit, they stopped there and this category rose.
        passed = below + (progress == _FINISHED) > _rung(pool, count - 1)
        rising = passed & (count > 0) & (progress != _JUST_LOST_ONE)
        halted = rising | (progress == _JUST_LOST_ONE)
        below = np.where(halted, _rung(pool, count - rising), below)
        prices[category] = np.where(rising, subtree_price - below, last_exit)
        for child, share, child_progress in _share(children, ladders, pool, count - rising):
            counts[child] = share
            states[child] = below, np.where(halted, child_progress, progress)
    return counts, prices


def deal_counts(forest: Forest, survivors: Mapping[str, Integers]) -> dict[str, Integers]:
    """How many deals pass through each category.

    At the stop no category has fewer survivors than its children (Lemma 5.5), so every survivor at a
    leaf trades, whatever the lottery does.
    """
    deals: dict[str, Integers] = {}
    for category in reversed(forest.categories):
        children = forest.children[category]
        deals[category] = np.sum([deals[g] for g in children], axis=0) if children else survivors[category]
    return deals


def _share(
    siblings: tuple[str, ...], ladders: Mapping[str, Ladder], pool: Integers, total: Integers
) -> list[tuple[str, Integers, Integers]]:
    """Each sibling's part of the pool's best `total`, and its progress just after the next one left."""
    if len(siblings) < 2:
        return [(g, total, np.full_like(total, _JUST_LOST_ONE)) for g in siblings]
    price = _rung(pool, total)[:, None]
    above = np.array([_count_above(ladders[g].exits, price) for g in siblings])
    tied = np.array([_count_above(ladders[g].exits, price - 1) for g in siblings]) - above
    # Siblings are asked in order, so the places left for tied traders go to the last siblings.
    places = total - above.sum(axis=0) - (tied.sum(axis=0) - tied.cumsum(axis=0))
    progress = np.where(places < 0, _FINISHED, np.where(places < tied, _JUST_LOST_ONE, _NOT_BEGUN))
    return list(zip(siblings, above + places.clip(0, tied), progress, strict=True))


def _merge(rows: list[Integers], width: int) -> Integers:
    """The best `width` of several ranked arrays together, ranked."""
    merged = np.concatenate([part[:, :width][:, ::-1] for part in rows], axis=1)
    # The stable sort finds sorted runs and merges them, which wins while there are only a few.
    merged.sort(kind="stable" if len(rows) <= 4 else None)
    return merged[:, ::-1][:, :width]


def _count_above(rows: Integers, price: Integers | int) -> Integers:
    return np.count_nonzero(rows > price, axis=1)


def _rung(rows: Integers, index: Integers) -> Integers:
    """Each row's entry at its own index; -V past the end."""
    width = rows.shape[1]
    if width == 0:
        return np.full(len(rows), -HUGE)
    entries = rows[np.arange(len(rows)), np.minimum(index, width - 1)].astype(np.int64)
    return np.where(index < width, entries, -HUGE)

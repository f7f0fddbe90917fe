"""Finding the forest behind a set of recipes (Definition 2.1)."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from mmlib.errors import MarketError


def find_parents(recipes: Iterable[Iterable[Any]], categories: Sequence[str] | None) -> dict[str, str | None]:
    """Each category's parent.

    An ancestor is in every recipe that its descendant is in. So if there is a forest, ranking each
    recipe's members by the number of recipes that use them gives its path from the root.
    """
    named = _as_names(recipes, categories)
    uses = Counter(g for recipe in named for g in recipe)
    rank = {g: place for place, (g, _) in enumerate(uses.most_common())}
    paths = [sorted(recipe, key=rank.__getitem__) for recipe in named]
    parents: dict[str, str | None] = {}
    for path in paths:
        for parent, category in zip([None, *path], path, strict=False):
            if parents.setdefault(category, parent) != parent:
                raise _crossing_error(named, category, [parent, parents[category]])
    for recipe, path in zip(named, paths, strict=True):
        if uses[path[-1]] > 1:
            longer = next(other for other in named if other is not recipe and path[-1] in other)
            raise MarketError(f"recipes {recipe} and {longer} conflict: the first is part of the second")
    return parents


def _as_names(recipes: Iterable[Iterable[Any]], categories: Sequence[str] | None) -> list[list[str]]:
    rows = []
    for recipe in recipes if isinstance(recipes, Iterable) else [recipes]:
        if isinstance(recipe, str | dict) or not isinstance(recipe, Iterable):
            raise MarketError(f"a recipe is a list of category names or a 0/1 vector; got {recipe!r}")
        rows.append(sorted(recipe, key=str) if isinstance(recipe, set | frozenset) else list(recipe))
    if not all(isinstance(member, str) for row in rows for member in row):
        numbered = [f"N{i + 1}" for i in range(len(rows[0]))]
        rows = _vectors_as_names(rows, numbered if categories is None else list(map(str, categories)))
    if not rows or not all(rows):
        raise MarketError("a forest needs at least one recipe, and each recipe at least one category")
    for row in rows:
        if len(set(row)) < len(row):
            raise MarketError(f"recipe {row} repeats a category; a deal takes one trader from each")
    return list({frozenset(row): row for row in rows}.values())


def _vectors_as_names(vectors: list[list[Any]], categories: Sequence[str]) -> list[list[str]]:
    if len(set(categories)) < len(categories):
        raise MarketError(f"categories repeats a name: {list(categories)}")
    for vector in vectors:
        if len(vector) != len(categories) or any(entry not in (0, 1) for entry in vector):
            raise MarketError(f"recipe {vector} must be a vector of {len(categories)} zeros and ones")
    for category, column in zip(categories, zip(*vectors, strict=True), strict=True):
        if not any(column):
            raise MarketError(f"category {category!r} is in no recipe")
    return [[g for g, entry in zip(categories, vector, strict=True) if entry] for vector in vectors]


def _crossing_error(recipes: list[list[str]], category: str, parents: list[str | None]) -> MarketError:
    """One of the category's two parents meets it in one recipe, and each has a recipe without the other."""
    rival = next(g for g in parents if g and any(category in r and g not in r for r in recipes))
    example = {(category in recipe, rival in recipe): recipe for recipe in reversed(recipes)}
    return MarketError(
        f"recipes {example[True, True]}, {example[True, False]} and {example[False, True]} conflict: "
        f"{category!r} and {rival!r} share the first, but each has a recipe without the other, "
        "so neither can stand above the other in a tree"
    )

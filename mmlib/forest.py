"""Recipe forests (Section 2.4): which categories can make a deal together."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

from mmlib.errors import MarketError
from mmlib.recipes import find_parents

if TYPE_CHECKING:
    import networkx as nx

MAX_CATEGORIES = 100_000
MAX_RECIPE_LENGTH = 10_000  # times the largest value, this still fits a 64-bit price-sum


class Forest:
    """Categories arranged in trees. Each path from a root to a leaf is a recipe.

    Parameters
    ----------
    parents
        Each category's parent, or None for a root. Siblings keep the order given here, which is the
        order in which the auction asks them.

    Attributes
    ----------
    categories, roots, leaves
        Tuples of names, in depth-first order.
    parents, children, depths
        Read-only mappings from a category. A root's depth is 0.

    Raises
    ------
    MarketError
        For a cycle, an unknown parent, a second parent, or a name that is not text.

    Examples
    --------
    >>> Forest({"buyer": None, "seller": "buyer", "A": "buyer", "B": "A"}).recipes
    (('buyer', 'seller'), ('buyer', 'A', 'B'))
    """

    def __init__(self, parents: Mapping[str, str | None]) -> None:
        _check_names(parents)
        children: dict[str | None, list[str]] = {None: [], **{category: [] for category in parents}}
        for category, parent in parents.items():
            children[parent].append(category)
        depths: dict[str, int] = {}
        stack = [(root, 0) for root in reversed(children[None])]
        while stack:
            category, depth = stack.pop()
            depths[category] = depth
            stack += [(child, depth + 1) for child in reversed(children[category])]
        if len(depths) < len(parents):
            raise _cycle_error(parents, next(g for g in parents if g not in depths))
        if max(depths.values()) >= MAX_RECIPE_LENGTH:
            raise MarketError(f"a recipe can have at most {MAX_RECIPE_LENGTH:,} categories")
        self.categories = tuple(depths)
        self.roots = tuple(children[None])
        self.leaves = tuple(g for g in depths if not children[g])
        self.parents = MappingProxyType({g: parents[g] for g in depths})
        self.children = MappingProxyType({g: tuple(children[g]) for g in depths})
        self.depths = MappingProxyType(depths)

    @classmethod
    def from_recipes(
        cls, recipes: Iterable[Iterable[Any]], categories: Sequence[str] | None = None
    ) -> "Forest":
        """Find the forest behind a set of recipes, or say which of them conflict.

        A recipe is a list of names in any order, or a 0/1 vector whose positions `categories` names
        (N1, N2, ... by default). Of categories that always go together, the first mentioned is on top.

        >>> Forest.from_recipes([(1, 1, 0, 0), (1, 0, 1, 1)])
        N1
        ├─ N2
        └─ N3
           └─ N4
        """
        return cls(find_parents(recipes, categories))

    @classmethod
    def from_networkx(cls, graph: "nx.DiGraph") -> "Forest":
        """Read a directed graph whose edges run from parent to child. Nodes become their names as text."""
        if not hasattr(graph, "predecessors"):
            raise MarketError("expected a directed networkx graph, with edges from parent to child")
        parents: dict[str, Any] = {str(node): None for node, degree in graph.in_degree if degree == 0}
        for parent, child in graph.edges():
            sources = [str(node) for node in graph.predecessors(child)]
            parents[str(child)] = str(parent) if len(sources) == 1 else sources
        if len(parents) < len(graph):
            raise MarketError("two nodes of the graph have the same name when written as text")
        return cls(parents)

    def to_networkx(self) -> "nx.DiGraph":
        """A new directed graph whose edges run from parent to child."""
        import networkx as nx

        graph = nx.DiGraph()
        graph.add_nodes_from(self.categories)
        graph.add_edges_from((parent, g) for g, parent in self.parents.items() if parent is not None)
        return graph

    @cached_property
    def recipes(self) -> tuple[tuple[str, ...], ...]:
        """The paths from a root to a leaf, one for each of `leaves`."""
        path: list[str] = []
        recipes = []
        for category, depth in self.depths.items():
            path[depth:] = [category]
            if not self.children[category]:
                recipes.append(tuple(path))
        return tuple(recipes)

    @property
    def recipe_vectors(self) -> tuple[tuple[int, ...], ...]:
        """The recipes as the paper writes them: a 0 or 1 for each of `categories`."""
        return tuple(tuple(int(g in recipe) for g in self.categories) for recipe in map(set, self.recipes))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Forest) and list(self.parents.items()) == list(other.parents.items())

    def __hash__(self) -> int:
        return hash(tuple(self.parents.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Forest, (dict(self.parents),)

    def __repr__(self) -> str:
        shown, lines = self.categories[:60], []
        indent: dict[str, str] = {}
        for category in shown:
            parent = self.parents[category]
            if parent is None:
                lines.append(category)
                indent[category] = ""
            else:
                last = self.children[parent][-1] == category
                lines.append(indent[parent] + ("└─ " if last else "├─ ") + category)
                indent[category] = indent[parent] + ("   " if last else "│  ")
        hidden = len(self.categories) - len(shown)
        return "\n".join(lines + [f"... and {hidden:,} more"] * (hidden > 0))


def longest_recipe(forest: Forest) -> int:
    """The number of categories in the longest recipe: MAXDEPTH + 1 in the paper."""
    return max(forest.depths.values()) + 1


def _check_names(parents: Mapping[str, str | None]) -> None:
    if not isinstance(parents, Mapping) or not parents:
        raise MarketError("a forest needs a mapping from each category to its parent (None for a root)")
    if len(parents) > MAX_CATEGORIES:
        raise MarketError(f"a forest can have at most {MAX_CATEGORIES:,} categories; got {len(parents):,}")
    for category, parent in parents.items():
        if not isinstance(category, str) or not category.strip():
            raise MarketError(f"a category's name must be text that is not blank; got {category!r}")
        if isinstance(parent, list | tuple | set):
            raise MarketError(f"category {category!r} can have only one parent; got {parent!r}")
        if parent is not None and not (isinstance(parent, str) and parent in parents):
            raise MarketError(
                f"the parent of {category!r}, {parent!r}, is not a category (a root's parent is None)"
            )


def _cycle_error(parents: Mapping[str, Any], category: str) -> MarketError:
    seen: dict[str, int] = {}
    while category not in seen:
        seen[category] = len(seen)
        category = parents[category]
    cycle = [*list(seen)[seen[category] :], category]
    return MarketError("these categories form a cycle: " + " → ".join(map(repr, reversed(cycle))))

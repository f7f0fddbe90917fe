"""The auction beside its rivals. A mechanism is any function that takes a `Market` and returns a `Result`."""

from mmlib.baselines.comparison import compare, compare_by_size, split_by_recipe
from mmlib.baselines.mechanisms import ascending_auction, external_competition, mcafee, trade_reduction, vcg
from mmlib.baselines.result import Result

__all__ = [
    "Result", "ascending_auction", "compare", "compare_by_size", "external_competition", "mcafee",
    "split_by_recipe", "trade_reduction", "vcg",
]  # fmt: skip

"""Beyond forests (Appendices C and D), and forests larger than the paper's."""

from mmlib.general.experiments import appendix_d_ratios, branching_forest, loss_by_shape
from mmlib.general.market import GeneralMarket, Solution, matching_market
from mmlib.general.milp import solve_milp
from mmlib.general.pairs import solve_pairs

__all__ = [
    "GeneralMarket", "Solution", "appendix_d_ratios", "branching_forest", "loss_by_shape", "matching_market",
    "solve_milp", "solve_pairs",
]  # fmt: skip

"""matplotlib pictures. Each function returns a Figure, which shows itself in a notebook and has `savefig`."""

from mmlib.plots.experiments import plot_simulation
from mmlib.plots.forests import plot_contractions, plot_forest
from mmlib.plots.prices import plot_prices

__all__ = ["plot_contractions", "plot_forest", "plot_prices", "plot_simulation"]

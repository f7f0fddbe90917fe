"""Interactive views for JupyterLab. Each also carries a static picture, for GitHub and unrun notebooks."""

from mmlib.widgets.explorer import Explorer
from mmlib.widgets.price_panel import PricePanel

__all__ = ["Explorer", "PricePanel"]

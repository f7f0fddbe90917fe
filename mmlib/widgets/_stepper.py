"""What the two step-throughs share: a market, a step, and a page of their own."""

import json
import os
from collections.abc import Sized
from typing import Any, ClassVar

import anywidget
import traitlets

from data_fetch import atomic
from mmlib.errors import MarketError
from mmlib.market import Market, checked_market
from mmlib.plots.narration import step_number
from mmlib.plots.style import GREY, Picture
from mmlib.widgets._base import Pictured

MAX_CATEGORIES = 100
MAX_TRADERS = 30_000
MAX_SIZE = 1_000_000  # traders × categories, since a step can change a price in nearly every category

_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
:root {{ color-scheme: light dark; }}
@media (prefers-color-scheme: dark) {{
  :root {{ --jp-ui-font-color1: #e4e6e9; --jp-layout-color1: #1c1e21; }}
}}
body {{ max-width: 960px; margin: 0 auto; padding: 16px; background: var(--jp-layout-color1, #fff); }}
{css}
</style>
<main></main>
<script type="application/json" id="state">{state}</script>
<script type="module">
{code}
const state = JSON.parse(document.getElementById("state").textContent);
const model = Object.assign(new Map(Object.entries(state)), {{ save_changes() {{}}, on() {{}} }});
widget.render({{ model, el: document.querySelector("main") }});
if (window.top === window) document.querySelector(".mm").focus();
</script>
</html>
"""


def check_size(market: Market) -> None:
    """Refuse a market that would make a widget sluggish, before any work is done on it."""
    categories, traders = len(market.units), sum(map(len, market.units.values()))
    limits = [(categories, MAX_CATEGORIES, "categories"), (traders, MAX_TRADERS, "traders")]
    for size, limit, what in [*limits, (traders * categories, MAX_SIZE, "traders × categories")]:
        if size > limit:
            raise MarketError(
                f"this market is too large for a widget: it has {size:,} {what}, and the limit is "
                f"{limit:,}; run_auction and optimal_trade give the outcome at any size"
            )


def blank_picture(words: str) -> Picture:
    """The picture of a widget that has no market yet."""
    picture = Picture(6, 0.8)
    picture.text(0.5, 0.5, words, ha="center", va="center", color=GREY)
    return picture


class Stepper(Pictured, anywidget.AnyWidget):
    """Steps are worked out here, once, and the browser moves through them by itself."""

    market = traitlets.Any()
    step: traitlets.TraitType[int, int] = traitlets.TraitType(0).tag(sync=True)
    _story = traitlets.Any().tag(sync=True)

    _title: ClassVar[str]
    _steps: Any = ()

    def __init__(self, market: Market | None) -> None:
        self.market = market  # first, so that a refused market leaves no half-made widget in the browser
        super().__init__()

    def save_html(self, path: str | os.PathLike[str]) -> None:
        """Save as one web page that needs no kernel and no network. It opens at the current step.

        If the write fails, an old file of that name stays as it was.
        """
        if self.market is None:
            raise MarketError("there is no market to save yet")
        state = json.dumps({"step": self.step, "_story": self._story}, separators=(",", ":"))
        page = _PAGE.format(
            title=self._title,
            css=self._css,
            # With no "<" in it, no name can end the script element.
            state=state.replace("<", "\\u003c"),
            code=self._esm.replace("export default", "const widget ="),
        )
        atomic.write_bytes(path, page.encode())

    def _tell(self, market: Market) -> tuple[Sized, dict[str, Any]]:
        """The market's steps, and all that the browser needs to show them."""
        raise NotImplementedError

    def _draw(self) -> Picture:
        raise NotImplementedError

    def _picture(self) -> Picture:
        return (
            blank_picture("There is no market to step through yet.") if self.market is None else self._draw()
        )

    @traitlets.validate("market")
    def _check_market(self, proposal: Any) -> Market | None:
        if proposal.value is not None:
            check_size(checked_market(proposal.value))
        return proposal.value

    @traitlets.validate("step")
    def _check_step(self, proposal: Any) -> int:
        return step_number(proposal.value, max(1, len(self._steps)))

    @traitlets.observe("market")
    def _start_again(self, _: Any) -> None:
        self._steps, story = ((), None) if self.market is None else self._tell(self.market)
        with self.hold_sync():
            self._story, self.step = story, 0

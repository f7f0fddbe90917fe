"""Photograph the step-through for the README: ``python -m tools.screenshot``. Needs Chromium on PATH."""

import shutil
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from data_fetch import atomic
from mmlib.examples import table1
from mmlib.widgets import AuctionStepper

TARGET = Path(__file__).parents[1] / "docs" / "images" / "step-through.png"
STEP = 6  # two prices rise together, no price contains V, and every category has lost a trader


def main() -> None:
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        sys.exit("There is no Chromium on PATH.")
    stepper = AuctionStepper(table1())
    stepper.step = STEP
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        file = Path(folder, "step-through.html")
        stepper.save_html(file)
        browser = driver.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 900, "height": 900}, device_scale_factor=2, offline=True)
        page.goto(file.as_uri())
        page.wait_for_selector(".mm-headline")
        page.evaluate("document.activeElement.blur(); document.body.style.background = 'none'")
        image = page.locator(".mm").screenshot(animations="disabled", omit_background=True)
    TARGET.parent.mkdir(parents=True, exist_ok=True)
    atomic.write_bytes(TARGET, image)
    print(f"Wrote {TARGET}")


if __name__ == "__main__":
    main()

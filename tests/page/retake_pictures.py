"""Retakes the pictures of the first-report guide: python -m tests.page.retake_pictures [FOLDER]

With a FOLDER, every screen of the way is saved there as well, to be looked at.
"""

import io
import shutil
import sys
import tempfile
from functools import partial
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from tests.page.journey import GUIDE, SCREEN, SCRIPTS, Visitor
from tests.page.serving import serving

# The screens that the guide shows, and the height down to which they hold anything.
SHOWN = {
    "start": 670,
    "delivery": 420,
    "home": 700,
    "book": 575,
    "questions": 768,
    "assumptions": 768,
    "run": 768,
    "verified": 462,
}


def take(page, language, folder, name):
    if folder:
        page.screenshot(path=folder / f"{name}.{language}.png", full_page=True)
    if name in SHOWN:
        if name == "start":  # in place of the scratch folder
            real = page.locator("#folder").input_value()
            page.locator("#folder").fill("D:\\faultbook\\north")
        area = {"x": 0, "y": 0, "width": SCREEN["width"], "height": SHOWN[name]}
        page.evaluate("scrollTo(0, 0); document.querySelector('#status').replaceChildren()")
        shot = page.screenshot(clip=area)
        if name == "start":
            page.locator("#folder").fill(real)
        small = Image.open(io.BytesIO(shot)).convert("RGB").quantize()
        small.save(GUIDE / f"{name}.{language}.png", optimize=True)


def main(folder):
    with sync_playwright() as playwright:
        for language in SCRIPTS:
            browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
            with tempfile.TemporaryDirectory() as scratch:
                home = Path(scratch)
                with serving(home / "north", home) as server:
                    page = browser.new_page(viewport=SCREEN, locale=language)
                    page.goto(server.address)
                    Visitor(page, language, partial(take, page, language, folder)).whole_way(home)
            browser.close()


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else None)

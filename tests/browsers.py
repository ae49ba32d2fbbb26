import os
import shutil

import pytest
from axe_playwright_python.sync_playwright import Axe

BROWSERS = (os.environ.get("FCM_CHROMIUM", ""), "chromium", "chromium-browser", "google-chrome")
WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"], "resultTypes": ["violations"]}


def launch(playwright):
    chromium = next(filter(None, map(shutil.which, BROWSERS)), None)
    if chromium is None:
        pytest.fail("Chromium is not installed. Install it, or name a browser in FCM_CHROMIUM.")
    return playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"])


def violations(page):
    found = Axe().run(page, options=WCAG).response["violations"]
    return [f"{violation['id']}: {violation['nodes'][0]['html'][:100]}" for violation in found]

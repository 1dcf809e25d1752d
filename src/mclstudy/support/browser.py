"""Headless Chromium, for the PDF, and for checking and timing the site."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright

from mclstudy.support.errors import InputError

_NAMES = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "chrome",
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
    r"C:\Program Files\Google\Chrome\Application\chrome.exe",
)


def find_chromium() -> Path:
    """The browser that `MCLSTUDY_CHROMIUM` names, or else one on the PATH or in its usual place."""
    chosen = os.environ.get("MCLSTUDY_CHROMIUM")
    for name in [chosen] if chosen else _NAMES:
        if found := shutil.which(name):
            return Path(found)
    if chosen:
        raise InputError(f"MCLSTUDY_CHROMIUM is {chosen!r}, which is not a program.")
    raise InputError("This needs Chromium or Chrome. Install one, or set MCLSTUDY_CHROMIUM to its path.")


@contextmanager
def chromium() -> Iterator[Browser]:
    """A running browser."""
    program = find_chromium()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-gpu", "--disable-quic"])
        try:
            yield browser
        finally:
            browser.close()

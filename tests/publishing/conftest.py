import os
from pathlib import Path

import pytest

from mclstudy.errors import InputError
from mclstudy.publishing.browser import chromium, find_chromium


@pytest.fixture(scope="session")
def site():
    """The folder of the built site."""
    if not os.environ.get("MCLSTUDY_SITE"):
        pytest.skip("MCLSTUDY_SITE is not set: `make check-site` checks the site that `make book` built")
    folder = Path(os.environ["MCLSTUDY_SITE"]).resolve()
    assert (folder / "index.html").is_file(), f"{folder} holds no site. Run `make book` first."
    return folder


@pytest.fixture(scope="module")  # while it runs, its event loop is in the way of other tests
def browser():
    try:
        find_chromium()
    except InputError as error:
        if os.environ.get("MCLSTUDY_SITE"):
            raise
        pytest.skip(str(error))
    with chromium() as running:
        yield running


@pytest.fixture
def visit(browser):
    """Open a file with no network. A script's error, or a failed or outside request, fails the test."""
    faults, contexts = [], []

    def open_page(address, width=1280, scheme="light"):
        contexts.append(
            browser.new_context(viewport={"width": width, "height": 900}, color_scheme=scheme, offline=True)
        )
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
        page.on("console", lambda message: message.type == "error" and faults.append(f"console: {message.text}"))
        page.on("requestfailed", lambda request: faults.append(f"failed: {request.url}"))
        page.on("request", lambda request: request.url.startswith("http") and faults.append(f"outside: {request.url}"))
        page.goto(address.as_uri() if isinstance(address, Path) else address)
        return page

    yield open_page
    seen = list(faults)
    for context in contexts:
        context.close()
    assert not seen

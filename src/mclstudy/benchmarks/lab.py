"""What a reader of the lab waits for, from opening the page in a new browser. It needs the built site."""

import json
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import pandas as pd

from mclstudy.experiments.scenarios import get_scenario
from mclstudy.experiments.trial import Entry, run_trial
from mclstudy.methods.registry import get_method
from mclstudy.support.errors import InputError
from mclstudy.support.papers import PAPER_NAMES
from mclstudy.support.paths import ROOT
from mclstudy.support.serving import serving

if TYPE_CHECKING:
    from playwright.sync_api import Page

_SITE = ROOT / "_build" / "html"


def lab_times() -> pd.DataFrame:
    """The seconds that each paper's first suggested change takes, and then its second."""
    from mclstudy.support.browser import chromium

    if not (_SITE / "_static" / "lab" / "licences.txt").is_file():
        raise InputError(f"There is no site with the lab in {_SITE}. Build it first, with `make book`.")
    rows = []
    for name in PAPER_NAMES:
        with serving(_SITE) as address, chromium() as browser:
            page = browser.new_page()
            times = _visit(page, f"{address}lab.html?method={name}")
            catalogue = json.loads(page.text_content("#lab-catalogue") or "")
            runs, seed, cores = page.input_value("#lab-runs"), page.input_value("#lab-seed"), len(page.workers)
        outside = _seconds_in_cpython(name, catalogue, int(runs), int(seed))
        ratio = (times["all runs (s)"] - times["Python ready (s)"]) * cores / outside
        rows.append({"method": name, **times, "CPython, one core (s)": outside, "over CPython, per core": ratio})
    return pd.DataFrame(rows)


def _visit(page: "Page", address: str) -> dict[str, float]:
    page.set_default_timeout(300_000)
    page.wait_for_timeout(3000)  # A reader's browser has finished starting.
    moments, start = {}, time.monotonic()

    def wait_for(name: str, selector: str) -> None:
        # Playwright's own waiting looks only twice a second.
        page.wait_for_function("selector => document.querySelector(selector)", arg=selector, polling=50)
        moments[name] = time.monotonic() - start

    page.goto(address)
    page.click("#lab-suggestions button >> nth=0")
    wait_for("Python ready (s)", "#lab-run:enabled")
    page.click("#lab-run")
    wait_for("first error (s)", "#lab-first-errors:not([hidden]), #lab-table td")
    wait_for("first run (s)", "#lab-table td")
    wait_for("all runs (s)", "#lab-result[data-state=done]")
    page.click("#lab-suggestions button >> nth=1")
    start = time.monotonic()
    page.click("#lab-run")
    wait_for("next change (s)", "#lab-result[data-state=done]")
    return moments


def _seconds_in_cpython(name: str, catalogue: dict[str, Any], runs: int, seed: int) -> float:
    """The same three methods on the same networks."""
    method = catalogue["methods"][name]
    network, original = catalogue["networks"][method["network"]], get_method(method["plain"])
    scenario = get_scenario(network["scenario"], **network["changes"])
    with TemporaryDirectory(prefix="mclstudy-") as folder:
        (file := Path(folder, "edited.py")).write_text(method["suggestions"][0]["code"], encoding="utf-8")
        edited = get_method(f"{file}:{type(original).__name__}")
    entries = [Entry(each) for each in (edited, original, get_method("plain-mcl"))]
    run_trial(scenario.replace(steps=5), seed, 0, entries)  # compiles the simulator
    start = time.process_time()
    for run in range(runs):
        run_trial(scenario, seed, run, entries)
    return time.process_time() - start

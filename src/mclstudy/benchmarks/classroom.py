"""What a student waits for: ten runs of a changed plain method and its original."""

import time

import pandas as pd

from mclstudy.experiments.scenarios import get_scenario
from mclstudy.experiments.trial import Entry, run_trial
from mclstudy.methods.registry import PLAIN_NAMES, get_method
from mclstudy.support.randomness import TUNING_SEED

_RUNS = 10


def _seconds(name: str) -> float:
    scenario, entries = get_scenario("classroom"), [Entry(get_method(name))] * 2
    run_trial(scenario.replace(steps=5), TUNING_SEED, 0, entries)  # compiles
    start = time.process_time()
    for run in range(_RUNS):
        run_trial(scenario, TUNING_SEED, run, entries)
    return time.process_time() - start


def classroom_times() -> pd.DataFrame:
    """The time on one core of ten runs of two copies of each plain method, and that over its kernel's."""
    times = [(name, _seconds(name), _seconds(name.removeprefix("plain-"))) for name in PLAIN_NAMES]
    rows = [(name, plain, plain / kernel) for name, plain, kernel in times]
    return pd.DataFrame(rows, columns=["method", "seconds", "over its kernel"])

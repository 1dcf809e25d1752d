"""The cooperative filter: against MCL, taken apart, under strain, and with readings."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import pandas as pd

from mclstudy.experiments.experiment import Experiment, Methods, sweep
from mclstudy.experiments.results import results
from mclstudy.experiments.scenarios import get_scenario
from mclstudy.methods.cooperative import Cooperative
from mclstudy.world.scenario import Scenario

SCENARIOS = ("standard", "emcl", "curved", "rough")
HONEST_COVERAGE = 0.85, 0.99  # the coverage at which we call 95% regions honest: neither too small nor too large

# About the standard densities, for a fifth of the work.
SMALL = {"field": 300.0, "nodes": 116, "anchors": 12, "steps": 60, "warm_up": 20}

_VARIANTS: dict[str, dict[str, Any]] = {
    "no neighbours": {"rounds": 0},
    "no silence": {"two_hop": False},
    "no heading": {"motion": "erratic"},
    "always straight": {"motion": "straight"},
    "radio not learnt": {"learn_radio": False},
    "means as facts": {"inflation": 0},
    "no discount": {"inflation": 1, "tempering": 1},
    "no caution": {"cautious": False},
    "no inner bounds": {"inner_bounds": False},
    "flood of two hops": {"hops": 2},
    "no re-seeding": {"reseed": False},
    "one round": {"rounds": 1},
    "50 samples": {"samples": 50},
}

_STRAINS: dict[str, dict[str, Any]] = {
    "standard": {},
    "few neighbours": {"nodes": 35},
    "two anchors": {"anchors": 2},
    "nearly still": {"max_speed": 0.5},
    "fast": {"max_speed": 50},
    "no steady heading": {"mobility": "random-direction"},
    "Gauss–Markov motion": {"mobility": "gauss-markov"},
    "shadowing": {"radio": "log-normal", "signal": "none"},
    "half the packets lost": {"packet_loss": 0.5},
}
REALISTIC = "realistic radio"
BASELINES = ("mcl", "mcb", "mcb-neighbours", "amorphous", "dv-hop", "mds-map")
TRUSTING = "cooperative:trusting"

# The variants that are also tried where their ingredient is meant to help.
_TRIED_ON = {"curved": ["always straight"], "rough": ["radio not learnt"]}
_SAFEGUARDS: dict[str, dict[str, Any]] = {"no forgetting": {"forgetting": 0}, "no self-check": {"self_check": False}}
_GUARDED = {"two anchors": "no self-check", "nearly still": "no forgetting", REALISTIC: "no self-check"}


def _rows(
    topic: str, settings: Mapping[str, Scenario], methods: Callable[[str], Methods], runs: int, seed: int
) -> pd.DataFrame:
    """Each setting's methods in its scenario, with the scenarios' labels on the axis `setting`."""
    name = f"cooperative/{topic}"
    points = [
        replace(point, at={"setting": setting})
        for setting, scenario in settings.items()
        for point in sweep(name, scenario, methods(setting), detail=topic == "targets").points
    ]
    return results(Experiment(name, points), runs, seed)


def on_targets(runs: int, seed: int, method: Cooperative | str = "cooperative") -> pd.DataFrame:
    """The rows of MCL and the cooperative filter on the four `SCENARIOS`, at their full size."""
    settings = {name: get_scenario(name) for name in SCENARIOS}
    return _rows("targets", settings, lambda _: {"mcl": "mcl", "cooperative": method}, runs, seed)


def ingredients(runs: int, seed: int, method: Cooperative, size: Mapping[str, Any]) -> pd.DataFrame:
    """The rows of the filter, and of its variants with one thing changed: all on `standard`, and two elsewhere."""
    settings = {name: get_scenario(name, **size) for name in ("standard", *_TRIED_ON)}

    def methods(setting: str) -> Methods:
        variants = {label: method.replace(**_VARIANTS[label]) for label in _TRIED_ON.get(setting, _VARIANTS)}
        return {"cooperative": method, **variants}

    return _rows("ingredients", settings, methods, runs, seed)


def _strains(size: Mapping[str, Any]) -> dict[str, Scenario]:
    settings = {label: get_scenario(**{**size, **changes}) for label, changes in _STRAINS.items()}
    return settings | {REALISTIC: get_scenario("realistic", **size)}


def under_strain(runs: int, seed: int, method: Cooperative, size: Mapping[str, Any]) -> pd.DataFrame:
    """The rows of the baselines, the filter and its trusting preset on `standard` with one thing made hard."""
    trusting = method.replace(**Cooperative.presets["trusting"])
    methods: Methods = {**{name: name for name in BASELINES}, TRUSTING: trusting, "cooperative": method}
    return _rows("strain", _strains(size), lambda _: methods, runs, seed)


def safeguards(runs: int, seed: int, method: Cooperative, size: Mapping[str, Any]) -> pd.DataFrame:
    """The rows of the filter with and without a safeguard, under the strains that it is meant for."""
    settings = {label: scenario for label, scenario in _strains(size).items() if label in _GUARDED}

    def methods(setting: str) -> Methods:
        return {"cooperative": method, _GUARDED[setting]: method.replace(**_SAFEGUARDS[_GUARDED[setting]])}

    return _rows("safeguards", settings, methods, runs, seed)


def with_readings(runs: int, seed: int, method: Cooperative, size: Mapping[str, Any]) -> pd.DataFrame:
    """The rows of the filter and the smoother on `standard`, by what the links carry."""
    signals = {"connectivity": "on-demand", "RSSI": "rssi", "ranges": "range"}
    settings = {label: get_scenario(**size, signal=signal) for label, signal in signals.items()}
    methods = {"cooperative": method, "cooperative:smoothed": method.replace(smooth=True)}
    return _rows("readings", settings, lambda _: methods, runs, seed)

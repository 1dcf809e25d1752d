"""Looking inside runs for the causes of MCWS's results. These few runs are computed afresh, not stored."""

import dataclasses
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from mclstudy.methods.base import Localizer, estimate
from mclstudy.methods.registry import built_in
from mclstudy.observations import Estimates, Status
from mclstudy.randomness import stream
from mclstudy.study.experiment import sweep
from mclstudy.study.trial import build_network, localize_network
from mclstudy.world.network import Network
from mclstudy.world.scenario import Scenario

__all__ = ["HEARD", "by_anchors_heard", "by_assumed_step", "real_fix_errors"]

HEARD = ("none yet", "none now", "one", "two", "three or more")


def anchors_heard(network: Network) -> np.ndarray:
    """For each step and ordinary node, its class as an index into `HEARD`."""
    count = np.diff(network.observations().flood(1)[0].start, axis=1)[:, network.scenario.anchors :]
    return np.where(count.cumsum(axis=0) == 0, 0, 1 + np.minimum(count, 3))


def _errors(estimates: Estimates, network: Network) -> np.ndarray:
    """In radio ranges, after the warm-up."""
    error = np.linalg.norm(estimates.position - network.truth, axis=-1) / network.scenario.radio_range
    return error[network.scenario.first_scored_step :]


def by_anchors_heard(
    methods: Mapping[str, Localizer | str], scenario: Scenario, runs: int, seed: int, **axes: Iterable
) -> pd.DataFrame:
    """Split each run of a sweep by the anchors that a node hears directly.

    `share` is a class's share of the estimates, and `part` what it adds to the run's mean error.
    """
    points, rows = sweep("heard", scenario, methods, effort=1, detail=False, **axes).points, []
    for run in range(runs):
        networks = {world: build_network(world, seed, run) for world in {point.scenario for point in points}}
        for point in points:
            network = networks[point.scenario]
            error = _errors(localize_network(point.method, network), network).ravel()
            heard = anchors_heard(network)[scenario.first_scored_step :].ravel()
            shares, parts = (np.bincount(heard, weight, len(HEARD)) / len(heard) for weight in (None, error))
            rows += [
                {"method": point.label, **point.at, "heard": name, "seed": seed, "run": run, "share": s, "part": p}
                for name, s, p in zip(HEARD, shares, parts, strict=True)
            ]
    return pd.DataFrame(rows)


def by_assumed_step(scenario: Scenario, runs: int, seed: int) -> pd.DataFrame:
    """MCL and MCB, each told a top speed that gives its samples' steps the same size.

    `step_sd` is the sd of such a step on one axis, in top speeds: a disc has 1/2 and a square 1/√3.
    """
    own_sd, rows = {"mcl": 1 / 2, "mcb": 3**-0.5}, []
    for run in range(runs):
        network = build_network(scenario, seed, run)
        for step_sd in own_sd.values():
            for name, sd in own_sd.items():
                told = dataclasses.replace(network.observations(), max_speed=scenario.max_speed * step_sd / sd)
                method = built_in(name).replace(samples=scenario.samples or 50)
                error = _errors(estimate(method, told, stream(seed, run, "method")), network).mean()
                rows.append((name, step_sd, seed, run, error))
    return pd.DataFrame(rows, columns=["method", "step_sd", "seed", "run", "error"])


def real_fix_errors(scenario: Scenario, runs: int, seed: int) -> np.ndarray:
    """The error, in radio ranges, of every fix that three anchors gave."""
    bare_fix, errors = built_in("mcws:fallback=none,widen=0,samples=1"), []
    for run in range(runs):
        network = build_network(scenario, seed, run)
        estimates = localize_network(bare_fix, network)
        errors.append(_errors(estimates, network)[estimates.status[scenario.first_scored_step :] == Status.FIX])
    return np.concatenate(errors)

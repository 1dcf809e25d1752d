import numpy as np
import pandas as pd
import pytest

from mclstudy import Network, Scenario, Status, paired_ratio, summarise
from mclstudy.evidence.statistics import bootstrap
from mclstudy.evidence.verdicts import run_test, verdict
from mclstudy.experiments.scoring import score

RNG = np.random.default_rng(5)
NETWORKS = RNG.uniform(0.5, 1.5, 30)  # runs differ far more than methods do
WOBBLE = np.resize([0.02, -0.02], 30)


def judge(parts, ours, sweep=(1,)):
    """`ours` gives our error at each x as a multiple of theirs."""

    def evaluate(expression, x):
        return bootstrap(NETWORKS * (ours[x or 1] + np.roll(WOBBLE, x or 1)) if expression == "ours" else NETWORKS)

    return verdict([run_test({"of": "ours", "than": "theirs"} | part, evaluate, list(sweep)) for part in parts])


@pytest.mark.parametrize(
    ("part", "ours", "expected"),
    [
        ({"test": "lower"}, 0.97, "replicated"),
        ({"test": "lower"}, 1.0, "inconclusive"),
        ({"test": "lower"}, 1.03, "not replicated"),
        ({"test": "size", "gain": 0.5}, 0.59, "replicated"),
        ({"test": "size", "gain": 0.5}, 0.61, "partly"),
        ({"test": "size", "gain": 0.5}, 1.1, "not replicated"),
        ({"test": "within", "tolerance": 0.2}, 1.19, "replicated"),
        ({"test": "within", "tolerance": 0.2}, 0.79, "not replicated"),
        ({"test": "at most", "limit": 1}, 0.5, "replicated"),
        ({"test": "at least", "limit": 1}, 0.5, "not replicated"),
        ({"test": "exact", "equals": 1}, 0.5, "not replicated"),
    ],
)
def test_one_point(part, ours, expected):
    assert judge([part], {1: ours}) == expected


@pytest.mark.parametrize(
    ("part", "ours", "expected"),
    [
        ({"test": "lower", "each": "all"}, [0.9, 0.9, 1.1, 1.1], "partly"),
        ({"test": "lower", "each": "all"}, [0.9, 1.1, 1.1, 1.1], "not replicated"),
        ({"test": "falls", "from": 1, "to": 4}, [1, 2, 2, 0.9], "replicated"),
        ({"test": "rises", "from": 1, "to": 4}, [1, 2, 2, 0.9], "not replicated"),
        ({"test": "flat", "from": 2}, [3, 1, 1.09, 0.91], "replicated"),
        ({"test": "flat", "from": 2}, [3, 1, 1.09, 0.88], "partly"),
        ({"test": "not flat", "from": 2}, [3, 1, 1.09, 0.88], "replicated"),
        ({"test": "best at", "at": [2, 3]}, [1, 0.9, 0.8, 0.8], "replicated"),
        ({"test": "best at", "at": [2, 3]}, [1, 0.9, 0.8, 0.7], "not replicated"),
    ],
)
def test_a_sweep(part, ours, expected):
    assert judge([part], dict(enumerate(ours, start=1)), [1, 2, 3, 4]) == expected


def test_half_of_the_parts_make_partly():
    holds, fails = {"test": "at most", "limit": 9}, {"test": "at least", "limit": 9}
    assert judge([holds, fails], {1: 1}) == "partly"
    assert judge([holds, fails, fails], {1: 1}) == "not replicated"


def test_pairing_removes_the_variation_between_networks():
    rows = pd.DataFrame({"method": np.repeat(["a", "b"], 30), "seed": 1, "run": np.tile(range(30), 2)})
    rows["error"] = np.concatenate([NETWORKS, 0.9 * NETWORKS])
    assert (summarise(rows).eval("high - low") > 0.1).all()
    assert paired_ratio(rows, "a").iloc[0, 1:].tolist() == pytest.approx([0.9, 0.9, 0.9])


def test_scoring_skips_the_warm_up_and_counts_no_fix_at_the_centre():
    scenario = Scenario(nodes=2, anchors=0, steps=5)
    network = Network(scenario, 5, paths=np.tile([(250.0, 350.0), (10.0, 10.0)], (5, 1, 1)))
    estimates = network.observations().blank_estimates()
    estimates.position[1:, 1], estimates.status[1:, 1], estimates.covariance[1:, 1] = (13, 14), Status.FIX, (9, 0, 9)
    measures = score(estimates, network.truth, scenario, samples=1, detail=False)
    assert (measures["error"], measures["fix_share"], measures["coverage"]) == ((2 + 0.1) / 2, 0.5, 1)

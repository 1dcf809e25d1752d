"""The plain MCWS against the paper's worked example, the chapter's closed forms, and the kernel's functions."""

import dataclasses

import numpy as np
import pytest
from scipy.optimize import least_squares
from scipy.stats import kstest, uniform

from mclstudy import Network, get_scenario
from mclstudy.methods.mcws.method import Mcws as Kernel
from mclstudy.methods.mcws.plain import Mcws
from mclstudy.methods.mcws.trilateration import mean_error, ranging_noise, real_fix
from mclstudy.observations import Status

SCENARIO = get_scenario("mcws", signal="range", range_noise=0.12)  # a field of 100 m, r = 10 m, at most 2 m a step
HERE, FAR = np.array([50.0, 50.0]), np.array([90.0, 10.0])
TRIANGLE = HERE + 6 * np.array([(0, 1), (0.75**0.5, -0.5), (-(0.75**0.5), -0.5)])
TRIANGLE_ERROR = 0.12 * 6 * np.sqrt(np.pi / 3)  # H is 3/2 times the identity, so the trace of its inverse is 4/3


def observations_of(anchors, track, exact=True):
    """One node that follows `track` among fixed anchors. Its radio's model expects an sd of 12% in any case."""
    scenario = SCENARIO.replace(nodes=len(anchors) + 1, anchors=len(anchors), steps=len(track))
    paths = np.array([[*anchors, place] for place in track], float)
    noisy = Network(scenario, 1, paths=paths).observations()
    ranges = Network(scenario.replace(range_noise=0), 1, paths=paths).observations().ranges
    return dataclasses.replace(noisy, ranges=ranges) if exact else noisy


def updates(method, observations):
    return list(method.updates(observations, np.random.default_rng(1)))


def last_node(anchors, track=(HERE,)):
    return updates(Mcws(), observations_of(anchors, track))[-1][0]


@pytest.fixture(scope="module")
def crowded():
    """A network with noisy ranges, and those of its nodes that hear three anchors or more."""
    observations = Network(SCENARIO.replace(nodes=250, anchors=128, steps=2), 1000).observations()
    return observations, [node for node, _ in updates(Mcws(), observations) if len(node.rings) >= 3]


@pytest.mark.parametrize(("distances", "similarity"), [((5, 7, 9), 1 / 17), ((3, 11, 10), 1 / 68)])
def test_worked_example(distances, similarity):
    node = last_node(TRIANGLE)
    node.rings = np.column_stack([distances, np.zeros(3), [5, 3, 10], [5, 3, 10]])
    assert Mcws().weigh(node, np.zeros((1, 2))) == pytest.approx([similarity])


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, [0, 1, 0, 1 / 4]),
        ({"similarity_weights": False}, [0, 1, 0, 1]),
        ({"similarity_filter": False}, [1 / 9, 1, 1 / 16, 1 / 4]),
    ],
)
def test_the_best_samples_are_weighted_by_their_similarity(settings, expected):
    node = last_node([(55, 50)])
    samples = HERE - np.array([(3, 0), (1, 0), (4, 0), (2, 0)])
    assert Mcws(references=2, **settings).weigh(node, samples) == pytest.approx(expected)


def test_exact_distances_give_the_true_position():
    assert Mcws().fix(last_node([(44, 54), (57, 53), (51, 43)])) == pytest.approx(HERE, abs=1e-4)


def test_the_fix_is_a_minimum_of_the_misfit_and_nearly_always_the_kernels(crowded):
    observations, nodes = crowded
    from_minimum, from_kernel = [], []
    for node in nodes:
        fix, circles = Mcws().fix(node), node.rings[:3]
        gaps = lambda point, circles=circles: np.linalg.norm(point - circles[:, :2], axis=1) - circles[:, 2]  # noqa: E731
        from_minimum.append(np.linalg.norm(fix - least_squares(gaps, fix, bounds=(0, 100)).x))
        kernel = real_fix(node.rings[:, :3].copy(), 3, ranging_noise(observations), 100.0, 100.0)
        from_kernel.append(np.linalg.norm(fix - kernel[:2]))
    assert len(nodes) > 100
    assert np.quantile(from_minimum, 0.9) < 0.05
    assert np.quantile(from_kernel, 0.9) < 0.05


def test_the_fix_error_among_evenly_spaced_anchors():
    assert Mcws().fix_error(last_node(TRIANGLE), HERE) == pytest.approx(TRIANGLE_ERROR, rel=1e-5)


def test_the_fix_error_is_the_kernels(crowded):
    observations, nodes = crowded
    for node in nodes:
        *fix, error = real_fix(node.rings[:, :3].copy(), 3, ranging_noise(observations), 100.0, 100.0)
        assert Mcws().fix_error(node, np.array(fix)) == pytest.approx(error, rel=1e-4)


def test_the_nearest_anchor_bounds_the_error_in_a_line_of_anchors():
    node = last_node([(45, 50), (55, 50), (57, 50)])
    sd = 0.12 * np.sqrt(33)
    assert Mcws().fix_error(node, HERE) == pytest.approx(5 + sd)
    assert mean_error(node.rings[:, :3].copy(), *HERE, sd) == pytest.approx(5 + sd)


@pytest.mark.parametrize(
    ("anchors", "settings", "centre", "half_side"),
    [
        (TRIANGLE, {}, HERE, 2 * TRIANGLE_ERROR),
        (TRIANGLE, {"widen": 3}, HERE, 3 * TRIANGLE_ERROR),
        ([(55, 50)], {}, (55, 50), 10),  # With no fix and no past, the centre is the anchor, and its gap is 5 m.
    ],
)
def test_samples_are_uniform_in_the_square(anchors, settings, centre, half_side):
    samples = Mcws(samples=4000, **settings).predict(last_node(anchors), np.random.default_rng(1))
    assert kstest(((samples - centre) / half_side).ravel(), uniform(-1, 2).cdf).pvalue > 0.01


def test_the_fallback_draws_around_the_last_estimate():
    node = last_node([(55, 50)])
    node.past_estimates = np.array(
        [(10.0, 10.0), (55.0, 58.0)]
    )  # The last is 8 m from the anchor, and 5 m were measured.
    samples = Mcws(samples=4000).predict(node, np.random.default_rng(1))
    assert kstest(((samples - (55, 58)) / 6).ravel(), uniform(-1, 2).cdf).pvalue > 0.01


def test_a_node_that_hears_nothing_holds_its_estimate_and_grows_less_sure():
    beliefs = [belief for _, belief in updates(Mcws(), observations_of(TRIANGLE, [FAR, HERE, FAR, FAR]))]
    assert beliefs[0] is None
    assert [belief.status for belief in beliefs[1:]] == [Status.FIX, Status.COASTING, Status.COASTING]
    for moves, belief in enumerate(beliefs[1:]):
        assert belief.estimate == pytest.approx(beliefs[1].estimate)
        variance = 2 / np.pi * TRIANGLE_ERROR**2 + moves * 2**2 / 4
        assert belief.covariance == pytest.approx(variance * np.eye(2), rel=1e-3)


def test_the_variances_are_the_kernels(crowded):
    observations, _ = crowded
    plain, kernel = (method.localize(observations, np.random.default_rng(1)) for method in (Mcws(), Kernel()))
    fixed = kernel.status != Status.NO_FIX
    assert (plain.status == kernel.status).all()
    assert np.median(plain.covariance[fixed, 0] / kernel.covariance[fixed, 0]) == pytest.approx(1, abs=0.1)


def test_with_two_hops_a_relayed_anchor_gives_a_circle():
    paths = np.array([[(50, 50), (58, 50), (58, 57)]], float)
    observations = Network(SCENARIO.replace(nodes=3, anchors=1, steps=1, range_noise=0), 1, paths=paths).observations()
    assert len(updates(Mcws(), observations)[-1][0].rings) == 0
    assert updates(Mcws(hops=2), observations)[-1][0].rings == pytest.approx(np.array([(50, 50, 15, 15)]))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("missing", [0, 0.5, 1])
@pytest.mark.parametrize("exact", [True, False])
@pytest.mark.parametrize("anchors", [[(45, 50), (55, 50), (57, 50)], [(55, 52)] * 3, [HERE] * 3])
def test_awkward_anchors_and_missing_distances_leave_it_finite(anchors, exact, missing):
    observations, rng = observations_of(anchors, [HERE] * 10, exact), np.random.default_rng(1)
    ranges = np.where(rng.random(len(observations.ranges)) < missing, np.nan, observations.ranges)
    estimates = Mcws().localize(dataclasses.replace(observations, ranges=ranges), rng)
    assert np.isfinite(estimates.covariance[-1]).all()
    assert np.linalg.norm(estimates.position[-1] - HERE) < 20

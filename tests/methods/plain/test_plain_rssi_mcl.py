"""The plain RSSI-MCL against the chapter's closed forms and the kernel's functions."""

import dataclasses

import numpy as np
import pytest
from scipy.stats import kstest, uniform

from mclstudy import Network, get_scenario
from mclstudy.methods.baselines.mcl_ranging import measured_rings
from mclstudy.methods.kernels.particles import Scene
from mclstudy.methods.plain.mcb import Mcb
from mclstudy.methods.rssi_mcl.method import RssiMcl as Kernel
from mclstudy.methods.rssi_mcl.path_lengths import Paths, measure_paths
from mclstudy.methods.rssi_mcl.plain import RssiMcl
from mclstudy.methods.rssi_mcl.quadrants import extent_centre, heading_weights, quadrant_mean

SCENARIO = get_scenario("rssi-mcl", signal="rssi")  # a field of 400 m, r = 40 m, at most 2.3 m a step
FACTOR = 10 ** (2 * 4 / 30)  # two sds of 4 dB, where the exponent is 3
HERE = np.array([200.0, 200.0])


def observations_of(anchors, distances, steps=1):
    """One stationary node that hears every anchor, with the signal strength of these distances."""
    scenario = SCENARIO.replace(nodes=len(anchors) + 1, anchors=len(anchors), steps=steps)
    observations = Network(scenario, 1, paths=np.array([[*anchors, HERE]] * steps, float)).observations()
    _, node, peer = observations.links.columns()
    rssi = observations.radio_model.rssi_at(np.array(distances, float))[np.minimum(node, peer)]
    return dataclasses.replace(observations, rssi=rssi)


def node_of(anchors=((210, 200),), distances=(10,), **changes):
    node, _ = next(RssiMcl(hops=2).updates(observations_of(anchors, distances), np.random.default_rng(1)))
    vars(node).update(changes)
    return node


def direction(vector):
    vector = vector / np.abs(vector).max()
    return vector / np.linalg.norm(vector)


@pytest.fixture(scope="module")
def classroom():
    return Network(get_scenario("classroom", signal="rssi", steps=4), 1000).observations()


@pytest.mark.parametrize(("anchors", "limit"), [(1, 8), (15, 8), (16, 7), (47, 5), (48, 4), (190, 3), (191, 2)])
def test_hop_limit(anchors, limit):
    """A disc of K radio ranges holds π K² / 100 of the anchors, and 24 are wanted."""
    observations = Network(SCENARIO.replace(anchors=anchors, steps=1), 1).observations()
    assert RssiMcl().hop_limit(observations) == limit == Kernel().hop_limit(observations)
    assert RssiMcl(wider_flood=False).hop_limit(observations) == 2
    assert RssiMcl(hops=11).hop_limit(observations) == 11


@pytest.mark.parametrize(("distance", "inner"), [(10, 10 / FACTOR), (20, 20 / FACTOR), (100, 39.2)])
def test_a_measured_ring_reaches_two_sds_to_either_side(distance, inner):
    rings = RssiMcl().constraints(node_of(distances=[distance]))
    assert rings == pytest.approx(np.array([(210, 200, 0, 40), (210, 200, inner, distance * FACTOR)]))
    kernel = measured_rings(observations_of([(210, 200)], [distance]), 2)
    assert (np.nanmax(kernel.inner), np.nanmax(kernel.outer)) == pytest.approx((rings[1, 2], rings[:, 3].min()))


def test_path_lengths_are_the_kernels(classroom):
    scene, found = Scene.of(classroom, 8), []
    paths, start = Paths.create(scene), scene.flood.start
    for node, _ in RssiMcl(hops=8).updates(classroom, np.random.default_rng(1)):
        measure_paths(scene, classroom.distances, paths, node.step)
        first, end = start[node.step, classroom.anchors + node.index :][:2] - start[node.step, 0]
        assert node.path_lengths == pytest.approx(paths.length[first:end], rel=1e-5)
        found.extend(node.anchors.hops)
    assert max(found) >= 4


def test_the_measured_box_has_a_half_side_of_k_mean_distances():
    node, method = node_of([(190, 200), (205, 210)], [8, 12]), RssiMcl(signal_strength=False)
    node.rings = method.constraints(node)
    assert np.ravel(method.anchor_box(node)) == pytest.approx([185, 190, 210, 220])
    assert np.ravel(method.replace(measured_box=False).anchor_box(node)) == pytest.approx([165, 170, 230, 240])


def test_samples_are_uniform_in_the_box_cut_by_the_square_of_a_move():
    node = node_of(samples=np.full((4000, 2), (192.0, 200.0)))
    samples = RssiMcl().predict(node, np.random.default_rng(1))
    low, high = np.array([210 - 10 * FACTOR, 197.7]), np.array([194.3, 202.3])
    assert kstest(((samples - low) / (high - low)).ravel(), uniform.cdf).pvalue > 0.01


def test_recovery_is_uniform_in_the_measured_ring():
    samples = RssiMcl(samples=2000).recover(node_of(), np.random.default_rng(1))
    inner, outer = (10 / FACTOR) ** 2, (10 * FACTOR) ** 2
    assert len(samples) == 2000
    assert kstest(((samples - (210, 200)) ** 2).sum(axis=1), uniform(inner, outer - inner).cdf).pvalue > 0.01


def test_with_an_empty_box_the_node_moves_as_in_mcl():
    node, rng = node_of([(170, 200), (230, 200)], [1, 1], samples=np.tile(HERE, (2000, 1))), np.random.default_rng(1)
    assert len(RssiMcl().predict(node, rng)) == 0
    moves = RssiMcl(samples=2000).recover(node, rng) - HERE
    assert kstest((moves**2).sum(axis=1) / 2.3**2, uniform.cdf).pvalue > 0.01


def test_the_heading_continues_a_polynomial():
    """On the curve (t², t³), the move from t = 4 to t = 5 is (9, 61)."""
    node = node_of(past_estimates=np.array([(t**2, t**3) for t in range(4)], float))
    assert direction(RssiMcl().heading(node)) == pytest.approx(direction(np.array([9, 61])))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [2, 3, 10, 100, 1000, 5000])
def test_the_heading_is_the_kernels(count):
    past = np.random.default_rng(count).uniform(0, 400, (count, 2))
    weights = heading_weights(min(count, 1000), "chord")
    expected = weights / np.abs(weights).max() @ past[::-1][:1000]
    assert direction(RssiMcl().heading(node_of(past_estimates=past))) == pytest.approx(direction(expected))


@pytest.mark.parametrize(
    ("past", "shift"), [([(0, 0), (1, 0)], (0, 0.4)), ([(0, 0), (0, 1)], (-0.4, 0)), ([(0, 0)], (0, 0))]
)
def test_the_estimate_moves_to_the_left_of_the_heading(past, shift):
    """In a filled square of half-side L = 10, it moves by L/2 (w1 + w2 - w3 - w4), and not at all with no heading."""
    samples = HERE + np.mgrid[-9.5:10, -9.5:10].reshape(2, -1).T
    estimate = RssiMcl().estimate(node_of(past_estimates=np.array(past, float)), samples, np.full(400, 1 / 400))
    assert estimate - HERE == pytest.approx(shift, abs=1e-9)


@pytest.mark.parametrize("count", [2, 3, 50])  # Fewer than four samples leave a quadrant empty.
def test_the_quadrant_mean_is_the_kernels(count):
    rng = np.random.default_rng(count)
    samples, node = HERE + rng.exponential(10, (count, 2)), node_of(past_estimates=rng.uniform(0, 400, (3, 2)))
    columns, heading = np.ascontiguousarray(samples.T, np.float32), tuple(RssiMcl().heading(node))
    expected = quadrant_mean(columns, extent_centre(columns), heading, Kernel().quadrants())
    assert RssiMcl().estimate(node, samples, np.full(count, 1 / count)) == pytest.approx(expected, abs=1e-4)


def test_with_every_idea_off_it_is_mcb(classroom):
    off = RssiMcl(wider_flood=False, signal_strength=False, measured_box=False, quadrants=False)
    ours, mcb = (method.localize(classroom, np.random.default_rng(1)) for method in (off, Mcb()))
    assert np.array_equal(ours.position, mcb.position)
    assert ours.traffic == mcb.traffic


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("distances", [(np.nan,) * 3, (10, np.nan, 30), (0, 0, 0), (1e12, 1, 30)])
@pytest.mark.parametrize("anchors", [[(190, 200), (220, 200), (230, 200)], [(210, 200)] * 3])
def test_awkward_anchors_and_distances_leave_it_finite(anchors, distances):
    estimates = RssiMcl().localize(observations_of(anchors, distances, steps=5), np.random.default_rng(1))
    assert np.isfinite(estimates.covariance).all()
    assert (np.linalg.norm(estimates.position - anchors[0], axis=-1) <= 40).all()

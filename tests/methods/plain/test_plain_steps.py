"""The deterministic steps of plain MCL, MCB, EMCL, SA_MCL and TSMCL, against examples worked by hand."""

from types import SimpleNamespace

import numpy as np
import pytest

from mclstudy import Network, get_method, get_scenario
from mclstudy.observations.node import Heard, Reports
from mclstudy.plain import Emcl, Mcb, Mcl, SaMcl, Tsmcl


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def heard(*anchors):
    """Anchors given as (id, x, y, hops)."""
    table = np.array(anchors, float).reshape(-1, 4)
    return Heard(table[:, 0].astype(int), table[:, 1:3], table[:, 3].astype(int))


def node_with(method=None, **known):
    """A node in a field of 500 m, with r = 50 m and at most 10 m a step. Its samples are all at (100, 100)."""
    defaults = {
        "field": np.array([500.0, 500.0]),
        "radio_range": 50.0,
        "max_speed": 10.0,
        "samples": np.full((4000, 2), 100.0),
        "past_estimates": np.array([[90.0, 100], [93, 100], [97, 102]]),
        "is_localized": True,
        "anchors": heard(),
        "last_anchors": heard(),
        "neighbours": Reports(np.empty((0, 2)), np.empty(0)),
        "spread": 5.0,
        "round": 0,
        "draws": 0,
    }
    node = SimpleNamespace(**defaults | known)
    node.rings = (method or Mcl()).constraints(node)
    return node


def test_mcl_keeps_what_lies_in_every_ring_and_in_the_field():
    node = node_with(anchors=heard((0, 20, 100, 1), (1, 100, 100, 2)))
    assert node.rings.tolist() == [[20, 100, 0, 50], [100, 100, 50, 100]]
    samples = np.array([[30, 100], [60, 100], [20, 151], [-1, 100], [5, 140]], float)
    assert Mcl().weigh(node, samples).tolist() == [1, 0, 0, 0, 0]


def test_mcl_moves_uniformly_in_a_disc(rng):
    lengths = np.linalg.norm(Mcl().predict(node_with(), rng) - 100, axis=1)
    assert lengths.max() <= 10 and np.mean(lengths < 5) == pytest.approx(1 / 4, abs=0.02)


def test_the_estimate_and_its_covariance_are_weighted_moments():
    samples, weights = np.array([[0.0, 0], [4, 8]]), np.array([0.75, 0.25])
    estimate = Mcl().estimate(None, samples, weights)
    assert estimate.tolist() == [1, 2]
    assert Mcl().uncertainty(None, samples, weights, estimate).tolist() == [[3, 6], [6, 12]]


def test_resampling_repeats_each_sample_as_its_weight_says(rng):
    drawn = Mcl(samples=10).resample(None, np.arange(8.0).reshape(4, 2), np.array([0.5, 0, 0.3, 0.2]), rng)
    assert drawn[:, 0].tolist() == [0] * 5 + [4] * 3 + [6] * 2


def test_a_lost_node_restarts_in_the_rings_or_coasts_if_they_contradict_each_other(rng):
    restarted = Mcl().recover(node_with(anchors=heard((0, 400, 400, 1))), rng)
    assert len(restarted) == 50 and np.linalg.norm(restarted - 400, axis=1).max() <= 50
    coasted = Mcl().recover(node_with(anchors=heard((0, 400, 400, 1), (1, 250, 400, 1))), rng)
    assert np.linalg.norm(coasted - 100, axis=1).max() <= 10


def test_mcb_draws_where_the_anchor_box_and_the_samples_square_overlap(rng):
    node = node_with(anchors=heard((0, 155, 100, 1), (1, 100, 5, 2)))
    assert np.array(Mcb().anchor_box(node)).tolist() == [[105, 50], [200, 105]]
    moved = Mcb().predict(node, rng)
    assert [*moved.min(axis=0), *moved.max(axis=0)] == pytest.approx([105, 90, 110, 105], abs=0.05)


@pytest.mark.parametrize(("density", "hops"), [(0.25, 4), (0.5, 3), (1, 3), (1.5, 2)])
def test_emcl_floods_as_its_table_1_says(density, hops):
    observations = Network(get_scenario(steps=1).replace(anchor_density=density), 1).observations()
    assert Emcl().hop_limit(observations) == get_method("emcl").hop_limit(observations) == hops
    assert Emcl(wider_flood=False).hop_limit(observations) == 2


def test_emcl_follows_the_parabola_at_most_at_the_maximum_speed():
    node = node_with()
    following = np.polyfit([0, 1, 2], node.past_estimates, 2).T @ [9, 3, 1]
    assert Emcl().predicted_move(node) == pytest.approx(following - node.past_estimates[-1])
    assert Emcl().predicted_move(node_with(past_estimates=np.array([[0.0, 0], [0, 0], [30, 40]]))).tolist() == [6, 8]


def test_emcl_fans_out_around_the_predicted_move(rng):
    moves = Emcl(noise=0).predict(node_with(past_estimates=np.array([[0.0, 0], [0, 5], [0, 10]])), rng) - 100
    speeds, headings = np.linalg.norm(moves, axis=1), np.degrees(np.arctan2(moves[:, 1], moves[:, 0]))
    assert [speeds.min(), speeds.max(), headings.min(), headings.max()] == pytest.approx([3, 7, 60, 120], abs=0.1)


def test_emcl_has_a_ring_for_each_hop_count_and_a_disc_for_each_more_precise_neighbour():
    neighbours = Reports(np.array([[110.0, 100], [120, 100]]), np.array([4.0, 6.0]))
    node = node_with(Emcl(), anchors=heard((0, 0, 0, 3)), neighbours=neighbours)
    assert node.rings.tolist() == [[0, 0, 100, 150], [110, 100, 0, 50 + 10 + 10]]


def test_emcl_breeds_inside_the_parents_rectangle_once_enough_have_passed(rng):
    parents = np.array([[0.0, 10], [4, 12]])
    children = Emcl(samples=4000, breed_from=0).replenish(None, parents, rng)
    assert [*children.min(axis=0), *children.max(axis=0)] == pytest.approx([0, 10, 4, 12], abs=0.02)
    assert abs(np.corrcoef(children.T)[0, 1]) < 0.05
    assert [len(Emcl().replenish(None, np.zeros((kept, 2)), rng)) for kept in (39, 40)] == [0, 50]


def test_sa_mcl_takes_the_slope_of_the_parabola():
    node = node_with()
    assert SaMcl().velocity(node) == pytest.approx(np.polyfit([0, 1, 2], node.past_estimates, 2).T @ [4, 1, 0])


@pytest.mark.parametrize(("round_", "centre", "radius"), [(0, [-1.5, 2], 2.5), (1, [-3, 4], 5), (2, [0, 0], 10)])
def test_sa_mcl_widens_its_area_from_round_to_round(round_, centre, radius, rng):
    node = node_with(past_estimates=np.array([[6.0, 0], [3, 4], [0, 8]]), round=round_)
    lengths = np.linalg.norm(SaMcl().predict(node, rng) - 100 - centre, axis=1)
    assert radius - 0.02 < lengths.max() <= radius


def test_sa_mcl_has_a_ring_only_for_a_direct_anchor_that_is_gone():
    before = heard((0, 10, 10, 1), (1, 20, 20, 1), (2, 30, 30, 2))
    assert SaMcl().leaver_rings(node_with(last_anchors=before, anchors=heard((1, 25, 25, 2)))).tolist() == [
        [10, 10, 50, 100]
    ]


def test_tsmcl_weighs_by_the_distance_outside_the_discs_with_a_cut_off():
    node = node_with(anchors=heard((0, 100, 100, 1)))
    samples = np.array([[149.0, 100], [151, 100], [152, 100]])  # λ is 0.5 m, so the misfits are 0, 4 and 16
    assert Tsmcl().graded_weight(node, samples) == pytest.approx([1, 1.5**-4, 3.0**-4])
    assert Tsmcl().weigh(node, samples) == pytest.approx([1, 1.5**-4, 0])
    assert Tsmcl(weighted=False).weigh(node, samples).tolist() == [1, 0, 0]


@pytest.mark.parametrize(("weight", "found", "chance"), [(0.2, 0.4, 0.25), (0.2, 0.1, 0), (0.7, 0.6, 1)])
def test_tsmcl_ends_a_search_with_the_chapters_probability(weight, found, chance, rng):
    ends = Tsmcl().search_ends(np.full(20_000, weight), np.full(20_000, found), rng)
    assert ends.mean() == pytest.approx(chance, abs=0.01)


def test_tsmcl_rescues_a_sample_as_often_as_the_closed_form_says(rng):
    # One standard deviation outside a nearly straight edge, a neighbour lands inside with the chance Φ(-1).
    node = node_with(anchors=heard((0, 100, 100, 1)))
    method, samples = Tsmcl(weighted=False, stride=0.01, search_steps=2), np.tile([150.5, 100], (20_000, 1))
    assert method.weigh(node, method.refine(node, samples, rng)).mean() == pytest.approx(1 - 0.8413**4, abs=0.015)
    assert (method.refine(node, node.samples, rng) == node.samples).all()

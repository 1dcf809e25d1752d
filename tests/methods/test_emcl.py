from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mclstudy import Network, Scenario, Status, get_method, get_scenario, simulate
from mclstudy.chapters.emcl.paper import steps_to_reach
from mclstudy.experiments.trial import localize_network
from mclstudy.methods.emcl.method import clip_to_box, cross, move_along, precision, predicted_move
from mclstudy.methods.kernels.sampler import Sampler, allow_box, mark_passing, require_ring

f32 = np.float32


def batches(sampler, fill, count=400):
    drawn = []
    for _ in range(count):
        sampler.state.x[:] = sampler.state.y[:] = 0
        fill()
        drawn.append(sampler.state.x + 1j * sampler.state.y)
    return np.concatenate(drawn)


def rules(name="emcl"):
    return get_method(name)._rules(50.0)


def test_the_predicted_move_follows_the_parabola_up_to_the_top_speed():
    past = np.array([(0.0, 9.0), (1.0, 7.0), (4.0, 5.0)])
    expected = np.polyval(np.polyfit([0, 1, 2], past, 2), 3) - past[2]
    assert predicted_move(past, f32(20), rules()) == pytest.approx(expected)
    assert predicted_move(past, f32(1), rules()) == pytest.approx(expected / np.linalg.norm(expected))


def test_the_printed_arctangent_turns_west_into_east():
    past = np.array([(6.0, 0.0), (4.0, 1.0), (2.0, 2.0)])
    assert predicted_move(past, f32(20), rules()) == pytest.approx((-2, 1))
    assert predicted_move(past, f32(20), rules("emcl:printed")) == pytest.approx((2, -1))


def test_moves_have_the_density_of_the_fan():
    sampler = Sampler.create(2, 1, np.random.default_rng(5))
    moves = batches(sampler, lambda: move_along(sampler, f32(0), f32(10), f32(0)))
    assert (np.abs(moves).min(), np.abs(moves).max()) == pytest.approx((6, 14), abs=0.01)
    assert np.abs(np.angle(moves / 1j)).max() == pytest.approx(np.pi / 6, abs=0.001)
    for y in (7, 12):
        in_square = (np.abs(moves.real) < 1) & (np.abs(moves.imag - y) < 1)
        assert in_square.mean() / 4 == pytest.approx(15 / (4 * np.pi * 10 * y), rel=0.08)


def test_noise_has_the_stated_sd_on_each_axis():
    sampler = Sampler.create(2, 1, np.random.default_rng(5))
    moves = batches(sampler, lambda: move_along(sampler, f32(0), f32(0), f32(3)))
    np.testing.assert_allclose(np.cov(moves.real, moves.imag), 9 * np.eye(2), atol=0.25)


@pytest.mark.parametrize(("linear", "shrinkage"), [(True, 0.56), (False, 2 / 3)])
def test_crossover_shrinks_the_variance_by_its_closed_form(linear, shrinkage):
    rng = np.random.default_rng(5)
    sampler = Sampler.create(5000, 1, rng)
    sampler.kept[:, :5000] = rng.normal(size=(2, 5000))
    children = batches(sampler, lambda: cross(sampler, 5000, linear))
    assert children.real.var() / sampler.kept[0, :5000].var() == pytest.approx(shrinkage, rel=0.03)


def test_precision_is_the_mean_distance():
    assert precision(np.array([[3, -6], [4, 8]], np.float32), np.zeros(2)) == 7.5


@pytest.mark.parametrize(("density", "hops"), [(0.25, 4), (0.5, 3), (1, 3), (1.5, 2)])
def test_the_flood_follows_table_1(density, hops):
    observations = Network(get_scenario(anchor_density=density, steps=1), 5).observations()
    assert get_method("emcl").hop_limit(observations) == hops


def test_with_every_ingredient_off_it_is_mcl():
    error = simulate(["mcl", "emcl:plain"], runs=4, seed=5).groupby("method")["error"].mean()
    assert error["emcl:plain"] == pytest.approx(error["mcl"], rel=0.02)


def test_a_precise_neighbour_places_a_node_that_hears_no_anchor():
    chain = np.tile([(100.0, 100.0), (140.0, 100.0), (180.0, 100.0)], (2, 1, 1))
    network = Network(Scenario(nodes=3, anchors=1, steps=2, max_speed=5), 5, paths=chain)
    alone, helped = (
        localize_network(get_method(f"emcl:hops=1,samples=4000,crossover=none,neighbours={on}"), network)
        for on in (False, True)
    )
    assert alone.status[1, 1] == Status.NO_FIX
    assert helped.covariance[1, 1, 0] == pytest.approx((50 + 5 + 10) ** 2 / 4, rel=0.05)
    assert helped.traffic.bytes - alone.traffic.bytes == 3 * 14


def test_rectangular_children_of_uniform_parents_have_the_density_that_the_chapter_derives():
    rng = np.random.default_rng(5)
    sampler = Sampler.create(20_000, 1, rng)
    sampler.kept[:, :20_000] = rng.random((2, 20_000))
    children = batches(sampler, lambda: cross(sampler, 20_000, False), count=1000).real
    density, edges = np.histogram(children, 10, (0, 1), density=True)
    x = edges[:-1] + 0.05
    assert density == pytest.approx(-2 * (x * np.log(x) + (1 - x) * np.log(1 - x)), abs=0.05)


def test_clipping_to_the_anchor_box_saves_only_samples_that_left_the_field():
    sampler = Sampler.create(2, 1, np.random.default_rng(5))
    allow_box(sampler, *np.array([0, 70, 150, 250], f32))  # the field cuts the anchor's square at x = 0
    require_ring(sampler, *np.array([20, 200, 0, 50], f32))
    sampler.state.x[:4], sampler.state.y[:4] = [-9, 80, 30, 10], [210, 210, 260, 140]
    clip_to_box(sampler)
    mark_passing(sampler)
    assert sampler.state.passes[:4].tolist() == [1, 0, 0, 0]


@pytest.mark.parametrize(("rings", "status"), [("sound", Status.RESTARTED), ("printed", Status.COASTING)])
def test_a_restart_sets_the_printed_rings_aside_unless_it_is_held_to_them(rings, status):
    # The first ordinary node is one hop from anchor 0 and three from anchor 1, which we then put next to anchor 0.
    # No place is beyond 2r of the one and within r of the other.
    chain = np.tile([(145.0, 100.0), (235.0, 100.0), (100.0, 100.0), (190.0, 100.0)], (2, 1, 1))
    observations = Network(Scenario(nodes=4, anchors=2, steps=2), 5, paths=chain).observations()
    moved = observations.anchor_positions.copy()
    moved[:, 1] = moved[:, 0] + 20
    method = get_method(f"emcl:hops=3,neighbours=no,restart_rings={rings}")
    estimates = method.localize(replace(observations, anchor_positions=moved), np.random.default_rng(5))
    assert estimates.status[1, 0] == status


def test_the_steps_to_reach_a_rivals_error_are_counted_to_the_first_crossing():
    runs = [("ours", 0, 0.0, "3 2 0.9 1.5"), ("ours", 1, 0.0, "1 1 1 1"), ("rival", 0, 1.0, ""), ("rival", 1, 2.0, "")]
    rows = pd.DataFrame(runs, columns=["method", "run", "error", "error_by_step"])
    assert steps_to_reach(rows, "ours", "rival")[0] == (3 + 1) / 2

from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest

from mclstudy import InputError, Network, Scenario, Status, get_method, get_scenario, simulate
from mclstudy.chapters.tsmcl.measurements import (
    mcl_search,
    overlap_radius,
    preset_search,
    share_hearing_two,
    wider_disc_search,
)
from mclstudy.chapters.tsmcl.paper import CITY, MCL, PAPER, SETTINGS
from mclstudy.evidence.choices import choices_of, unsourced
from mclstudy.experiments.trial import build_network, localize_network
from mclstudy.methods.kernels.sampler import BATCH, Sampler
from mclstudy.methods.tsmcl.method import resample, weighted_mean
from mclstudy.methods.tsmcl.tabu import Search, draw_neighbours, is_tabu, require_band, start_searches, tabu_search

f32 = np.float32
RANGE, FIELD, UNIT = 1000.0, 4000.0, 2000 + 2000j
EDGE = UNIT + RANGE  # of the unit's disc; points are complex numbers
GRADED, PRINTED = get_method("tsmcl:road"), get_method("tsmcl:printed")


def graded(points, softness):
    """The graded weight under one unit, as the chapter gives it."""
    return (1 + (np.maximum(np.abs(points - UNIT) - RANGE, 0) / softness) ** 2 / 8) ** -4


def prepared(method, start):
    sampler = Sampler.create(BATCH, 1, np.random.default_rng(5))
    search = Search.create(method.rules((FIELD, FIELD), RANGE), 1)
    require_band(search, f32(UNIT.real), f32(UNIT.imag), f32(0), f32(RANGE), search.rules.softness)
    sampler.state.x[:], sampler.state.y[:] = np.real(start), np.imag(start)
    return search, sampler


def searched(method, start, batches=100):
    """The outputs of many searches from one point, their weights, and the mean number of neighbours drawn."""
    search, sampler = prepared(method, start)
    points, weights = [], []
    for _ in range(batches):
        sampler.state.x[:], sampler.state.y[:] = np.real(start), np.imag(start)
        tabu_search(search, sampler, BATCH)
        points.append(sampler.state.x + 1j * sampler.state.y.astype(float))
        weights.append(search.work.sample_weight.copy())
    return np.concatenate(points), np.concatenate(weights), sampler.state.drawn / (batches * BATCH)


def neighbours(method, start, tabu=None):
    search, sampler = prepared(method, start)
    running, drawn = start_searches(search, sampler, BATCH), []
    if tabu is not None:
        search.work.tabu_x[:, 0], search.work.tabu_y[:, 0] = tabu.real, tabu.imag
    for _ in range(100):
        draw_neighbours(search, sampler, running)
        drawn.append(search.work.x + 1j * search.work.y.astype(float))
    return np.concatenate(drawn), search.work.redraws


def parked(units, vehicle, steps=1, **settings):
    """A network of standing units and one vehicle, which stands or takes one place in each step."""
    places = np.column_stack([np.tile(units, (steps, 1)), np.broadcast_to(vehicle, steps)])
    scenario = Scenario(nodes=len(units) + 1, anchors=len(units), field=FIELD, radio_range=RANGE, max_speed=50)
    return Network(scenario.replace(steps=steps, **settings), 5, paths=np.stack([places.real, places.imag], axis=-1))


def sets(method, network):
    history = method.track(network.observations(method.needs_distances), np.random.default_rng(5))
    return [
        (samples[0, 0] + 1j * samples[0, 1].astype(float), complex(*estimates.position[step, 0]))
        for step, (samples, estimates) in enumerate(history)
    ]


def test_weights_are_one_inside_the_disc_and_fall_off_or_vanish_outside():
    points = EDGE + np.linspace(-29.5, 60, BATCH)
    soft, hard = (searched(method.replace(search_steps=0), points, 1)[1] for method in (GRADED, PRINTED))
    np.testing.assert_allclose(soft, graded(points, 10), rtol=1e-3)
    np.testing.assert_array_equal(hard, points.real < EDGE.real)
    near = points.real - EDGE.real < 10
    np.testing.assert_allclose(
        soft[near], np.exp(-(np.maximum(points.real - EDGE.real, 0)[near] ** 2) / 200), atol=0.02
    )


@pytest.mark.parametrize(("method", "sd"), [(PRINTED, 1), (GRADED, 300 * (1 - (8 / 9) ** 4))])
def test_neighbours_scatter_by_one_less_the_weight(method, sd):
    moves = neighbours(method, EDGE + 10)[0] - (EDGE + 10)
    np.testing.assert_allclose(np.cov(moves.real, moves.imag) / sd**2, np.eye(2), atol=0.05)
    assert abs(moves.mean()) < 0.04 * sd


def test_a_sample_of_full_weight_is_not_searched():
    points, weights, drawn = searched(GRADED, EDGE - 1, 1)
    assert (points == EDGE - 1).all() and (weights == 1).all() and drawn == 0


def test_a_tabu_neighbour_is_drawn_again():
    start, method = EDGE + 500, PRINTED.replace(stride=0.1)
    chance = 1 - np.exp(-(0.5**2) / 2)  # that a normal pair lies within half an sd of its mean
    free, no_redraws = neighbours(method, start, tabu=start)
    kept_off, redraws = neighbours(method.replace(tabu_radius=0.5), start, tabu=start)
    assert np.mean(np.abs(free - start) < 50) == pytest.approx(chance, rel=0.08)
    assert no_redraws == 0
    assert np.abs(kept_off - start).min() >= 49.99
    assert redraws / len(kept_off) == pytest.approx(chance / (1 - chance), rel=0.08)


def test_the_tabu_list_holds_the_heavier_neighbour_of_the_last_three_steps():
    method, heavier = GRADED.replace(stride=0.01, aspiration=1, stop_rule=False), []
    for steps in range(1, 6):  # the same stream each time, so each search repeats the last and adds a step
        search, sampler = prepared(method.replace(search_steps=steps), EDGE + 100)
        tabu_search(search, sampler, BATCH)
        pair = search.work.x[:2] + 1j * search.work.y[:2]
        heavier.append(pair[np.argmin(np.abs(pair - UNIT))])
    listed = [bool(is_tabu(search, 0, point.real, point.imag, f32(1e-3))) for point in heavier]
    assert listed == [False, False, True, True, True]


def test_aspiration_ends_the_search_at_the_first_neighbour_above_a_half():
    method = GRADED.replace(stride=0.02, stop_rule=False, output="last", search_steps=200)
    _, weights, drawn = searched(method, EDGE + 30)
    reach = 10 * np.sqrt(8 * (2**0.25 - 1))  # where the weight is a half
    chance = NormalDist(30, 20 * (1 - graded(EDGE + 30, 10))).cdf(reach)
    assert 0.5 < weights.min() < 0.51
    assert drawn / 2 == pytest.approx(1 / (1 - (1 - chance) ** 2), rel=0.05)


def test_the_stopping_rule_accepts_with_the_share_of_the_missing_weight_that_is_gained():
    start, method = EDGE + 15, GRADED.replace(stride=0.01, aspiration=1, output="last", search_steps=1)
    before, rng = graded(start, 10), np.random.default_rng(5)
    pairs = start + 10 * (1 - before) * (rng.normal(size=(100_000, 2, 2)) @ [1, 1j])
    chance = np.maximum(graded(pairs, 10).max(axis=1) - before, 0) / (1 - before)
    points, weights, _ = searched(method, start)
    assert np.mean(points != start) == pytest.approx(chance.mean(), abs=0.02)
    assert (weights[points != start] > before).all()
    assert searched(method.replace(search_steps=200), start)[2] / 2 == pytest.approx(1 / chance.mean(), rel=0.05)
    assert searched(method.replace(search_steps=7, stop_rule=False), start, 1)[2] == 14


@pytest.mark.parametrize("steps", [1, 5, 20])
def test_the_chance_of_a_rescue_and_its_cost_have_their_closed_forms(steps):
    points, weights, drawn = searched(PRINTED.replace(stride=0.01, output="best", search_steps=steps), EDGE + 15)
    chance = NormalDist().cdf(-15 / 10)
    rescued = 1 - (1 - chance) ** (2 * steps)
    assert weights.mean() == pytest.approx(rescued, abs=0.02)
    assert drawn == pytest.approx(2 * rescued / (1 - (1 - chance) ** 2), rel=0.05)
    moves = points[weights == 1] - (EDGE + 15)  # a normal, cut off at the edge
    assert moves.mean() == pytest.approx(-10 * NormalDist().pdf(1.5) / chance, abs=1)


def test_as_printed_a_search_that_succeeds_returns_its_start():
    points, weights, drawn = searched(PRINTED, EDGE + 0.5)
    assert drawn < 5  # far below the limit of 40, so neighbours did pass
    assert (points == EDGE + 0.5).all() and (weights == 0).all()


def test_the_best_output_is_never_lighter_than_its_start_and_only_a_walk_goes_far():
    start, method = EDGE + 100, GRADED.replace(stride=0.01)
    (_, stayed, _), (points, walked, _) = (searched(method.replace(walk=walk), start, 10) for walk in (False, True))
    assert min(stayed.min(), walked.min()) >= graded(start, 10) * 0.999
    assert stayed.max() < 0.01 and np.median(walked) > 0.1
    np.testing.assert_allclose(walked, graded(points, 10), rtol=1e-3)


@pytest.mark.parametrize("separation", [0, 1000, 1900, 1999.9])
def test_the_overlaps_radius_matches_a_sum_over_strips(separation):
    x = (np.arange(100_000) + 0.5) / 100_000 * (RANGE - separation / 2)
    height = np.sqrt(RANGE**2 - (x + separation / 2) ** 2)
    expected = np.sqrt(np.sum(x**2 * height + height**3 / 3) / height.sum())
    assert overlap_radius(separation, RANGE) == pytest.approx(expected, rel=1e-3)


def test_the_first_samples_are_uniform_in_the_overlap():
    units = [UNIT - 500, UNIT + 500]
    ((samples, estimate),) = sets(GRADED.replace(samples=20_000), parked(units, UNIT + 300j))
    assert np.abs(samples[:, None] - units).max() <= RANGE + 0.01
    assert np.sqrt(np.mean(np.abs(samples - UNIT) ** 2)) == pytest.approx(overlap_radius(1000, RANGE), rel=0.01)
    assert abs(estimate - UNIT) < 10


def test_weights_multiply_from_step_to_step_and_give_the_estimate():
    method, weights = PRINTED.replace(weight="graded", softness=0.1, search_steps=0, samples=150), 1.0
    for samples, estimate in sets(method, parked([UNIT], UNIT, steps=12))[1:]:
        weights = weights * graded(samples, 100)  # (7)
        assert estimate == pytest.approx(np.average(samples, weights=weights), abs=0.01)  # (8) to (10)
    assert weights.min() < 0.5


def test_the_printed_mean_shrinks_towards_the_origin_by_the_number_of_samples():
    network = parked([UNIT], UNIT, steps=3)
    mended, printed = (localize_network(PRINTED.replace(mend_mean=mend), network).position for mend in (True, False))
    np.testing.assert_allclose(printed * PRINTED.samples, mended, rtol=1e-6)


def test_the_weighted_covariance_and_resampling_follow_the_weights():
    rng = np.random.default_rng(5)
    samples, weights = (rng.normal(size=(2, 30)) + 5000).astype(np.float32), rng.dirichlet(np.full(30, 0.3))
    position, covariance = np.zeros(2), np.zeros(3)
    weighted_mean(samples, weights, position, covariance)
    np.testing.assert_allclose(covariance, np.cov(samples, aweights=weights, ddof=0).ravel()[[0, 1, 3]], rtol=1e-6)
    sampler = Sampler.create(30, 1, rng)
    sampler.kept[:, :30] = np.arange(30)
    resample(sampler, weights, samples)
    assert np.abs(np.bincount(samples[0].astype(int), minlength=30) - 30 * weights).max() < 1


BEACONS = {
    "one": [UNIT + 100],
    "two": [UNIT - 400, UNIT + 600],
    "in a line": [UNIT - 400, UNIT + 100, UNIT + 600],
    "at one place": [UNIT + 100] * 3,
    "under the vehicle": [UNIT, UNIT + 500j],
    "discs that barely meet": [UNIT - 999.99, UNIT + 999.99],
}


@pytest.mark.parametrize("name", ["tsmcl", *(f"tsmcl:{preset}" for preset in GRADED.presets)])
class TestDegenerateBeacons:
    @pytest.mark.parametrize("units", BEACONS.values(), ids=BEACONS)
    def test_the_estimate_lies_in_every_disc(self, name, units):
        estimates = localize_network(get_method(name), parked(units, UNIT, 10, signal="range", range_noise=0))
        assert (estimates.status != Status.NO_FIX).all() and np.isfinite(estimates.covariance).all()
        assert np.abs(estimates.position @ [1, 1j] - units).max() < RANGE + 60  # the graded weight's reach

    def test_no_beacon_gives_no_fix(self, name):
        estimates = localize_network(get_method(name), parked([UNIT + 1500], UNIT, 3))
        assert (estimates.status == Status.NO_FIX).all() and np.isfinite(estimates.position).all()

    def test_a_jump_that_no_sample_can_follow_ends_in_the_new_disc(self, name):
        units = np.array([300 + 300j, 3700 + 3700j])
        # Under measured distances no sample loses all its weight, so the set climbs back instead of restarting.
        after = 60 if get_method(name).needs_distances else 1
        network = parked(units, np.repeat(units + 50, [2, after]), 2 + after)
        assert abs(localize_network(get_method(name), network).position[-1, 0] @ [1, 1j] - units[1]) < RANGE


def test_three_exact_distances_find_the_vehicle_and_two_leave_a_mirror_image():
    method, vehicle, units = get_method("tsmcl:ranges").replace(samples=2000), UNIT + 300j, [UNIT - 500, UNIT + 500]
    exact = {"steps": 10, "signal": "range", "range_noise": 0}
    assert abs(sets(method, parked([*units, UNIT + 900j], vehicle, **exact))[-1][1] - vehicle) < 2
    samples = sets(method, parked(units, vehicle, **exact))[-1][0] - UNIT
    assert np.abs(samples.real + 1j * np.abs(samples.imag) - 300j).max() < 20


def test_only_the_weight_from_distances_asks_for_them():
    network = parked([UNIT - 500, UNIT + 500], UNIT, 5, signal="range")
    with_ranges = network.observations()
    positions = [
        GRADED.localize(o, np.random.default_rng(5)).position for o in (with_ranges, replace(with_ranges, ranges=None))
    ]
    np.testing.assert_array_equal(*positions)
    with pytest.raises(InputError, match="needs distances"):
        simulate(["tsmcl:ranges"], get_scenario("tsmcl", signal="none"), runs=1)


def test_on_the_road_a_vehicle_hears_two_units_and_their_midpoint_has_the_error_of_a_uniform_stretch():
    network = Network(get_scenario("tsmcl", nodes=411), 5)
    heard = np.linalg.norm(network.truth[:, :, None] - network.paths[:, None, :11], axis=-1) <= RANGE
    assert np.mean(heard.sum(axis=-1) == 2) > 0.999
    error = np.linalg.norm(localize_network(get_method("centroid"), network).position - network.truth, axis=-1)
    assert np.sqrt(np.mean(error**2)) == pytest.approx(RANGE / np.sqrt(12), rel=0.02)


def test_the_city_keeps_to_its_top_speed_and_a_vehicle_hears_about_two_units():
    network = build_network(CITY, 5)
    assert np.nanmax(np.linalg.norm(np.diff(network.truth, axis=0), axis=-1)) <= CITY.max_speed
    vehicles = network.truth[~np.isnan(network.truth[..., 0])]
    heard = np.linalg.norm(vehicles[:, None] - network.paths[0, : CITY.anchors], axis=-1) <= CITY.radio_range
    assert heard.sum(axis=1).mean() == pytest.approx(2, abs=0.5)


def test_the_peaked_weight_falls_from_the_units_heard_and_is_cut_off():
    units = np.array([UNIT - 500, UNIT + 500])
    method = get_method("tsmcl:peaked").replace(upkeep="carry", search_steps=0, least_weight=0.01, samples=500)
    samples, estimate = sets(method, parked(units, UNIT, steps=2))[1]
    weights = (1 + (np.abs(samples[:, None] - units) ** 2).sum(axis=1) / 200**2 / 8) ** -4
    assert 0.1 < np.mean(weights > 0.01) < 0.9
    assert estimate == pytest.approx(np.average(samples, weights=weights * (weights > 0.01)), abs=0.01)


def test_the_peaked_weight_leaves_the_ring_of_a_relayed_unit_as_wide_as_it_is():
    paths = np.array([[(2000, 2000), (2900, 2000), (3700, 2000)]] * 10, float)
    scenario = Scenario(nodes=3, anchors=1, field=FIELD, radio_range=RANGE, max_speed=0, steps=10)
    estimates = localize_network(get_method("tsmcl:peaked,hops=2,samples=2000"), Network(scenario, 5, paths=paths))
    assert estimates.covariance[-1, 1, ::2].sum() == pytest.approx((1000**2 + 2000**2) / 2, rel=0.05)


def test_only_clipping_keeps_an_estimate_in_the_field():
    network, method = parked([5 + 5j], 5 + 5j, steps=60), get_method("tsmcl:peaked,softness=0.05,samples=2")
    clipped, free = (localize_network(method.replace(clip_to_field=clip), network).position for clip in (True, False))
    assert free.min() < 0
    np.testing.assert_array_equal(clipped, np.maximum(free, 0))


def test_the_verdicts_scenario_moves_as_section_3_2_says_and_a_vehicle_hears_two_units():
    network = Network(PAPER.scenario, 5)
    moves = np.diff(network.truth @ [1, 1j], axis=0)
    np.testing.assert_allclose(
        np.quantile(np.abs(moves), [0.1, 0.5, 0.9]), [5, 25, 45], atol=2
    )  # a few bounce off an edge
    assert abs(np.mean(moves[1:] * moves[:-1].conj())) < 0.05 * np.mean(np.abs(moves) ** 2)  # no heading is kept
    assert share_hearing_two(PAPER.scenario, 5, 5) > 0.97 > 0.7 > share_hearing_two(get_scenario("vehicles"), 5, 5)


@pytest.mark.parametrize("name", SETTINGS)
def test_each_setting_has_the_two_methods_that_its_searches_find(name):
    assert preset_search(name).best == get_method(SETTINGS[name].tsmcl)
    assert mcl_search(name).best == get_method(SETTINGS[name].mcl)
    assert wider_disc_search(name).best == get_method(SETTINGS[name].wider_disc)


@pytest.mark.parametrize("name", SETTINGS)
def test_no_setting_is_judged_with_an_addition_of_ours(name):
    assert unsourced(PAPER, choices_of("tsmcl"), [get_method(SETTINGS[name].tsmcl)]) == []
    assert get_method(SETTINGS[name].mcl).speed_factor == get_method(PAPER.tuned[MCL].found).speed_factor == 1

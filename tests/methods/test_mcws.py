"""MCWS against the paper's equations, its worked example and the closed forms of its chapter."""

import dataclasses

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import least_squares
from scipy.stats import norm

from mclstudy.chapters.mcws.diagrams import example_layout
from mclstudy.chapters.mcws.measurements import HEARD, UnbiasedMcb, by_anchors_heard
from mclstudy.chapters.mcws.paper import (
    SCENARIO,
    TUNED_CENTROID,
    example_cloud,
    search_centroid,
    search_oracle,
    with_oracle,
)
from mclstudy.chapters.mcws.three_anchors import error_with_three, is_always_defined, with_three_anchors
from mclstudy.evidence.replication import Replication
from mclstudy.evidence.statistics import Interval, bootstrap
from mclstudy.experiments.trial import Entry, localize_network, run_trial
from mclstudy.methods.mcws.method import Mcws
from mclstudy.methods.mcws.similarity import Cloud, draw_around, keep_best, measure_misfit, similarity, weighted_mean
from mclstudy.methods.mcws.trilateration import ranging_noise, real_fix
from mclstudy.methods.registry import built_in
from mclstudy.observations import Status
from mclstudy.support.errors import InputError
from mclstudy.world.network import Network

f32 = np.float32
TRIANGLE = [(44, 54), (57, 53), (51, 43)]
HERE, FAR = (50, 50), (90, 10)


def network_of(anchors, track, **changes):
    """One node that follows `track` among fixed anchors, with exact ranges."""
    keys = {"nodes": len(anchors) + 1, "anchors": len(anchors), "steps": len(track), "range_noise": 0} | changes
    return Network(SCENARIO.replace(**keys), 1, paths=np.array([[*anchors, place] for place in track], float))


def cloud_of(misfits):
    """Samples whose x is their index."""
    return Cloud(np.arange(len(misfits), dtype=f32), np.zeros(len(misfits), f32), np.array(misfits, f32))


def drawn(samples, radius=1, square=False, centre=(0, 0)):
    cloud = Cloud.create(samples)
    with np.errstate(over="ignore"):
        draw_around(cloud, *f32(centre), f32(radius), square, np.uint64(7))
    return cloud


@pytest.mark.parametrize(("sample", "misfit", "kept"), [("a", 17, 1), ("c", 68, 0)])
def test_worked_example(sample, misfit, kept):
    cloud = example_cloud(sample)
    assert similarity(cloud.misfit[0]) == 1 / misfit
    assert keep_best(cloud, 1, f32(50)) == kept


def test_figure_3_s_layout_has_the_example_s_distances():
    samples, anchors = example_layout()
    assert np.allclose(np.linalg.norm(samples[:, None] - anchors, axis=2), [[5, 7, 9], [3, 11, 10]])


@pytest.mark.parametrize(("square", "order", "variance"), [(False, 2, 1 / 4), (True, np.inf, 1 / 3)])
def test_samples_fill_their_area_evenly(square, order, variance):
    offsets = (np.array(drawn(20_000, 3, square, (10, -5))[:2]).T - (10, -5)) / 3
    assert 0.99 < np.linalg.norm(offsets, order, axis=1).max() < 1.0001
    assert offsets.mean(axis=0) == pytest.approx([0, 0], abs=0.02)
    assert offsets.var(axis=0) == pytest.approx([variance] * 2, rel=0.03)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(
    st.lists(st.sampled_from([0, 0.25, 1, 1, 7, 50]) | st.floats(2**-10, 100, width=32), min_size=1, max_size=40),
    st.integers(1, 40),
    st.sampled_from([0, 1, 50, np.inf]),
)
def test_bisection_keeps_what_sorting_would(misfits, wanted, threshold):
    cloud = cloud_of(misfits)
    kept = keep_best(cloud, wanted, f32(threshold))
    assert sorted(cloud.misfit[:kept]) == sorted(m for m in misfits if m <= threshold)[:wanted]
    assert [misfits[int(index)] for index in cloud.x[:kept]] == list(cloud.misfit[:kept])


def test_weights_are_normalised_similarities():
    assert weighted_mean(cloud_of([17, 68, 1]), 2, True)[0] == pytest.approx(1 / 5)
    assert weighted_mean(cloud_of([17, 68, 1]), 2, False)[0] == 1 / 2


def test_a_perfect_match_takes_all_the_weight():
    assert weighted_mean(cloud_of([1, 2, 0, 3]), 4, True)[0] == pytest.approx(2)


def test_misfit_is_the_gaussian_log_likelihood():
    cloud, circles, sd = drawn(50, 3, centre=HERE), np.column_stack([TRIANGLE, [7.5, 8, 6]]), 1.3
    measure_misfit(cloud, circles)
    distances = np.hypot(cloud.x[:, None] - circles[:, 0], cloud.y[:, None] - circles[:, 1])
    log_likelihood = norm.logpdf(circles[:, 2], distances, sd).sum(axis=1) - 3 * norm.logpdf(0, 0, sd)
    assert -cloud.misfit / (2 * sd**2) == pytest.approx(log_likelihood, abs=1e-4)


def test_threshold_and_weights_follow_their_closed_forms():
    # Far anchors make the misfit quadratic: λ = 4 e² ω √det H / (N + 1), and the k-th misfit is in proportion to k.
    directions = np.array([[1, 0], [0, 1], [-0.6, -0.8]])
    cloud, error, samples = drawn(200 * 400, radius=3), 1.5, 200
    measure_misfit(cloud, np.column_stack([300 * directions, np.full(3, 300)]))
    ranked = np.sort(cloud.misfit.reshape(-1, samples)).mean(axis=0)[[3, 7, 19]]
    expected = 4 * error**2 * np.array([4, 8, 20]) * np.linalg.det(directions.T @ directions) ** 0.5 / (samples + 1)
    assert ranked == pytest.approx(expected, rel=0.06)


def test_the_fix_is_the_least_squares_point_and_many_samples_return_to_it():
    network = network_of(TRIANGLE, [HERE], range_noise=0.1)
    seen = network.observations(True)
    links = slice(*seen.links.start[0, 3:5])
    anchors, distances = np.array(TRIANGLE)[seen.links.peer[links]], seen.distances[links]
    fit = least_squares(lambda point: np.linalg.norm(anchors - point, axis=1) - distances, HERE).x
    assert np.linalg.norm(fit - HERE) > 0.1
    assert localize_network(Mcws(widen=0), network).position[0, 0] == pytest.approx(fit, abs=0.01)
    assert localize_network(Mcws(samples=20_000), network).position[0, 0] == pytest.approx(fit, abs=0.03)


@pytest.mark.parametrize("degrees", [(0, 120, 240), (0, 30, 180), (0, 40, 80)], ids=["spread", "thin", "one side"])
def test_estimated_e_is_near_the_real_error_however_the_anchors_lie(degrees):
    angles, rng = np.radians(degrees), np.random.default_rng(0)
    anchors = 50 + 8 * np.column_stack([np.cos(angles), np.sin(angles)])
    fixes = np.array(
        [real_fix(np.column_stack([anchors, rng.normal(8, 0.1, 3)]), 3, (0.1, 0.0), 100.0, 100.0) for _ in range(2000)]
    )
    # The formula is exact for a round Gaussian, and π/√8 = 1.11 times too large for a needle-thin one.
    assert 0.97 < fixes[:, 2].mean() / np.linalg.norm(fixes[:, :2] - 50, axis=1).mean() < 1.15


def test_anchors_in_a_line_with_the_node_give_a_large_but_finite_e():
    circles = np.array([[47.0, 50, 3], [55, 50, 5], [58, 50, 8]])
    assert real_fix(circles, 3, (0.1, 0.0), 100.0, 100.0)[2] == pytest.approx(3.1)


def test_rssi_noise_is_turned_into_a_share_of_the_distance():
    network = network_of([(45, 50)], [HERE] * 3000, signal="rssi", shadowing=1)
    seen = network.observations(True)
    assert ranging_noise(seen) == pytest.approx((0, np.std(seen.distances / 5)), rel=0.05)


def test_exact_readings_give_the_true_position():
    estimates = localize_network(Mcws(), network_of(TRIANGLE, [HERE]))
    assert estimates.position[0, 0] == pytest.approx(HERE, abs=1e-3)
    assert estimates.status[0, 0] == Status.FIX


@pytest.mark.parametrize(
    "anchors",
    [[(45, 50)], [(45, 46), (55, 46)], [HERE, (55, 50), (50, 55)]],
    ids=["one", "two", "under the node"],
)
def test_poor_anchors_give_a_place_that_fits_the_readings(anchors):
    estimates = localize_network(Mcws(), network_of(anchors, [HERE] * 8))
    assert np.isfinite([estimates.position.sum(), estimates.covariance.sum()]).all()
    distances = [np.linalg.norm(np.subtract(anchors, place), axis=1) for place in (estimates.position[-1, 0], HERE)]
    assert distances[0] == pytest.approx(distances[1], abs=0.3)


def test_three_anchors_in_one_place_leave_the_node_as_unsure_as_their_circle_is_wide():
    estimates = localize_network(Mcws(), network_of([(45, 50)] * 3, [HERE]))
    assert np.linalg.norm(estimates.position[0, 0] - (45, 50)) <= 5.3
    assert estimates.covariance[0, 0, 0] == pytest.approx(2 / np.pi * 5**2, rel=0.05)


def test_anchors_in_a_line_give_a_place_between_the_mirror_images():
    x, y = localize_network(Mcws(), network_of([(44, 46), (50, 46), (56, 46)], [HERE])).position[0, 0]
    assert x == pytest.approx(50, abs=0.5)
    assert 42 <= y <= 50


@pytest.mark.parametrize("anchors", [[], [FAR]])
def test_no_anchor_is_no_fix(anchors):
    assert (localize_network(Mcws(), network_of(anchors, [(20, 80)] * 2)).status == Status.NO_FIX).all()


@pytest.mark.parametrize(
    ("fallback", "statuses"),
    [
        ("none", [Status.FIX, Status.NO_FIX, Status.NO_FIX]),
        ("hold", [Status.FIX, Status.COASTING, Status.COASTING]),
        ("follow", [Status.FIX, Status.FIX, Status.COASTING]),
    ],
)
def test_fallback_with_two_anchors_and_then_none(fallback, statuses):
    track = [(50, 51), (50, 49), FAR]
    estimates = localize_network(Mcws(fallback=fallback), network_of([(44, 44), (56, 44), (50, 60.5)], track))
    assert list(estimates.status[:, 0]) == statuses
    expected = {"none": (50, 50), "hold": track[0], "follow": track[1]}[fallback]
    assert np.linalg.norm(estimates.position[1, 0] - expected) < 0.4
    assert (estimates.position[2] == estimates.position[1]).all()


def test_a_threshold_that_nothing_passes_leaves_the_fix():
    network = network_of(TRIANGLE, [HERE], range_noise=0.1)
    strict, bare = (localize_network(m, network).position for m in (Mcws(max_misfit=0), Mcws(widen=0)))
    assert strict == pytest.approx(bare, abs=1e-4)


def test_links_without_a_reading_are_left_out():
    seen = network_of([*TRIANGLE, (52, 57)], [HERE]).observations(True)
    seen = dataclasses.replace(seen, ranges=np.where(seen.links.peer == 3, f32(np.nan), seen.ranges))
    assert Mcws().localize(seen, np.random.default_rng(0)).position[0, 0] == pytest.approx(HERE, abs=1e-3)


def test_the_oracle_alone_has_the_stated_error():
    estimates = localize_network(built_in("mcws:printed"), network_of([FAR], [HERE] * 4000))
    assert np.linalg.norm(estimates.position - HERE, axis=-1).mean() == pytest.approx(1.5, rel=0.03)


def test_only_exact_oracle_ranges_escape_the_ranging_noise():
    def positions(method, noise):
        return localize_network(built_in(method), network_of(TRIANGLE, [HERE] * 5, range_noise=noise)).position

    assert (positions("mcws:printed", 0.3) == positions("mcws:printed,oracle_ranges=measured", 0)).all()
    assert (positions("mcws:printed", 0.3) != positions("mcws:printed,oracle_ranges=measured", 0.3)).any()


def test_missing_inputs_are_named():
    rng = np.random.default_rng(0)
    with pytest.raises(InputError, match="oracle"):
        built_in("mcws:printed").localize(network_of(TRIANGLE, [HERE]).observations(True), rng)
    with pytest.raises(InputError, match="needs distances"):
        localize_network(Mcws(), network_of(TRIANGLE, [HERE], signal="none"))


def test_the_parts_by_anchors_heard_add_up_to_the_scored_error():
    scenario = SCENARIO.replace(steps=10)
    split = by_anchors_heard({"mcws": "mcws"}, scenario, 1, 5)
    assert split["part"].sum() == pytest.approx(run_trial(scenario, 5, 0, [Entry(Mcws())])[0]["error"], rel=1e-4)
    # Away from the edges the count is Poisson, with 19% at three or more. The edges lower that.
    assert 0.08 < split.set_index("heard").loc[HEARD[-1], "share"] < 0.22


def test_error_with_exact_distances_falls_with_the_root_of_the_sample_count():
    network, oracle = network_of(TRIANGLE, [HERE] * 1000), built_in("mcws:printed")
    few, many = (
        np.linalg.norm(localize_network(oracle.replace(samples=n), network).position - HERE, axis=-1).mean()
        for n in (200, 1800)
    )
    assert many / few == pytest.approx(1 / 3, rel=0.12)


def test_the_chance_of_three_anchors_is_poisson_in_a_wide_field():
    scenario = SCENARIO.replace(field=1000, nodes=9000, anchor_density=1.5, steps=1)
    share = by_anchors_heard({"centroid": "centroid"}, scenario, 1, 5).set_index("heard").loc[HEARD[-1], "share"]
    assert share == pytest.approx(1 - (1 + 1.5 + 1.5**2 / 2) * np.exp(-1.5), abs=0.02)


def test_exact_weights_bring_mcb_nearer_to_mcl():
    network = Network(SCENARIO.replace(nodes=60, anchors=12, field=40, steps=30), 5)
    methods = built_in("mcl"), built_in("mcb"), UnbiasedMcb(reach=3**0.5 / 2)
    mcl, *others = (localize_network(m.replace(samples=2000), network).position[10:] for m in methods)
    plain, unbiased = (np.median(np.linalg.norm(other - mcl, axis=-1)) for other in others)
    assert unbiased < plain / 2


def test_the_oracle_follows_a_readers_settings():
    assert with_oracle(Mcws()) == built_in("mcws:printed")
    assert with_oracle(Mcws(references=8, clip=False)) == built_in("mcws:printed,references=8,clip=false")


def test_the_error_with_enough_anchors_is_that_of_the_steps_that_hear_three():
    scenario = SCENARIO.replace(steps=10)
    three = by_anchors_heard({"mcws": "mcws"}, scenario, 1, 5).set_index("heard").loc[HEARD[-1]]
    measured, without_fallback = run_trial(scenario, 5, 0, [Entry(Mcws()), Entry(Mcws(fallback="none"))])
    assert measured["enough_share"] == pytest.approx(three["share"], rel=1e-4)
    assert measured["enough_error"] == pytest.approx(three["part"] / three["share"], rel=1e-4)
    assert measured["enough_error"] == without_fallback["enough_error"]  # so our fallback decides no verdict
    assert "enough_error" not in run_trial(scenario.replace(enough_anchors=0), 5, 0, [Entry(Mcws())])[0]


def runs_with(shares, errors):
    columns = {"seed": 1, "run": range(len(shares)), "error": 9.0, "enough_share": shares, "enough_error": errors}
    return pd.DataFrame({"method": "mcws", **columns})


def test_steps_with_three_anchors_are_pooled_over_runs():
    rows = runs_with([0.1, 0.3, 0.0], [1.0, 2.0, 0.0])
    assert with_three_anchors(rows)["error"].mean() == pytest.approx(1.75)
    assert is_always_defined(rows)


def test_the_pooled_error_has_the_interval_of_a_ratio_s_bootstrap():
    rng = np.random.default_rng(0)
    shares, errors = rng.exponential(0.01, 100), rng.gamma(9, 0.02, 100)
    exact = Interval.of(bootstrap(shares * errors) / bootstrap(shares))
    assert Interval.of(error_with_three(runs_with(shares, errors), "mcws")) == pytest.approx(exact, rel=0.01)


def test_a_point_where_no_node_hears_three_anchors_keeps_the_error_over_all_steps():
    rows = runs_with([0.0, 0.0], [0.0, 0.0])
    assert list(with_three_anchors(rows)["error"]) == [9, 9]
    assert not is_always_defined(rows)


def test_the_searches_find_the_defaults():
    assert Replication("mcws").search().best == Mcws()
    assert search_centroid().best == built_in(TUNED_CENTROID)


def test_the_printed_reading_is_the_papers_and_not_what_tuning_would_find():
    printed = built_in("mcws:printed")
    assert (printed.references, printed.area, printed.clip, printed.max_misfit) == (8, "disc", False, None)
    assert search_oracle().best != printed

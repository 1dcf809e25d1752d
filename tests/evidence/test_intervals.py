import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from mclstudy import compare, paired_ratio, simulate, summarise
from mclstudy.evidence.intervals import mean_interval, ratio_interval, t_quantile
from mclstudy.evidence.statistics import Interval, bootstrap, mean, replicates

OURS, THEIRS = np.array([0.31, 0.42, 0.35, 0.52]), np.array([0.45, 0.55, 0.56, 0.61])


def as_rows(ours, theirs):
    runs = [(name, 1, run, e) for name, errors in (("a", ours), ("b", theirs)) for run, e in enumerate(errors)]
    return pd.DataFrame(runs, columns=["method", "seed", "run", "error"])


@pytest.mark.parametrize("freedom", [1, 2, 4, 9, 29, 299, 100_000])
def test_the_quantile_is_students(freedom):
    assert t_quantile(freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=1e-7)


def test_every_way_to_a_mean_gives_students_interval():
    expected = (OURS.mean(), *stats.ttest_1samp(OURS, 0).confidence_interval())
    rows = as_rows(OURS, THEIRS)
    found = [mean_interval(OURS), Interval.of(bootstrap(OURS)), mean(rows, "a"), summarise(rows).iloc[0, 1:]]
    assert [tuple(interval) for interval in found] == [pytest.approx(expected)] * 4


def test_every_way_to_a_ratio_gives_the_jackknife_of_its_logarithm():
    logs = [np.log(np.delete(OURS, run).mean() / np.delete(THEIRS, run).mean()) for run in range(4)]
    margin = stats.t.ppf(0.975, 3) * np.sqrt(3 / 4 * np.sum((logs - np.mean(logs)) ** 2))
    expected = OURS.mean() / THEIRS.mean() * np.exp([0, -margin, margin])
    rows, in_place = as_rows(OURS, THEIRS), bootstrap(OURS)
    in_place /= bootstrap(THEIRS)
    found = [ratio_interval(OURS, THEIRS), Interval.of(replicates(rows, "a") / replicates(rows, "b"))]
    found += [paired_ratio(rows, "b").iloc[0, 1:], Interval.of(in_place)]
    assert [tuple(interval) for interval in found] == [pytest.approx(expected)] * 4


@pytest.mark.parametrize("runs", [2, 3, 5, 10, 30])
def test_intervals_contain_the_true_value_95_times_in_100(runs):
    # Networks differ by about 7%, as the standard scenario's do, and each method adds 3% of its own.
    rng = np.random.default_rng(runs)
    networks, (one, other) = rng.lognormal(0, 0.07, (3000, runs)), rng.lognormal(0, 0.03, (2, 3000, runs))
    true_mean = np.exp((0.07**2 + 0.03**2) / 2)
    means = [mean_interval(errors) for errors in networks * one]
    ratios = [ratio_interval(*pair) for pair in zip(0.8 * networks * one, networks * other, strict=True)]
    assert 0.93 <= np.mean([low < true_mean < high for _, low, high in means]) <= 0.97
    assert 0.93 <= np.mean([low < 0.8 < high for _, low, high in ratios]) <= 0.97


def test_one_run_gives_no_interval_and_says_so(cli):
    assert f"{mean_interval([0.5]):.1f}" == "0.5 (one run gives no interval)"
    assert np.isnan([*ratio_interval([1], [2])[1:], *Interval.of(bootstrap([1]) - bootstrap([2]))[1:]]).all()
    (row,) = compare(simulate("centroid", runs=1)).itertuples()
    assert np.isnan([*row.ci95, *row.ratio_ci95]).all()
    assert "One run gives no interval" in cli("simulate", "--method", "centroid", "--runs", 1).stdout


def test_a_paired_ratio_refuses_unequal_runs():
    with pytest.raises(ValueError, match="the same runs, not 4 and 3"):
        ratio_interval(OURS, THEIRS[:3])


def test_arithmetic_on_replicates_is_paired():
    ours, theirs = bootstrap(OURS), bootstrap(THEIRS)
    assert Interval.of(100 * (theirs - ours) + 1) == pytest.approx(mean_interval(100 * (THEIRS - OURS) + 1))
    assert Interval.of(np.maximum(ours, theirs)) == pytest.approx(mean_interval(THEIRS))
    assert Interval.of(100 * ours / theirs) == pytest.approx(100 * np.array(ratio_interval(OURS, THEIRS)))


def test_replicates_are_still_a_bootstrap_of_the_mean():
    runs = np.random.default_rng(1).normal(5, 1, 100)
    resampled = bootstrap(runs)
    assert resampled.shape == (2001,) and resampled[0] == runs.mean()
    assert resampled[1:].std() == pytest.approx(runs.std() / 10, rel=0.05)
    # What has no jackknife gets the percentiles: other runs, a function that is no ufunc, or a reader's own array.
    for other in (resampled / bootstrap(runs[:50]), np.where(resampled > 5, resampled, 5), np.arange(2001)):
        assert Interval.of(other) == (other[0], *np.quantile(np.asarray(other), [0.025, 0.975], method="nearest"))
    assert Interval.of(17.0) == (17, 17, 17)


def test_the_intervals_need_only_numpy():
    lacking = "import sys; sys.modules.update(dict.fromkeys(['pandas', 'scipy', 'numba', 'matplotlib']))"
    use = "from mclstudy.evidence.intervals import ratio_interval as r; print(r([1, 2], [2, 4]).value)"
    assert subprocess.run([sys.executable, "-c", f"{lacking}; {use}"], capture_output=True).stdout.strip() == b"0.5"


def test_a_copy_keeps_its_interval_until_it_is_written_to():
    ratio = bootstrap([1, 2, 4]) / bootstrap([2, 3, 5])
    copy = ratio.copy()
    assert Interval.of(copy) == Interval.of(ratio)
    copy[:] = 7
    assert Interval.of(copy) == (7, 7, 7)


def test_a_ratio_of_differences_has_no_logarithm():
    start, middle, end = bootstrap([9, 8, 9.5]), bootstrap([8.9, 7, 9.49]), bootstrap([1, 2, 3])
    value, low, high = Interval.of((start - middle) / (start - end))
    assert value - low == pytest.approx(high - value) and low < 0


def test_a_paired_ratio_pairs_by_run_in_whatever_order_the_rows_come():
    rows = simulate(["mcl", "mcb"], "classroom", runs=4)
    shuffled = pd.concat([rows[rows["method"] == "mcl"], rows[rows["method"] == "mcb"][::-1]])
    pd.testing.assert_frame_equal(paired_ratio(shuffled, "mcl"), paired_ratio(rows, "mcl"))

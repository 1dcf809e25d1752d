"""Statistics over recordings. Means weigh every step alike, and intervals resample whole recordings."""

from itertools import combinations

import numpy as np
import pandas as pd

from mclstudy.chapters.real_recordings.plan import RANGE_FREE, WITH_SIGNAL, Trial
from mclstudy.chapters.real_recordings.trials import SHARES
from mclstudy.evidence.resampling import weighted_bootstrap
from mclstudy.evidence.statistics import Interval, replicates
from mclstudy.experiments.experiment import Experiment, sweep
from mclstudy.experiments.findings import Findings
from mclstudy.world.scenario import Scenario

FAMILIES = {"Contacts alone": RANGE_FREE, "With readings": WITH_SIGNAL}
_SIGNAL = {"Contacts alone": "on-demand", "With readings": "rssi"}


def simulated_experiment() -> Experiment:
    """Each family of methods on `standard`."""
    free, reading = (
        sweep("real-recordings/simulated", Scenario(), methods, detail=True, signal=[_SIGNAL[family]])
        for family, methods in FAMILIES.items()
    )
    return free + reading


def rows_of(errors: pd.DataFrame, trial: Trial) -> pd.DataFrame:
    """A trial's rows in the table `errors`."""
    return errors[(errors[list(Trial._fields)] == list(trial)).all(axis=1)]


def pooled(errors: pd.DataFrame, trial: Trial, measure: str = "error") -> np.ndarray:
    """The mean over all steps and seeds, followed by its replicates. Arithmetic on such is paired."""
    by_recording = rows_of(errors, trial).groupby("recording")[[measure, "steps"]].mean()
    return weighted_bootstrap(by_recording[measure], by_recording["steps"])


def mean_of(errors: pd.DataFrame, method: str, links: str = "all", calibration: str = "full") -> Interval:
    """A trial's mean error with its interval."""
    return Interval.of(pooled(errors, Trial(method, links, calibration)))


def contenders(findings: Findings, family: str) -> list[Trial]:
    """A family's trials. Readings are cut for a method that does better so on the walks through the surveys."""
    if family == "Contacts alone":
        return [Trial(method, "contacts") for method in RANGE_FREE]
    if "survey-errors.csv" not in findings.members:
        return [Trial(method, "all") for method in WITH_SIGNAL]
    tuned = findings.table("survey-errors").groupby(["method", "links"])["error"].mean()
    return [Trial(method, tuned[method].idxmin()) for method in WITH_SIGNAL]


def error_table(errors: pd.DataFrame) -> pd.DataFrame:
    """One row for each trial with the full calibration: its mean error and interval, and its shares of steps."""
    trials = errors.loc[errors["calibration"] == "full", list(Trial._fields)].drop_duplicates()
    rows = [
        {"method": trial.method, "links": trial.links}
        | dict(zip(("error", "low", "high"), Interval.of(pooled(errors, trial)), strict=True))
        | {share: pooled(errors, trial, share)[0] for share in ("fix_share", "restart_share")}
        for trial in map(Trial._make, trials.to_numpy())
    ]
    return pd.DataFrame(rows)


def distribution(quantiles: pd.DataFrame, trial: Trial, limits: np.ndarray) -> pd.DataFrame:
    """The `share` of a trial's estimates in its first run whose error is below each limit, with its interval."""
    rows = rows_of(quantiles, trial)
    errors = np.array(rows["errors"].str.split().tolist(), float)
    below = np.array([np.interp(limits, row, SHARES, left=0, right=1) for row in errors])
    shares = [Interval.of(pooled(rows.assign(share=column), trial, "share")) for column in below.T]
    return pd.DataFrame(shares, columns=["share", "low", "high"]).assign(method=trial.method, error=limits)


def best_cuts(cuts: pd.DataFrame) -> pd.DataFrame:
    """For each method in the table `cuts`, the cut with the least error in hindsight, and its greatest error."""
    by_cut = cuts.assign(error=cuts["error"] * cuts["steps"]).groupby(
        ["method", "min_rssi", "radio_range"], sort=False, dropna=False
    )
    sums = by_cut[["error", "steps"]].sum()
    means = (sums["error"] / sums["steps"]).rename("least").reset_index()
    by_method = means.groupby("method", sort=False)["least"]
    return means.assign(greatest=by_method.transform("max")).loc[by_method.idxmin()]


def simulated_error(simulated: pd.DataFrame, family: str, method: str) -> np.ndarray:
    """A method's mean error in the rows of `simulated_experiment`, followed by its replicates."""
    return replicates(simulated, method, signal=_SIGNAL[family])


def pairs(simulated: pd.DataFrame, findings: Findings) -> pd.DataFrame:
    """Each pair of a family that the simulation tells apart, and whether the recordings keep its order.

    The order is `kept` or `reversed` if the interval of the paired ratio lies to one side of 1, or else `undecided`.
    With two recordings, that is to say that both agree.
    """
    rows, errors = [], findings.table("errors")
    for family in FAMILIES:
        in_simulation = {
            trial: simulated_error(simulated, family, trial.method) for trial in contenders(findings, family)
        }
        for better, worse in combinations(sorted(in_simulation, key=lambda trial: in_simulation[trial][0]), 2):
            if Interval.of(in_simulation[better] / in_simulation[worse]).high < 1:
                ratio = Interval.of(pooled(errors, better) / pooled(errors, worse))
                order = "kept" if ratio.high < 1 else "reversed" if ratio.low > 1 else "undecided"
                rows.append((family, better.method, worse.method, *ratio, order))
    return pd.DataFrame(rows, columns=["family", "better", "worse", "ratio", "low", "high", "order"])

"""Comparing methods in one scenario."""

import pandas as pd

from mclstudy.evidence.conclusions import conclusion_of
from mclstudy.evidence.intervals import Interval, mean_interval
from mclstudy.evidence.resampling import bootstrap
from mclstudy.experiments.execution import Execution
from mclstudy.experiments.experiment import Methods, labelled_methods, sweep, warn_of_overridden_samples
from mclstudy.experiments.results import results
from mclstudy.experiments.scenarios import as_scenario
from mclstudy.support.errors import InputError
from mclstudy.support.randomness import PUBLISHED_SEED
from mclstudy.world.scenario import Scenario

_BESIDE = [
    "error_median",
    "error_p90",
    "fix_share",
    "restart_share",
    "coverage",
    "draws",
    "messages",
    "bytes",
]


def simulate(
    methods: Methods,
    scenario: Scenario | str = "standard",
    runs: int = 30,
    seed: int = PUBLISHED_SEED,
    execution: Execution | None = None,
    detail: bool = False,
) -> pd.DataFrame:
    """Run every method on the same networks, and return one row for each method and run.

    `methods` are names, classes or objects with a `localize` method, or a mapping from labels to such.
    With `detail`, rows also hold the error by step and its quantiles.
    """
    if not methods:
        raise InputError("Name at least one method.")
    world = as_scenario(scenario)
    named = labelled_methods([methods] if isinstance(methods, str) else methods)
    for label, method in named.items():
        warn_of_overridden_samples(label, method, world)
    return results(sweep("simulate", world, named, detail=detail), runs, seed, execution)


def compare(rows: pd.DataFrame) -> pd.DataFrame:
    """Summarise what `simulate` returns, in one row a method.

    `error` is the mean in radio ranges, and `ratio` is that over the first method's. Each has its 95% interval,
    whose ends are NaN if there is only one run. `conclusion` says whether a method is better or worse than the first.
    """
    summary: list[dict[str, object]] = []
    first = None
    for method, runs in rows.groupby("method", sort=False):
        errors = runs["error"]
        first = errors if first is None else first
        error, ratio = mean_interval(errors), Interval.of(bootstrap(errors + 1e-300) / bootstrap(first + 1e-300))
        summary.append(
            {"method": method, "runs": len(runs), "error": error.value, "ci95": [error.low, error.high]}
            | {"ratio": ratio.value, "ratio_ci95": [ratio.low, ratio.high]}
            | runs[_BESIDE].mean().to_dict()
            | {"conclusion": conclusion_of(ratio) if summary else None}
        )
    return pd.DataFrame(summary)

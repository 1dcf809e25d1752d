"""Scoring where the paper defines MCWS: on the nodes and steps with three anchors in direct range."""

from typing import Any

import numpy as np
import pandas as pd

from mclstudy.evidence.statistics import axes_of, replicates


def with_three_anchors(rows: pd.DataFrame) -> pd.DataFrame:
    """The same rows, in which a point's mean `error` is that of all its runs' estimates with three anchors.

    A sparse network has few such estimates, or none. So a run's value is the pooled error plus the run's own
    departure from it, weighted by its share of them: the ratio estimator, linearised so that the interval of
    the mean is its interval. A point with no such estimate in any run keeps the error over all nodes.
    """
    points = [rows[key] for key in ("method", *axes_of(rows))]

    def mean_over_runs(values: pd.Series) -> pd.Series:
        return values.groupby(points, dropna=False).transform("mean")

    weight = rows["enough_share"] / mean_over_runs(rows["enough_share"])
    pooled = mean_over_runs(weight * rows["enough_error"])
    return rows.assign(error=(pooled + weight * (rows["enough_error"] - pooled)).fillna(rows["error"]))


def error_with_three(rows: pd.DataFrame, method: str, *place: Any) -> np.ndarray:
    """That error at one place on the sweep's axes, with its replicates."""
    own = with_three_anchors(rows[rows["method"] == method])
    return replicates(own, method, **dict(zip(axes_of(rows), place, strict=False)))


def is_always_defined(rows: pd.DataFrame) -> bool:
    """Whether every point has some estimate with three anchors."""
    return bool((rows.groupby(["method", *axes_of(rows)], dropna=False)["enough_share"].max() > 0).all())

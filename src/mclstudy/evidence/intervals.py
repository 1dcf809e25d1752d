"""95% confidence intervals over independent runs. This module needs only NumPy.

A mean gets Student's t. Any other statistic gets t on its leave-one-run-out jackknife, a ratio on its logarithm.
Both are approximate: they cover about 95% from two runs up, and less where the runs are strongly skewed.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

NO_INTERVAL = "one run gives no interval"


class Interval(NamedTuple):
    """An estimate and its 95% interval. `f"{interval:.2f}"` gives `0.50 (0.48 to 0.52)`.

    One run says nothing of the variation between runs, so its `low` and `high` are NaN.
    """

    value: float
    low: float
    high: float

    @classmethod
    def of(cls, replicates: np.ndarray | float) -> "Interval":
        """Summarise what `bootstrap` returns, or any arithmetic on such.

        A statistic that has lost its jackknife, as the place of a minimum does, gets the percentile interval.
        """
        values = np.atleast_1d(np.asarray(replicates, float))
        if (jackknife := getattr(replicates, "jackknife", None)) is not None:
            return jackknife_interval(jackknife, logarithmic=getattr(replicates, "is_ratio", False))
        return cls(float(values[0]), *map(float, np.quantile(values, [0.025, 0.975], method="nearest")))

    def __format__(self, spec: str) -> str:
        bounds = NO_INTERVAL if math.isnan(self.low) else f"{self.low:{spec}} to {self.high:{spec}}"
        return f"{self.value:{spec}} ({bounds})"


def mean_interval(by_run: ArrayLike) -> Interval:
    """The mean over runs, with Student's t interval."""
    return jackknife_interval(jackknife_means(by_run))


def ratio_interval(by_run: ArrayLike, reference_by_run: ArrayLike) -> Interval:
    """The ratio of two means over the same runs, given in the same order."""
    means, reference_means = jackknife_means(by_run), jackknife_means(reference_by_run)
    if len(means) != len(reference_means):
        raise ValueError(f"A paired ratio needs the same runs, not {len(means) - 1} and {len(reference_means) - 1}.")
    with np.errstate(divide="ignore", invalid="ignore"):
        return jackknife_interval(means / reference_means, logarithmic=True)


def jackknife_means(by_run: ArrayLike) -> np.ndarray:
    """The mean of all runs, followed by the mean without each run in turn. Of shape (1 + runs,)."""
    values = np.asarray(by_run, float)
    mean = values.mean()
    return np.concatenate([[mean], mean + (mean - values) / max(len(values) - 1, 1)])


def jackknife_interval(jackknife: np.ndarray, logarithmic: bool = False) -> Interval:
    """The t interval of a statistic, given on all runs and then without each run in turn."""
    value, runs = float(jackknife[0]), len(jackknife) - 1
    if runs < 2:
        return Interval(value, math.nan, math.nan)
    logarithmic = logarithmic and bool((jackknife > 0).all())
    with np.errstate(invalid="ignore", over="ignore"):
        changes = np.log(jackknife[1:] / value) if logarithmic else jackknife[1:] - value
        margin = t_quantile(runs - 1) * math.sqrt((runs - 1) * changes.var())
        low, high = value * np.exp([-margin, margin]) if logarithmic else (value - margin, value + margin)
    return Interval(value, float(low), float(high))


@cache
def t_quantile(degrees_of_freedom: int) -> float:
    """The 97.5% quantile of Student's t distribution."""
    # With t = √ν tan θ, the density of θ is proportional to cos θ to the power ν - 1, on a finite range.
    root = math.sqrt(degrees_of_freedom)
    edges = np.linspace(0, min(math.pi / 2, 10 / root), 100_001)
    mass = np.cumsum(np.cos((edges[:-1] + edges[1:]) / 2) ** (degrees_of_freedom - 1))
    return root * math.tan(np.interp(0.95 * mass[-1], mass, edges[1:]))

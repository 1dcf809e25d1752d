"""Means that keep their pairing through arithmetic, so that any expression in them has an interval."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from mclstudy.evidence.intervals import jackknife_means
from mclstudy.support.randomness import stream

_RESAMPLES = 2000


class Replicates(np.ndarray):
    """A statistic, followed by its bootstrap replicates. Elementwise arithmetic acts on its `jackknife` too.

    Intervals come from the jackknife, because the bootstrap's are far too narrow with few runs. The bootstrap serves
    the statistics for which a jackknife fails, such as the place of a minimum.
    """

    jackknife: np.ndarray | None = None  # the statistic on all runs, and then without each run in turn
    is_ratio: bool = False  # its interval is then taken on the logarithm
    is_signed: bool = False  # it holds a difference, which may be 0 or less and so has no logarithm

    def copy(self, order: Any = "C") -> "Replicates":
        twin = super().copy(order)
        vars(twin).update(vars(self))
        return twin

    def __setitem__(self, index: Any, value: Any) -> None:
        self.jackknife = None
        super().__setitem__(index, value)

    def __array_ufunc__(self, ufunc: np.ufunc, method: Any, *inputs: Any, **options: Any) -> Any:
        jackknives: list[Any] = [
            value if np.size(value) == 1 else getattr(value, "jackknife", None) for value in inputs
        ]
        is_paired = all(jackknife is not None for jackknife in jackknives)
        is_paired &= len({np.size(jackknife) for jackknife in jackknives} - {1}) == 1
        outputs = options.pop("out", ())
        is_elementwise = method == "__call__" and ufunc.signature is None and not options
        if outputs:
            options["out"] = tuple(map(_plain, outputs))
        result = getattr(ufunc, method)(*map(_plain, inputs), **options)
        if is_paired and is_elementwise and np.asarray(result).dtype.kind == "f":
            is_ratio = ufunc is np.divide and np.size(inputs[1]) > 1
            is_ratio |= ufunc in (np.divide, np.multiply) and any(getattr(value, "is_ratio", False) for value in inputs)
            is_signed = ufunc is np.subtract or any(getattr(value, "is_signed", False) for value in inputs)
            result = outputs[0] if outputs and isinstance(outputs[0], Replicates) else result.view(Replicates)
            with np.errstate(divide="ignore", invalid="ignore"):
                result.jackknife = ufunc(*map(_plain, jackknives))
            result.is_ratio, result.is_signed = is_ratio and not is_signed, is_signed
        elif outputs and isinstance(outputs[0], Replicates):
            outputs[0].jackknife = None
        return result


def _plain(value: Any) -> Any:
    return value.view(np.ndarray) if isinstance(value, Replicates) else value


@cache
def _resamples(runs: int) -> np.ndarray:
    drawn = stream(0, runs, "bootstrap").integers(runs, size=(_RESAMPLES, runs), dtype=np.int32)
    return np.vstack([np.arange(runs, dtype=np.int32), drawn])


def bootstrap(by_run: ArrayLike) -> np.ndarray:
    """The mean over runs, followed by its bootstrap replicates. `Interval.of` gives its interval.

    Every series of the same length is resampled alike, so arithmetic on the results is paired.
    """
    values = np.asarray(by_run, float)
    blocks = np.array_split(_resamples(len(values)), 8)
    means = np.concatenate([values[rows].mean(axis=1) for rows in blocks]).view(Replicates)
    means.jackknife = jackknife_means(values)
    return means


def weighted_bootstrap(by_run: ArrayLike, weights: ArrayLike) -> np.ndarray:
    """Like `bootstrap`, for a weighted mean. It is a mean and not a comparison, so its interval has no logarithm."""
    means: Any = bootstrap(np.multiply(by_run, weights)) / bootstrap(weights)
    means.is_ratio = False
    return means

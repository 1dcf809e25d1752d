"""Running methods on the public recordings, through `localize`, and measuring their errors in metres."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd

from mclstudy.io.calibration import Calibration, fit_radio_model
from mclstudy.io.datasets import Recording
from mclstudy.observations import Status
from mclstudy.settings import Between, Positive, Settings
from mclstudy.study.accuracy import read_truth, score_estimates
from mclstudy.study.localization import PreparedLog, prepare_log

SHARES = np.arange(2, 100, 4) / 100  # at which the error's quantiles are stored


@dataclass(frozen=True, kw_only=True)
class Setup(Settings):
    """What the methods are told. Links are cut below `min_rssi`, or without it beyond `radio_range`."""

    max_speed: Positive  # metres a second
    radio_range: Positive  # metres
    min_rssi: Annotated[float, Between(-100, -40)] | None = None


class Trial(NamedTuple):
    """A method, and what it is given.

    `links` is `all` or `cut`, both with their readings; `contacts`, which are cut and have none; or `disc`,
    the contacts that a perfect disc would have given on the same journey. `calibration` is `full`, `offsets`
    (no map), `path loss` (no offsets either) or `none`.
    """

    method: str
    links: str
    calibration: str = "full"


def calibrate(recording: Recording) -> Calibration:
    """The model that `localize` would fit, for the anchors sorted by id."""
    return fit_radio_model(recording.calibration, recording.anchors.sort_values("id"), recording.field)


def localize_trials(
    recording: Recording, fitted: Calibration, setup: Setup, trials: Sequence[Trial], seeds: Sequence[int]
) -> Iterator[tuple[Trial, int, pd.DataFrame]]:
    """Each trial's scored estimates for each seed. `heard` marks the steps in which the log has a reading."""
    truth, times = read_truth(recording.truth), recording.log["time"]
    prepared: dict[tuple[str, str], PreparedLog] = {}
    for trial in trials:
        if trial[1:] not in prepared:
            prepared[trial[1:]] = _prepare(recording, _reduced(fitted, trial.calibration), setup, trial.links)
        for seed in seeds:
            scored = score_estimates(prepared[trial[1:]].localize(trial.method, seed=seed), truth)
            yield trial, seed, scored.assign(heard=scored.index.isin((times - times.min()) // 1))


def measure(scored: pd.DataFrame) -> dict[str, float | str]:
    """Errors over the steps that have a reading, and `error_all_steps`. No fix counts at the field's centre."""
    rows = scored[scored["heard"]]
    fixed = rows["status"] != Status.NO_FIX.label
    return {
        "steps": len(rows),
        "error": rows["error"].mean(),
        "error_all_steps": scored["error"].mean(),
        "fix_share": fixed.mean(),
        "restart_share": (rows["status"] == Status.RESTARTED.label).mean(),
        "coverage": (rows["covered"] & fixed).sum() / max(fixed.sum(), 1),
        "error_quantiles": " ".join(f"{value:.3g}" for value in rows["error"].quantile(SHARES)),
    }


def _reduced(fitted: Calibration, level: str) -> Calibration | None:
    """The calibration without its finer parts. The noise grows by the variance of what is left out."""
    model = fitted.model
    if level in ("full", "none"):
        return fitted if level == "full" else None
    assert model.anchor_offset is not None and model.residual_map is not None
    offsets = model.anchor_offset if level == "offsets" else np.zeros_like(model.anchor_offset)
    variance = model.shadowing**2 + np.mean(model.residual_map**2) + np.mean((model.anchor_offset - offsets) ** 2)
    model = replace(model, anchor_offset=offsets, residual_map=None, shadowing=round(float(np.sqrt(variance)), 2))
    return replace(fitted, model=model)


def _prepare(recording: Recording, fitted: Calibration | None, setup: Setup, links: str) -> PreparedLog:
    x0, y0, x1, y1 = recording.field
    log, reach = recording.log, {"radio_range": setup.radio_range}
    if links == "all":
        reach = {"radio_range": float(np.ceil(np.hypot(x1 - x0, y1 - y0)))}
    elif links == "disc":
        log, reach["max_range"] = _exact_ranges(recording), setup.radio_range
    elif setup.min_rssi is None:
        reach["max_range"] = setup.radio_range
    else:
        reach["min_rssi"] = setup.min_rssi
    survey = None if links == "disc" else fitted
    prepared = prepare_log(log, recording.anchors, survey, field=recording.field, max_speed=setup.max_speed, **reach)
    if links in ("all", "cut"):
        return prepared
    return replace(prepared, observations=replace(prepared.observations, rssi=None, ranges=None, radio_model=None))


def _exact_ranges(recording: Recording) -> pd.DataFrame:
    """A log of every anchor's distance from the node's true place in each step, with nothing lost."""
    truth, start = recording.truth, recording.log["time"].min()
    places = truth.groupby([(truth["time"] - start) // 1, "node"])[["x", "y"]].mean().reset_index()
    pairs = places.merge(recording.anchors, how="cross", suffixes=("", "_anchor"))
    distance = np.hypot(pairs["x"] - pairs["x_anchor"], pairs["y"] - pairs["y_anchor"])
    return pd.DataFrame({"time": start + pairs["time"], "node": pairs["node"], "peer": pairs["id"], "range": distance})

"""The study of the real recordings: which methods meet them, and when published results may stand in.

Published results are served if they answer the request and today's code made them. After an edit to the code, a
part of them is computed again first, and all of them if that part differs. A machine that lacks the recordings
gets the published results as they are. Nothing here starts a download.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from mclstudy.errors import InputError, unknown
from mclstudy.fingerprint import fingerprint
from mclstudy.io.calibration import Calibration
from mclstudy.io.datasets import PLAZA_RUNS, WALKS, Recording, bluetooth, load_recording, plaza
from mclstudy.methods.registry import get_method
from mclstudy.randomness import PUBLISHED_SEED, Seed
from mclstudy.settings import Count, checked
from mclstudy.study.execution import Execution
from mclstudy.study.recordings_radio import Tables, describe_bluetooth, describe_plaza
from mclstudy.study.recordings_store import Findings, publish, read_published
from mclstudy.study.recordings_trials import Setup, Trial, calibrate, localize_trials, measure

__all__ = ["SMOOTHER", "recorded_results"]

RANGE_FREE = ("centroid", "mcl", "mcb", "grid", "emcl", "sa-mcl", "tsmcl", "cooperative")
WITH_SIGNAL = ("weighted-centroid", "least-squares", "mcl-ranging", "rssi-mcl", "mcws", "cooperative")
SMOOTHER = "cooperative:smooth=true"
_COMMON = (
    *(Trial(method, "contacts") for method in RANGE_FREE),
    *(Trial(method, links) for links in ("all", "cut") for method in WITH_SIGNAL),
    Trial(SMOOTHER, "all"),
)
_TRACKED = (
    *(Trial(method, "contacts") for method in ("mcl", "mcb", "emcl")),
    *(Trial(method, "all") for method in ("least-squares", "cooperative", SMOOTHER)),
)
_OTHER_CUTS = tuple(product((-66, -70, -74), (5, 7, 9, 11)))  # dBm and metres
_PIXEL = 0.25  # metres, in the picture of a true path


class DataSet(NamedTuple):
    """A public data set, and our plan for it."""

    title: str
    recordings: tuple[str, ...]
    probes: tuple[str, ...]  # those that hold the data's faults
    setup: Setup
    trials: tuple[Trial, ...]
    is_present: Callable[[], bool]
    how_to_get: str


DATA_SETS = {
    "bluetooth": DataSet(
        "the Bluetooth walks",
        WALKS,
        ("straight_05",),
        Setup(max_speed=1.2, radio_range=7, min_rssi=-70),
        (
            *_COMMON,
            *(Trial(method, "disc") for method in RANGE_FREE),
            Trial("cooperative", "all", "offsets"),
            Trial("cooperative", "all", "path loss"),
        ),
        bluetooth.has_bluetooth,
        bluetooth.HOW_TO_GET,
    ),
    "plaza": DataSet(
        "the Plaza runs",
        PLAZA_RUNS,
        ("Plaza1",),
        Setup(max_speed=5, radio_range=45),
        (*_COMMON, Trial("cooperative", "all", "none")),
        plaza.has_plaza,
        plaza.HOW_TO_GET,
    ),
}


def recorded_results(
    name: str,
    repeats: int = 3,
    seed: int = PUBLISHED_SEED,
    extra_methods: str = "",
    execution: Execution | None = None,
    **setup: Any,
) -> Findings:
    """The results on `bluetooth` or `plaza`. Each method runs with `repeats` seeds, from `seed` on.

    `extra_methods` are further names, separated by spaces. `setup` changes `max_speed`, `radio_range` or `min_rssi`.
    """
    if name not in DATA_SETS:
        raise unknown("data set", name, DATA_SETS)
    data_set, execution = DATA_SETS[name], execution or Execution.from_environment()
    request = {
        "repeats": checked("repeats", repeats, Count),
        "seed": checked("seed", seed, Seed),
        "extra_methods": extra_methods.split(),
        "setup": data_set.setup.replace(**setup).as_dict(),
    }
    code, published = _code(name, request), read_published(name)
    anew = execution.fresh or execution.publish == "scratch"
    if not data_set.is_present():
        return _without_data(data_set, request, published, execution if anew else None)
    if (
        published
        and not anew
        and published.request == request
        and (published.code == code or published.includes(compute(name, request, execution, probe=True)))
    ):
        findings = replace(published, code=code)
    else:
        findings = compute(name, request, execution)
    if execution.publish != "no" and findings != published:
        publish(name, findings)
    return findings


def compute(name: str, request: dict[str, Any], execution: Execution, probe: bool = False) -> Findings:
    """Answer a request from the recordings. A `probe` localizes only a few of them, with the first seed."""
    data_set, setup = DATA_SETS[name], Setup(**request["setup"])
    seeds = range(request["seed"], request["seed"] + (1 if probe else request["repeats"]))
    recordings = [load_recording(recording) for recording in data_set.recordings]
    chosen = [recording for recording in recordings if not probe or recording.name in data_set.probes]
    of_surveys = calibrate(recordings[0]) if name == "bluetooth" else None
    parts = [describe_bluetooth(recordings, of_surveys, setup)] if of_surveys else []
    pictures = {}
    with execution.progress_bar(f"real-recordings/{name}", len(chosen)) as bar:
        for recording in chosen:
            fitted = of_surveys or calibrate(recording)
            parts += _localized(recording, fitted, setup, _trials(name, request), seeds)
            if of_surveys:
                parts += _with_other_cuts(recording, fitted, setup, seeds[0])
            else:
                parts.append(describe_plaza(recording, fitted))
                pictures[recording.name] = _picture_of_truth(recording)
            bar.update()
    tables = defaultdict(list)
    for part in parts:
        for table, rows in part.items():
            tables[table].append(rows)
    return Findings.of(request, _code(name, request), {k: pd.concat(v) for k, v in tables.items()}, pictures)


def _trials(name: str, request: dict[str, Any]) -> list[Trial]:
    extra = [
        Trial(method, "all" if getattr(get_method(method), "needs_distances", False) else "contacts")
        for method in request["extra_methods"]
    ]
    return list(dict.fromkeys([*DATA_SETS[name].trials, *extra]))


def _code(name: str, request: dict[str, Any]) -> str:
    modules = {type(get_method(trial.method)).__module__ for trial in _trials(name, request)}
    return fingerprint(__name__, *sorted(module for module in modules if module.startswith("mclstudy.")))


def _without_data(
    data_set: DataSet, request: dict[str, Any], published: Findings | None, anew: Execution | None
) -> Findings:
    missing = f"This machine lacks {data_set.title}"
    if published is None:
        raise InputError(f"{missing}, and their published results too. {data_set.how_to_get}")
    if anew and anew.progress not in ("on", "off"):
        # Said beside the progress bars: in a cell's output it would be stored with the notebook.
        with Path(anew.progress).open("a", encoding="utf-8") as stream:
            print(f"{missing}, so their results were not recomputed. {data_set.how_to_get}", file=stream)
    if published.request == request:
        return published
    notice = f"**{missing}, so their results are the published ones, not those of your parameters.**"
    return replace(published, notice=f"{notice} {data_set.how_to_get}")


def _localized(
    recording: Recording, fitted: Calibration, setup: Setup, trials: Sequence[Trial], seeds: Sequence[int]
) -> Iterator[Tables]:
    """The rows of `errors` and `tracks`, and the `fields` and `anchors` to draw them among."""
    name, is_free = {"recording": recording.name}, recording.name in WALKS
    for trial, seed, scored in localize_trials(recording, fitted, setup, trials, seeds):
        yield {"errors": pd.DataFrame([trial._asdict() | name | {"seed": seed} | measure(scored)])}
        if trial in _TRACKED and seed == seeds[0]:
            shown = scored[scored["heard"] & (scored["status"] != "no fix")]
            track = shown[["x", "y", *(["true_x", "true_y"] if is_free else [])]].round(2 if is_free else 1) + 0.0
            yield {"tracks": track.assign(step=shown.index, method=trial.method, **name)}
    yield {"fields": pd.DataFrame([name | dict(zip(("x0", "y0", "x1", "y1"), recording.field, strict=True))])}
    if not is_free:
        yield {"anchors": recording.anchors[["x", "y"]].round().assign(**name)}


def _with_other_cuts(recording: Recording, fitted: Calibration, setup: Setup, seed: int) -> Iterator[Tables]:
    trials = [Trial(method, "contacts") for method in ("centroid", "mcl", "mcb", "emcl")]
    for min_rssi, radio_range in _OTHER_CUTS:
        cut = {"min_rssi": min_rssi, "radio_range": radio_range}
        for trial, _, scored in localize_trials(recording, fitted, setup.replace(**cut), trials, [seed]):
            row = {"method": trial.method, **cut, "recording": recording.name}
            yield {"cuts": pd.DataFrame([row | {"steps": len(scored), "error": scored["error"].mean()}])}


def _picture_of_truth(recording: Recording) -> np.ndarray:
    """The true path as pixels over the field. It serves a figure, and gives away neither times nor readings."""
    (x0, y0, x1, y1), truth = recording.field, recording.truth
    times = np.arange(truth["time"].min(), truth["time"].max(), 0.02)
    x, y = (np.interp(times, truth["time"], truth[axis]) for axis in "xy")
    edges = np.arange(y0, y1 + _PIXEL / 2, _PIXEL), np.arange(x0, x1 + _PIXEL / 2, _PIXEL)
    return np.histogram2d(y, x, edges)[0][::-1] > 0

"""The study's published data in `data/results` and `data/timings`.

`NAME.csv.gz` has one row a run. `NAME.json` gives the format, the table's checksum and the fingerprints of
the code that made it. Timings never repeat exactly, so they stand apart, with their hardware.
"""

import io
import json
import platform
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from mclstudy.experiments import store
from mclstudy.experiments.cache import Runs
from mclstudy.experiments.experiment import Experiment, Point
from mclstudy.methods.plain.settings import PlainSettings
from mclstudy.methods.registry import built_in
from mclstudy.support.atomic import replacing
from mclstudy.support.errors import InputError
from mclstudy.support.paths import DATA
from mclstudy.world.scenario import Scenario

SECONDS_DIGITS = 5
RESULTS, TIMINGS = DATA / "results", DATA / "timings"
_PARAMETERS = ["algorithm", "settings", "scenario", "detail"]


class Stored(NamedTuple):
    """The published runs of one point."""

    point: Point
    seed: int
    code: str
    runs: Runs


def published_names(chapter: str = "*") -> list[str]:
    """The names of the published experiments."""
    return sorted(f"{path.parent.name}/{path.stem}" for path in RESULTS.glob(f"{chapter}/*.json"))


def read_table(name: str) -> pd.DataFrame:
    """A published table, as it is stored. Raise if it is not the one that was published."""
    return _table(store.read(RESULTS / f"{name}.csv.gz"))


def _table(published: store.Published) -> pd.DataFrame:
    return pd.read_csv(io.StringIO(published.members[store.TABLE]), keep_default_na=False, na_values=[""])


def read_points(name: str) -> Iterator[Stored]:
    """The points of a published experiment, rebuilt from their stored parameters."""
    published = store.read(RESULTS / f"{name}.csv.gz")
    table, manifest = _table(published), published.manifest
    timings = TIMINGS / f"{name}.csv"
    seconds = pd.read_csv(timings)["seconds"].tolist() if timings.is_file() else []
    measures = [column for column in table.columns[table.columns.get_loc("run") + 1 :] if column not in _PARAMETERS]
    groups: dict[tuple, Runs] = defaultdict(dict)
    for row in table.to_dict("records"):
        group = groups[(*(row[column] for column in _PARAMETERS), row["seed"])]
        group[row["run"]] = {key: row[key] for key in measures if row[key] == row[key]}  # NaN: not this method's
    for index, ((algorithm, settings, scenario, detail, seed), runs) in enumerate(groups.items()):
        try:
            method = built_in(algorithm).replace(**json.loads(settings))
            point = Point(algorithm, Scenario().replace(**json.loads(scenario)), method, detail=detail)
        except InputError:
            continue  # made with a setting that no longer exists, so no request can match it
        for run in runs.values():
            run["seconds"] = seconds[index] if len(seconds) == len(groups) else float("nan")
        yield Stored(point, seed, manifest["code"][_code_name(point)], runs)


@cache
def published_runs(chapter: str) -> dict[tuple[str, int], list[Stored]]:
    """All that a chapter has published, by point key and seed."""
    found = defaultdict(list)
    for name in published_names(chapter):
        for stored in read_points(name):
            found[stored.point.key, stored.seed].append(stored)
    return dict(found)


def publish(experiment: Experiment, results: pd.DataFrame, runs: int, new_timings: bool) -> None:
    """Write an experiment's results, which hold `runs` rows for each of its points in turn."""
    if any(point.parameters is None for point in experiment.points):
        raise InputError(f"{experiment.name} has a method that is not built in, and cannot be published.")
    parameters = pd.DataFrame([point.parameters for point in experiment.points for _ in range(runs)])
    table = pd.concat([results, parameters], axis=1)
    text = table.drop(columns="seconds").to_csv(index=False, lineterminator="\n")
    code = {_code_name(point): point.code for point in experiment.points}
    changed = store.write(RESULTS / f"{experiment.name}.csv.gz", store.Published({"code": code}, {store.TABLE: text}))
    if changed or new_timings:
        points = table.groupby(_PARAMETERS, sort=False)
        timings = points[list(results.columns[: results.columns.get_loc("seed")])].first()
        timings = timings.assign(seconds=points["seconds"].median().round(SECONDS_DIGITS), hardware=hardware())
        with replacing(TIMINGS / f"{experiment.name}.csv") as scratch:
            timings.to_csv(scratch, index=False, lineterminator="\n")


def _code_name(point: Point) -> str:
    plain = "plain " * isinstance(point.method, PlainSettings)  # a plain class has the name of its kernel
    return plain + type(point.method).__name__ + ("" if point.scenario.trace is None else " on a trace")


def hardware() -> str:
    """The processor's name and the kind of system."""
    info, name = Path("/proc/cpuinfo"), platform.processor()
    if info.is_file():
        names = (line.partition(":")[2] for line in info.read_text().splitlines() if "model name" in line)
        name = next(names, name).strip()
    return f"{name} ({platform.system()} {platform.machine()})"

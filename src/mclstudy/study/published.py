"""The study's published data in `data/results` and `data/timings`.

`NAME.csv.gz` has one row a run. `NAME.json` gives the format, the table's checksum and the fingerprints of
the code that made it. Timings never repeat exactly, so they stand apart, with their hardware.
"""

import gzip
import hashlib
import io
import json
import platform
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from mclstudy.atomic import replacing
from mclstudy.errors import InputError
from mclstudy.methods.registry import built_in
from mclstudy.paths import DATA
from mclstudy.study.cache import Runs
from mclstudy.study.experiment import Experiment, Point
from mclstudy.world.scenario import Scenario

FORMAT = 1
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


def read_manifest(name: str) -> dict[str, Any]:
    """An experiment's format, checksum, axes and code fingerprints."""
    path = RESULTS / f"{name}.json"
    try:
        manifest: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {error}.") from error
    if manifest.get("format") != FORMAT:
        raise InputError(f"{path} has format {manifest.get('format')}, and this release reads {FORMAT}.")
    return manifest


def read_table(name: str) -> pd.DataFrame:
    """A published table, as it is stored. Raise if it is not the one that was published."""
    path = RESULTS / f"{name}.csv.gz"
    try:
        text = gzip.decompress(path.read_bytes())
    except (OSError, EOFError) as error:
        raise InputError(f"Cannot read {path}: {error}.") from error
    if hashlib.sha256(text).hexdigest() not in read_manifest(name)["sha256"]:
        raise InputError(f"{path} does not match its checksum. Restore it from git, or run `make study`.")
    return pd.read_csv(io.BytesIO(text), keep_default_na=False, na_values=[""])


def read_points(name: str) -> Iterator[Stored]:
    """The points of a published experiment, rebuilt from their stored parameters."""
    table, manifest = read_table(name), read_manifest(name)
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
    text = table.drop(columns="seconds").to_csv(index=False, lineterminator="\n").encode()
    digest, path = hashlib.sha256(text).hexdigest(), RESULTS / f"{experiment.name}.json"
    before = json.loads(path.read_text(encoding="utf-8")) if path.is_file() else {"sha256": [], "code": {}}
    code = {_code_name(point): point.code for point in experiment.points}
    changed = before["sha256"] != [digest]
    if changed:
        # While the table is swapped, the manifest accepts both and vouches for no code: a kill harms nothing.
        unvouched = dict.fromkeys(before["code"] | code, "")
        _write_json(path, {"format": FORMAT, "sha256": [*before["sha256"], digest], "code": unvouched})
        with replacing(path.with_suffix(".csv.gz")) as scratch:
            scratch.write_bytes(gzip.compress(text, mtime=0))
    if changed or new_timings:
        points = table.groupby(_PARAMETERS, sort=False)
        timings = points[list(results.columns[: results.columns.get_loc("seed")])].first()
        timings = timings.assign(seconds=points["seconds"].median().round(SECONDS_DIGITS), hardware=hardware())
        with replacing(TIMINGS / f"{experiment.name}.csv") as scratch:
            timings.to_csv(scratch, index=False, lineterminator="\n")
    _write_json(path, {"format": FORMAT, "sha256": [digest], "code": code})


def _write_json(path: Path, content: dict[str, Any]) -> None:
    with replacing(path) as scratch:
        scratch.write_text(json.dumps(content, indent=2, sort_keys=True) + "\n", encoding="utf-8")


def _code_name(point: Point) -> str:
    return type(point.method).__name__ + ("" if point.scenario.trace is None else " on a trace")


def hardware() -> str:
    """The processor's name and the kind of system."""
    info, name = Path("/proc/cpuinfo"), platform.processor()
    if info.is_file():
        names = (line.partition(":")[2] for line in info.read_text().splitlines() if "model name" in line)
        name = next(names, name).strip()
    return f"{name} ({platform.system()} {platform.machine()})"

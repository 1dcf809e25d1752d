"""Every method on the replay and on the still networks. All errors that leave this module are in metres."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from mclstudy.chapters.mcws.three_anchors import with_three_anchors
from mclstudy.chapters.rssi_mcl.paper import PAPER as RSSI_MCL
from mclstudy.evidence.statistics import summarise
from mclstudy.experiments.experiment import Experiment, Point, sweep
from mclstudy.experiments.results import results
from mclstudy.experiments.scenarios import get_scenario
from mclstudy.io.datasets import has_site
from mclstudy.io.datasets.sites import SOURCES
from mclstudy.methods.registry import get_method
from mclstudy.support.randomness import PUBLISHED_SEED, TUNING_SEED
from mclstudy.world.scenario import Scenario

REPLAY = get_scenario("replay")
MATCHED = REPLAY.replace(anchors=4)  # a node then has as many anchors in range as in EMCL's own scenario
SPARSE = REPLAY.replace(anchors=2)
STILL = {"grenoble": get_scenario("grenoble"), "bern": get_scenario("bern", steps=40)}
RANGE_FREE = ["centroid", "amorphous", "dv-hop", "mds-map", "grid", "mcl", "mcl:hops=1", "mcb", "mcb-neighbours"]
RANGE_FREE += ["emcl", "emcl:hops=1", "sa-mcl", "tsmcl"]
RANGE_USING = ["weighted-centroid", "least-squares", "mcl-ranging", "rssi-mcl", "mcws"]
METHODS = RANGE_FREE + RANGE_USING
_IGNORE_THE_RANGE = ["centroid", "dv-hop", "mds-map", "weighted-centroid", "least-squares"]
TUNED = [method for method in METHODS if method not in _IGNORE_THE_RANGE]
RANKED = [method for method in METHODS if method != "grid" and ":" not in method]
# The stand-ins for RSSI-MCL's two rivals, as its chapter tunes them.
STAND_INS = {
    "mcb-neighbours:screened": RSSI_MCL.tuned["mcb-neighbours"].found,
    "sa-mcl:boxed": RSSI_MCL.tuned["sa-mcl"].found,
}
# Left to itself, EMCL would take its flood from the field's area and the range that it is told.
_AS_IN_THE_PAPER = {"emcl": "emcl:hops=3"}  # its Table 1, at its default anchor density
_REPLAYS = {"replay": REPLAY, "matched": MATCHED, "sparse": SPARSE}
WITH_FEW_ANCHORS = ["centroid", "mcl", "mcl:hops=1", "mcb", "emcl", "sa-mcl", "tsmcl", *STAND_INS]
WITH_FEW_ANCHORS += ["weighted-centroid", "mcl-ranging", "rssi-mcl", "mcws"]
SPARSE_EFFORT = 3  # with few anchors, runs differ far more
FITTED_RANGE = 10.35  # metres, where the fitted radio's links form half the time
PUBLISHED_RUNS = 30

_TRIED: dict[str, dict[str, Any]] = {
    "replay": {"radio_range": [4, 5.5, 7, 9, 11, 14, 17]},
    **{name: {"radio_range": [4, 5.5, 7, 9, 11, 14, 17, 21, 26]} for name in ("matched", "sparse")},
    "grenoble": {"radio_range": [7, 11, 14, 17, 26], "max_speed": [0.5, 2, 8]},
    "bern": {"radio_range": [7, 11, 14, 17, 26], "max_speed": [0.5, 2, 8]},
}
TUNING_RUNS = {"replay": 8, "matched": 8 * SPARSE_EFFORT, "sparse": 8 * SPARSE_EFFORT, "grenoble": 3, "bern": 3}


def at_hand(runs: int, seed: int, extra_methods: str) -> tuple[int, int, list[str], str]:
    """The runs, seed and extra methods that this machine can serve, and a notice if they are not those asked for."""
    lacking = [site for site in SOURCES if not has_site(site)]
    if not lacking or (runs <= PUBLISHED_RUNS and seed == PUBLISHED_SEED and not extra_methods):
        return runs, seed, extra_methods.split(), ""
    notice = "**This machine lacks the measured links, so these are the published results, not those of your "
    notice += "parameters.** " + " ".join(SOURCES[site].how_to_get for site in lacking)
    return min(runs, PUBLISHED_RUNS), PUBLISHED_SEED, [], notice


def in_metres(rows: pd.DataFrame) -> pd.DataFrame:
    """Errors times the range that each method was told. What it was told stops being an axis, so that rows pair."""
    told = [column for column in ("radio_range", "max_speed") if column in rows]
    errors = [column for column in ("error", "error_median", "error_p90", "enough_error") if column in rows]
    scaled = {column: rows[column] * rows["radio_range"] for column in errors}
    return rows.drop(columns=told).assign(**scaled, **{column: rows[column] for column in told})


def _method(label: str, name: str) -> str:
    """The method that a label stands for in the experiment `name`."""
    return (STAND_INS | (_AS_IN_THE_PAPER if name == "matched" else {})).get(label, label)


def tuning(name: str) -> pd.DataFrame:
    """On the tuning seed, each method's mean error for everything that it could be told of a network."""
    scenario, labels = (_REPLAYS | STILL)[name], TUNED
    if name not in STILL:
        labels = [label for label in (*TUNED, *STAND_INS) if name == "replay" or label in WITH_FEW_ANCHORS]
    methods = {label: _method(label, name) for label in labels}
    tried = sweep(f"real-networks/{name}-tuning", scenario, methods, **_TRIED[name])
    rows = results(tried, TUNING_RUNS[name], TUNING_SEED)
    return summarise(rows.assign(error=rows["error"] * rows["radio_range"]))


def best_told(name: str) -> dict[str, dict[str, float]]:
    """The best of `tuning` for each method. Of equal errors, the one nearest to the nominal range."""
    table = tuning(name).sort_values("radio_range", key=lambda told: abs(told - REPLAY.radio_range), kind="stable")
    best = table.loc[table["error"].round(2).groupby(table["method"]).idxmin()]
    return {row["method"]: {key: row[key] for key in _TRIED[name]} for row in best.to_dict("records")}


def _points(
    labels: Sequence[str],
    scenario: Scenario,
    at: Mapping[str, str],
    told: Mapping[str, dict[str, float]] | None = None,
    name: str = "replay",
) -> list[Point]:
    """A label that ends in `:signal` is the method with the RSSI."""
    points = []
    for label in labels:
        world = scenario.replace(**(told or {}).get(label, {}))
        if label.endswith(":signal"):
            world = world.replace(signal="rssi")
        place = {**at, "radio_range": world.radio_range, "max_speed": world.max_speed}
        points.append(Point(label, world, get_method(_method(label, name).removesuffix(":signal")), place))
    return points


def _rows(topic: str, points: Sequence[Point], runs: int, seed: int) -> pd.DataFrame:
    return in_metres(results(Experiment(f"real-networks/{topic}", points), runs, seed))


def replay(runs: int, seed: int, extra_methods: Sequence[str] = ()) -> pd.DataFrame:
    """The same walks under each `radio`: `measured` at each method's best range, and `untuned` at the nominal one;
    a perfect `disc`; and the `fitted` radio.
    """
    labels = [*METHODS, *STAND_INS, *extra_methods]
    points = _points(labels, REPLAY, {"radio": "measured"}, best_told("replay"))
    points += _points(labels, REPLAY.replace(radio="disc"), {"radio": "disc"})
    points += _points(RANKED, REPLAY, {"radio": "untuned"})
    points += _points(RANKED, REPLAY.replace(radio="lasting", radio_range=FITTED_RANGE), {"radio": "fitted"})
    return _rows("replay", points, runs, seed)


def with_few_anchors(name: str, runs: int, seed: int) -> pd.DataFrame:
    """The replay `matched` or `sparse`, under the `radio` `measured` and a perfect `disc`."""
    points = _points(WITH_FEW_ANCHORS, _REPLAYS[name], {"radio": "measured"}, best_told(name), name)
    points += _points(WITH_FEW_ANCHORS, _REPLAYS[name].replace(radio="disc"), {"radio": "disc"}, name=name)
    return _rows(name, points, SPARSE_EFFORT * runs, seed)


def steady_walks(runs: int, seed: int) -> pd.DataFrame:
    """The measured links, with nodes that keep their direction, which a method can predict."""
    labels = ["mcl", "emcl", "sa-mcl", "tsmcl"]
    points = _points(labels, REPLAY.replace(mobility="curved"), {}, best_told("replay"))
    return _rows("steady-walks", points, runs, seed)


def where_three_anchors(runs: int, seed: int) -> pd.DataFrame:
    """MCWS and its rivals on the measured links, scored only where a node hears the three anchors that MCWS needs."""
    labels = ["mcws", "mcl", "mcb", "weighted-centroid"]
    points = _points(labels, REPLAY.replace(enough_anchors=3), {}, best_told("replay"))
    return with_three_anchors(_rows("three-anchors", points, runs, seed))


def still(runs: int, seed: int) -> pd.DataFrame:
    """Each `site` as it stood, with each method told the range and the speed that suit it best."""
    points = [
        point for site, world in STILL.items() for point in _points(METHODS, world, {"site": site}, best_told(site))
    ]
    return _rows("still", points, runs, seed)


def ours_on_the_replay(runs: int, seed: int) -> pd.DataFrame:
    """The book's own methods. They learn the radio from the links, so they get the nominal range and no tuning."""
    points = _points(["cooperative", "joint", "cooperative:signal"], REPLAY, {"radio": "measured"})
    points += _points(["cooperative"], REPLAY.replace(radio="disc"), {"radio": "disc"})
    return _rows("replay-ours", points, runs, seed)


def ours_when_still(runs: int, seed: int) -> pd.DataFrame:
    """The book's own methods on each `site`, told that nobody moves."""
    worlds = {site: world.replace(max_speed=0) for site, world in STILL.items()}
    points = [p for site, world in worlds.items() for p in _points(["cooperative", "joint"], world, {"site": site})]
    return _rows("still-ours", points, runs, seed)


def open_fields(runs: int, seed: int) -> pd.DataFrame:
    """The methods in the `world` `standard` and in `realistic`, where errors stay in radio ranges."""
    points = [
        # With `detail` these are the head-to-head chapter's points, so neither chapter computes them twice.
        Point(label, get_scenario(world), get_method(label), {"world": world}, detail=True)
        for world in ("standard", "realistic")
        for label in RANKED
    ]
    return results(Experiment("real-networks/open-fields", points), runs, seed)


def multiples_of_mcl(walks: pd.DataFrame, fields: pd.DataFrame) -> pd.DataFrame:
    """Each method's error over MCL's, with a column for each radio of `replay` and each world of `open_fields`."""
    rows = pd.concat([walks.rename(columns={"radio": "world"}), fields])
    errors = rows.pivot_table("error", "method", "world").loc[RANKED]
    return (errors / errors.loc["mcl"]).round(6).rename_axis(columns=None)

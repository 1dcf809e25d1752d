"""Which of a paper's ideas work: a full factorial ablation, with each idea's effect and its share of the gain."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from mclstudy.evidence.intervals import Interval
from mclstudy.evidence.paper import Idea, Paper
from mclstudy.evidence.statistics import replicates
from mclstudy.experiments.experiment import Point
from mclstudy.methods.base import Method
from mclstudy.methods.registry import built_in
from mclstudy.world.scenario import Scenario

EFFECTS = ("helps", "helps a little", "no effect", "harms", "inconclusive")
LARGE_GAIN = 0.9  # the ratio at or below which an idea helps, and not just a little
NEGLIGIBLE = 0.01  # a ratio so near to 1 is no effect, however narrow its interval


def effect_of(ratio: Interval) -> str:
    """The word for an idea's ratio: the error, or the work, with it over that without it."""
    if math.isnan(ratio.low):
        return "inconclusive"
    if abs(ratio.value - 1) <= NEGLIGIBLE or ratio.low <= 1 <= ratio.high:
        return "no effect"
    if ratio.low > 1:
        return "harms"
    return "helps" if ratio.value <= LARGE_GAIN else "helps a little"


def ablation_points(paper: Paper, method: Method, scenario: Scenario, setting: str) -> list[Point]:
    """The method with every combination of its ideas, and the simplest methods that have the same information."""
    variants = {}
    for on in _subsets(paper.ideas):
        switches = {key: value for idea in paper.ideas if idea not in on for key, value in idea.off.items()}
        variants[_label(paper.ideas, on)] = method.replace(**switches)
    variants |= {label: built_in(label) for label in paper.simplest(scenario)}
    return [Point(label, scenario, variant, {"setting": setting}) for label, variant in variants.items()]


def shapley_values(gains: Mapping[frozenset[str], np.ndarray], players: Sequence[str]) -> dict[str, np.ndarray]:
    """What each player adds to the gain of those before it, averaged over all orders. `gains` has every subset."""
    values = {}
    for player in players:
        others = [other for other in players if other != player]
        terms = [
            (gains[before | {player}] - gains[before]) / (len(players) * math.comb(len(others), len(before)))
            for before in map(frozenset, _subsets(others))
        ]
        values[player] = sum(terms[1:], terms[0])
    return values


def idea_effects(paper: Paper, rows: pd.DataFrame) -> pd.DataFrame:
    """One row for each setting and idea, from the rows of `ablation_points`. The guide's reference has the columns."""
    settings = paper.scored(rows).groupby("setting", sort=False)
    return pd.DataFrame(row for setting, own in settings for row in _effects(paper, own, str(setting)))


def _effects(paper: Paper, rows: pd.DataFrame, setting: str) -> Iterator[dict[str, Any]]:
    ideas, names = paper.ideas, [idea.name for idea in paper.ideas]

    def measured(on: Collection[Idea], measure: str = paper.idea_measure) -> np.ndarray:
        return replicates(rows, _label(ideas, on), measure)

    errors = {frozenset(idea.name for idea in on): measured(on) for on in _subsets(ideas)}
    bare, whole = errors[frozenset()], errors[frozenset(names)]
    gains = shapley_values({on: bare - error for on, error in errors.items()}, names)
    others = [label for label in rows["method"].unique() if label not in {_label(ideas, on) for on in _subsets(ideas)}]
    simplest = [
        {"method": label, **_columns("ratio", "ci95", whole / replicates(rows, label, paper.idea_measure))}
        for label in others
    ]
    for idea in ideas:
        rest = [other for other in ideas if other != idea]
        with np.errstate(divide="ignore", invalid="ignore"):
            ratio, share = whole / measured(rest), gains[idea.name] / (bare - whole)
            work = measured(ideas, "draws") / measured(rest, "draws") if idea.for_speed else None
        yield {
            "paper": paper.name,
            "idea": idea.name,
            "setting": setting,
            "note": idea.note,
            "effect": effect_of(Interval.of(ratio)),
            **_columns("ratio", "ci95", ratio),
            **_columns("share", "share_ci95", share),
            "work_effect": None if work is None else effect_of(Interval.of(work)),
            **_columns("work_ratio", "work_ci95", work),
            **_columns("whole_ratio", "whole_ci95", whole / bare),
            "simplest": simplest,
        }


def _columns(value: str, bounds: str, statistic: np.ndarray | None) -> dict[str, Any]:
    if statistic is None:
        return {value: math.nan, bounds: None}
    interval = Interval.of(statistic)
    return {value: interval.value, bounds: [interval.low, interval.high]}


def _subsets(items: Sequence[Any]) -> Iterator[tuple[Any, ...]]:
    for size in range(len(items) + 1):
        yield from combinations(items, size)


def _label(ideas: Sequence[Idea], on: Collection[Idea]) -> str:
    return " + ".join(idea.name for idea in ideas if idea in on) or "none"

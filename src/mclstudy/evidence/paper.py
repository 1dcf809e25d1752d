"""What the study needs to know of a paper."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd

from mclstudy.experiments.experiment import Experiment
from mclstudy.methods.base import Localizer, Method
from mclstudy.support.papers import load_paper
from mclstudy.world.scenario import Scenario

OWN_SETTING = "in the paper's scenario"


class Setup(NamedTuple):
    """The paper's scenario and readings, after any changes by a reader."""

    scenario: Scenario
    best: Method
    printed: Method
    methods: dict[str, Localizer | str]  # for the figures: comparators, both readings, a reader's extras


class Tuning(NamedTuple):
    """A comparator's search, which has the scenario, the seeds and the stopping rule of the method's own."""

    found: str  # the method that the search ends at, and that the experiments use
    choices: Mapping[str, Sequence[Any]]
    start: str | None = None  # by default the comparator's label


class Idea(NamedTuple):
    """One of a paper's ideas, and the fields of its method that switch it off."""

    name: str
    off: Mapping[str, Any]
    for_speed: bool = False  # the paper offers it to save work, so it is judged on its draws too
    note: str = ""  # a sentence that is shown with its effect, if the name alone would mislead


@dataclass(frozen=True, kw_only=True)
class Paper:
    """A paper's replication. Its claims, readings and misprints are in `data/`, as `NAME.yaml`."""

    name: str  # of the chapter, the method and the scenario
    scenario: Scenario
    comparators: Sequence[str]
    experiments: Callable[[Setup], Sequence[Experiment]]
    choices: Mapping[str, Sequence[Any]]  # the values that the search for the best reading tries
    spread: Mapping[str, Any]  # the grid of open choices over which the main claim is measured
    search_start: str  # the method that the search starts from
    named_scenario: Scenario | None = None  # what `get_scenario(name)` gives, where it is not that of the verdicts
    search_scenario: Scenario | None = None  # where the main claim is not about the default setting
    tuned: Mapping[str, Tuning] = field(default_factory=dict)  # by the comparator's label
    measure: str = "error"  # what the main claim is about
    runs: int = 30
    reading_titles: tuple[str, str] = ("Best reading", "As printed")
    facts: Mapping[str, Callable[..., Any]] = field(default_factory=dict)  # further functions for claims

    ideas: Sequence[Idea] = ()
    # Where the ideas are measured, as changes to the scenario. The first is the paper's own setting.
    idea_settings: Mapping[str, Callable[[Scenario], Scenario]] = field(
        default_factory=lambda: {OWN_SETTING: lambda scenario: scenario}
    )
    simplest: Callable[[Scenario], Sequence[str]] = lambda _: ()  # the plainest methods with the same information
    scored: Callable[[pd.DataFrame], pd.DataFrame] = lambda rows: rows  # narrows `error` to where the method is defined
    idea_measure: str = "error"


def get_paper(name: str) -> Paper:
    """The definition of a paper's replication."""
    paper: Paper = load_paper(name)
    return paper

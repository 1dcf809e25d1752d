"""The unit of work that a worker or a cluster is given."""

from collections.abc import Iterable
from traceback import walk_tb
from typing import NamedTuple

from mclstudy.experiments.scoring import Measures
from mclstudy.experiments.trial import Entry, run_trial
from mclstudy.methods.admission import modules_of
from mclstudy.methods.own_errors import own_failure
from mclstudy.methods.subclasses import readers_classes
from mclstudy.support.errors import InputError
from mclstudy.support.fingerprint import dependencies, fingerprint
from mclstudy.support.unchanged import refuse_patches
from mclstudy.world.scenario import Scenario


class Task(NamedTuple):
    """One network, and the methods that meet it."""

    scenario: Scenario
    seed: int
    run: int
    entries: dict[str, Entry]  # by point key

    @property
    def modules(self) -> list[str]:
        """The package's modules that compute it, without those that they import."""
        return [*engine_of([self.scenario]), *modules_of(entry.method for entry in self.entries.values())]

    @property
    def code(self) -> str:
        """The fingerprint of those modules in this process."""
        return fingerprint(*self.modules)


Finished = tuple[int, dict[str, Measures]]  # the run, and the measures by point key


def engine_of(scenarios: Iterable[Scenario]) -> list[str]:
    """The modules that build and score the scenarios' networks."""
    traced = any(scenario.trace is not None for scenario in scenarios)
    return ["mclstudy.experiments.trial", *["mclstudy.experiments.traced"] * traced]


def perform(task: Task) -> Finished:
    """Compute one task."""
    own = {kind.__module__ for entry in task.entries.values() for kind in readers_classes(type(entry.method))}
    try:
        measures = run_trial(task.scenario, task.seed, task.run, list(task.entries.values()))
    except Exception as error:
        # A run calls more of a reader's method than `localize`, such as its `hop_limit`.
        passed = {frame.f_globals.get("__name__") for frame, _ in walk_tb(error.__traceback__)}
        if isinstance(error, InputError) or not own & passed:
            raise
        raise own_failure(error, "", min(own & passed)) from error
    if own:
        refuse_patches(dependencies(*task.modules))  # the reader's method may have patched another while it ran
    return task.run, dict(zip(task.entries, measures, strict=True))


def perform_as(code: str, task: Task) -> Finished:
    """Compute a task in a worker, which must have the code that the results will be stamped with."""
    if task.code != code:
        raise InputError(
            "A worker runs another version of mclstudy. If its source was edited, start the command again or restart "
            "Python. On a cluster, install this version on every worker, and restart them."
        )
    return perform(task)

"""Does a change to a method help? The changed method against the original, on the same networks."""

from dataclasses import dataclass

from mclstudy.evidence.comparison import simulate
from mclstudy.evidence.conclusions import conclusion_in_words, conclusion_of
from mclstudy.evidence.intervals import Interval, mean_interval, ratio_interval
from mclstudy.experiments.execution import Execution
from mclstudy.experiments.experiment import label_of
from mclstudy.experiments.scenarios import SCENARIO_NAMES
from mclstudy.methods.base import Localizer, Method
from mclstudy.methods.registry import METHOD_NAMES, as_method, name_of
from mclstudy.methods.subclasses import built_in_base
from mclstudy.support.errors import InputError
from mclstudy.support.randomness import PUBLISHED_SEED
from mclstudy.world.scenario import Scenario


@dataclass(frozen=True, repr=False)
class Change:
    """What `measure_change` found. It prints as a sentence. Errors are means in radio ranges."""

    changed: str
    original: str
    runs: int
    error: Interval
    original_error: Interval
    ratio: Interval  # the changed method's error over the original's

    @property
    def conclusion(self) -> str:
        """`better`, `worse` or `not decided`."""
        return conclusion_of(self.ratio)

    def __repr__(self) -> str:
        return conclusion_in_words(self.changed, self.original, self.ratio, self.runs)


def measure_change(
    changed: Localizer | type | str,
    original: Localizer | type | str | None = None,
    scenario: Scenario | str = "classroom",
    runs: int = 10,
    seed: int = PUBLISHED_SEED,
    execution: Execution | None = None,
) -> Change:
    """Run a changed method and its original on the same networks, and say which has less error.

    A method is a class, an object or a name. By default the original is the built-in method that `changed` derives
    from, with its default settings.
    """
    method = as_method(changed)
    if isinstance(original, Scenario) or (original in SCENARIO_NAMES and original not in METHOD_NAMES):
        raise InputError("The second argument is the method to compare with. Pass the scenario as scenario=...")
    if original is None:
        if not (isinstance(method, Method) and name_of(built_in_base(type(method))())):
            raise InputError(
                f"{label_of(method)} derives from no built-in method. Name its rival, as in original='mcl'."
            )
        original = built_in_base(type(method))
    reference = as_method(original)
    rows = simulate({"changed": method, "original": reference}, scenario, runs, seed, execution)
    ours, theirs = (rows.loc[rows["method"] == label, "error"] for label in ("changed", "original"))
    errors = mean_interval(ours), mean_interval(theirs), ratio_interval(ours, theirs)
    return Change(label_of(method), label_of(reference), len(ours), *errors)

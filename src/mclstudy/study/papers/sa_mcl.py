"""SA_MCL's experiments: its Figures 4 to 8, other kinds of motion, and its ingredients."""

from mclstudy.methods.base import Localizer
from mclstudy.study.experiment import Experiment, sweep
from mclstudy.study.paper import Paper, Setup
from mclstudy.world.scenario import Scenario

SPEEDS = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]


def _experiments(setup: Setup) -> list[Experiment]:
    scenario, best, methods = setup.scenario, setup.best, setup.methods
    return [
        sweep("sa-mcl/speed", scenario, methods, relative_speed=SPEEDS),
    ]


PAPER = Paper(
    name="sa-mcl",
    scenario=Scenario(),
    comparators=["mcl"],
    experiments=_experiments,
    search_start="sa-mcl:printed",
    choices={
        "mend_heading": [False, True],
        "window": ["older", "newest", "both"],
        "cap_speed": [False, True],
        "origin": ["sample", "estimate"],
        "tries": [1, 2, 3, 6],
        "repeat": ["widest", "all"],
        "choose": ["first", "random"],
        "leavers": [False, True],
        "forget": [False, True],
    },
    spread={},
)

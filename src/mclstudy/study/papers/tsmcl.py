"""TSMCL's experiments: its Figures 3 to 6 on a road, in the open and with measured distances, and their causes."""

from collections.abc import Mapping

from mclstudy.methods.base import Localizer
from mclstudy.study.experiment import Experiment, Point, sweep
from mclstudy.study.paper import Paper, Setup
from mclstudy.world.scenario import Scenario

MCL = "mcl:hops=1"  # the paper's vehicles relay nothing, so its MCL hears what TSMCL hears
GRID = "grid:hops=1"
ITERATIONS = (1, 2, 5, 10, 20, 30, 50, 75, 100, 125, 150, 175, 200)
RANGES = (250, 500, 750, 1000, 1500, 2000)
Labelled = Mapping[str, Localizer | str]

PAPER = Paper(
    name="tsmcl",
    # Units one radio range apart: the one layout of a road in which every vehicle hears exactly two.
    scenario=Scenario(
        nodes=51,
        anchors=11,
        field=10_000.0,
        field_height=20.0,
        radio_range=1000.0,
        max_speed=50.0,
        samples=40,
        mobility="road",
        anchor_layout="roadside",
    ),
    comparators=[MCL],
    experiments=lambda setup: [],
    measure="rmse",
    search_start="tsmcl:printed,output=last",
    choices={
        "stride": [None, 0.01, 0.03, 0.1, 0.3, 1.0, 3.0],
        "upkeep": ["carry", "resample", "refill"],
        "weight": ["binary", "graded"],
        "softness": [0.003, 0.01, 0.02, 0.05, 0.2],
        "walk": [False, True],
        "output": ["start", "last", "best"],
        "search_steps": [1, 2, 5, 10, 20, 50],
        "tabu_radius": [0.0, 0.5, 1.0],
    },
    spread={},
)

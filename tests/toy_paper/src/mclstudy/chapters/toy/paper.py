"""The toy paper's one experiment."""

from mclstudy.evidence.paper import Paper
from mclstudy.experiments.experiment import sweep
from mclstudy.world.scenario import Scenario

PAPER = Paper(
    name="toy",
    scenario=Scenario(nodes=80, anchors=4, field=250, steps=10),
    comparators=["mcl"],
    experiments=lambda setup: [sweep("toy/default", setup.scenario, setup.methods)],
    search_start="toy:printed",
    choices={"hops": [1, 2, 3]},
    spread={"hops": [1, 2, 3]},
    runs=6,
)

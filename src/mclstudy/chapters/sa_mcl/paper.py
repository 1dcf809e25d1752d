"""SA_MCL's experiments: its Figures 4 to 8, other kinds of motion, and its ingredients."""

from mclstudy.evidence.paper import Idea, Paper, Setup, Tuning
from mclstudy.experiments.experiment import Experiment, sweep
from mclstudy.methods.base import Localizer
from mclstudy.world.scenario import Scenario

_ANCHOR_DENSITIES = [0.25, 0.5, 1, 2, 3, 4]
_NODE_DENSITIES = [6, 10, 14, 20]
_SPEEDS = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8]
_SAMPLES = [5, 10, 20, 50, 100, 200]
_IRREGULARITIES = [0, 0.1, 0.2, 0.3, 0.4, 0.5]
_PATIENCE = {"patience": [1, 2, 5, 10, 20]}  # up to the limit that all methods share
_WIDER_DISC = "mcl:wider disc"
_MIDDLE_SPEED = 0.5  # of the paper's range, in radio ranges
# The best reading with one thing changed. The last goes beyond the text, which interpolates three estimates.
_VARIANTS: dict[str, dict[str, object]] = {
    "without S1": {"use_s1": False},
    "without S2": {"use_s2": False},
    "without S3": {"use_s3": False},
    "without leavers": {"leavers": False},
    "only S1": {"use_s2": False, "leavers": False},
    "only S2": {"use_s1": False, "leavers": False},
    "only leavers": {"use_s1": False, "use_s2": False},
    "with the speed capped": {"cap_speed": True},
    "with two estimates": {"history": 2},
}


def _experiments(setup: Setup) -> list[Experiment]:
    scenario, best, methods = setup.scenario, setup.best, setup.methods
    with_static: dict[str, Localizer | str] = {"centroid": "centroid", "amorphous": "amorphous", **methods}
    pair: dict[str, Localizer | str] = {"mcl": methods["mcl"], "sa-mcl": best}
    taken_apart = pair | {label: best.replace(**changes) for label, changes in _VARIANTS.items()}
    others: dict[str, Localizer | str] = pair | {
        _WIDER_DISC: PAPER.tuned[_WIDER_DISC].found,
        "sa-mcl:older": best.replace(window="older"),
        "sa-mcl:forget": best.replace(forget=True),
    }
    smooth, legs = scenario.replace(mobility="gauss-markov"), scenario.replace(mobility="waypoint-leg")
    mobility = ["waypoint", "waypoint-leg", "gauss-markov", "curved"]
    # The paper gives no speed for its Figures 5 to 8, so their comparison is made at a second one too.
    faster = scenario.replace(relative_speed=_MIDDLE_SPEED)
    return [
        sweep("sa-mcl/speed", scenario, methods, relative_speed=_SPEEDS),
        sweep("sa-mcl/anchor-density", scenario, with_static, anchor_density=_ANCHOR_DENSITIES),
        # With the usual number of runs, some intervals of SA-2, SA-5 and SA-10 allow both answers.
        sweep("sa-mcl/speed-more-runs", scenario, methods, effort=3, relative_speed=[0.2, 0.8]),
        sweep("sa-mcl/anchor-density-more-runs", scenario, methods, effort=3, anchor_density=_ANCHOR_DENSITIES),
        sweep("sa-mcl/node-density", scenario, with_static, node_density=_NODE_DENSITIES),
        sweep("sa-mcl/samples", scenario, methods, samples=_SAMPLES),
        sweep("sa-mcl/doi", scenario, methods, doi=_IRREGULARITIES),
        sweep("sa-mcl/faster-anchor-density", faster, pair, anchor_density=_ANCHOR_DENSITIES),
        sweep("sa-mcl/faster-node-density", faster, pair, node_density=_NODE_DENSITIES),
        sweep("sa-mcl/faster-samples", faster, pair, samples=_SAMPLES),
        sweep("sa-mcl/faster-doi", faster, pair, doi=_IRREGULARITIES),
        sweep("sa-mcl/motion", scenario, pair, mobility=mobility, relative_speed=[0.2, 0.5, 0.8]),
        sweep("sa-mcl/other-readings", scenario, others, relative_speed=_SPEEDS),
        sweep("sa-mcl/smooth-speed", smooth, pair, effort=3, relative_speed=_SPEEDS),
        sweep("sa-mcl/legs-speed", legs, pair, effort=3, relative_speed=_SPEEDS),
        sweep("sa-mcl/ingredients", scenario, taken_apart, relative_speed=[0.2, 0.8]),
    ]


PAPER = Paper(
    name="sa-mcl",
    scenario=Scenario(),
    comparators=["mcl"],
    tuned={
        "mcl": Tuning("mcl", _PATIENCE),
        _WIDER_DISC: Tuning("mcl:speed_factor=1.25", {"speed_factor": [1, 1.25, 1.5, 2, 3]}, start="mcl"),
    },
    experiments=_experiments,
    search_start="sa-mcl:printed",
    search_scenario=Scenario().replace(relative_speed=_MIDDLE_SPEED),
    choices={
        "mend_heading": [False, True],
        "window": ["older", "newest", "both"],
        "cap_speed": [False, True],
        "origin": ["sample", "estimate"],
        "tries": [1, 2, 3, 6],
        "repeat": ["widest", "all"],
        "choose": ["first", "random"],
        "leavers": [False, True],
        **_PATIENCE,
    },
    spread={
        "mend_heading": [False, True],
        "window": ["older", "newest"],
        "origin": ["sample", "estimate"],
        "tries": [1, 3],
    },
    ideas=[Idea("prediction", {"use_s1": False, "use_s2": False}), Idea("leavers' rings", {"leavers": False})],
    idea_settings={
        "at a maximum speed of 0.2 r": lambda scenario: scenario.replace(relative_speed=_SPEEDS[0]),
        "at a maximum speed of 0.8 r": lambda scenario: scenario.replace(relative_speed=_SPEEDS[-1]),
    },
    simplest=lambda _: ["mcl"],
)

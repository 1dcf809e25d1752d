"""RSSI-MCL's experiments: its Figures 3 and 4, the values that it leaves unstated, and its ingredients."""

from typing import cast

from mclstudy.chapters.sa_mcl.paper import PAPER as SA_MCL
from mclstudy.evidence.paper import Idea, Paper, Setup, Tuning
from mclstudy.evidence.readings import Search, search
from mclstudy.evidence.replication import Replication
from mclstudy.experiments.experiment import Experiment, Point, sweep
from mclstudy.methods.base import Localizer
from mclstudy.methods.baselines.mcb_neighbours import cut_by_neighbours, mcb_neighbours_step
from mclstudy.methods.baselines.mcl_ranging import MclRanging
from mclstudy.methods.registry import built_in
from mclstudy.methods.rssi_mcl.method import RssiMcl
from mclstudy.world.scenario import Scenario

STAND_IN_KERNELS = mcb_neighbours_step, cut_by_neighbours  # for the chapter to show

# Each ingredient, and the setting that takes it out. The first four can also be added to MCB alone.
_INGREDIENTS: dict[str, dict[str, object]] = {
    "wider flood": {"hops": 2},
    "measured rings": {"ring": None, "far_ring": None},
    "measured box": {"box": "unmeasured"},
    "prediction and quadrants": {"use_quadrants": False},
}
_PARTS: dict[str, dict[str, object]] = {
    "1-hop rings": {"ring": None},
    "last position": {"around": "nothing"},
    "filter": {"use_filter": False},
}
_WEIGHTS = {"equal weights": "1/1/1/1", "weights 4/3/2/1": "4/3/2/1"}
# Other values for what the paper's scenario leaves unstated.
_WORLDS: dict[str, dict[str, object]] = {
    "our choice": {},
    "shadowing 1 dB": {"shadowing": 1},
    "shadowing 8 dB": {"shadowing": 8},
    "RSSI spans -15 to -98 dB": {"rssi_at_1m": -15, "path_loss_exponent": 5.2},
    "fixed anchors": {"anchor_layout": "fixed"},
    "one speed per leg": {"mobility": "waypoint-leg"},
    "0.05 anchors per radio disc": {"anchor_density": 0.05},
}
# Figure 4's anchors are not described, and they could decide whether speed hurts.
_SPEED_WORLDS: dict[str, dict[str, object]] = {
    "our choice": {},
    "fixed anchors": {"anchor_layout": "fixed"},
    "anchor share 0.1": {"anchor_share": 0.1},
    "anchor share 0.2": {"anchor_share": 0.2},
}
_SLOW_AND_FAST = [0.5, 20]

# The labels of the other plausible stand-ins for references 9 and 10, and of a rival that screens nobody.
STRICT, RELATIVE, NO_BOX = "mcb-neighbours:strict", "mcb-neighbours:relative", "sa-mcl:no box"
UNSCREENED = "mcb-neighbours:unscreened"
_NARROWEST = "mcb-neighbours:trust=0.25,margin=0"  # where the searches for reference 9 start
_NEIGHBOUR_CHOICES: dict[str, list] = {
    "trust": [0.25, 0.5, 1.0, 2.0, 4.0],
    "margin": [0.0, 0.5, 0.75, 1.0, 1.5, 2.0],
    "anchored_only": [False, True],
    "better_only": [False, True],
}
_INTERPOLATION_CHOICES = {
    key: values for key, values in SA_MCL.choices.items() if key not in ("mend_heading", "patience")
} | {"history": [2, 3, 4, 6]}


def _in_worlds(name: str, setup: Setup, worlds: dict[str, dict[str, object]], **axes: list[float]) -> Experiment:
    points = [
        Point(point.label, point.scenario, point.method, {"world": world, **point.at})
        for world, changes in worlds.items()
        for point in sweep(
            name, setup.scenario.replace(**changes), setup.methods, effort=1, detail=False, **axes
        ).points
    ]
    return Experiment(name, points)


def _variants(name: str, setup: Setup, axis: str, values: list[float]) -> Experiment:
    """A figure's three methods, with our far rings, the other stand-ins, and rivals that flood as far as RSSI-MCL."""
    best = cast(RssiMcl, setup.best)
    rivals = {label: built_in(PAPER.tuned[label].found) for label in PAPER.comparators}
    points: list[Point] = []
    for value in values:
        world = setup.scenario.replace(**{axis: value})
        hops = best.hops_at(world.anchors * world.coverage)
        methods: dict[str, Localizer] = {
            **rivals,
            **{f"{label}:equal flood": rival.replace(hops=hops) for label, rival in rivals.items()},
            **{label: built_in(PAPER.tuned[label].found) for label in (STRICT, RELATIVE, UNSCREENED, NO_BOX)},
            "rssi-mcl": best,
            "rssi-mcl:printed": setup.printed,
            "rssi-mcl:far-rings": best.replace(**best.presets["far-rings"]),
        }
        points += [Point(label, world, method, {axis: value}) for label, method in methods.items()]
    return Experiment(name, points, effort=3)  # with the usual runs, the strongest stand-in is too close to call


def _experiments(setup: Setup) -> list[Experiment]:
    scenario, best, methods = setup.scenario, setup.best, setup.methods
    plain = best.replace(**best.presets["plain"])
    taken_apart: dict[str, Localizer | str] = {"mcb": "mcb", "rssi-mcl": best}
    taken_apart |= {f"without {name}": best.replace(**off) for name, off in (_INGREDIENTS | _PARTS).items()}
    for name, off in _INGREDIENTS.items():
        taken_apart[f"only {name}"] = plain.replace(**{key: getattr(best, key) for key in off})
    taken_apart |= {f"with {name}": best.replace(weights=weights) for name, weights in _WEIGHTS.items()}
    if best.as_dict()["far_ring"] is None:
        taken_apart["with far rings (our addition)"] = best.replace(**best.presets["far-rings"])
    else:
        taken_apart["without far rings"] = best.replace(far_ring=None)
    rivals = {name: methods[name] for name in PAPER.comparators}
    equal_floods = {name: methods[name] for name in ("rssi-mcl", "mcb-neighbours")}
    three = {name: methods[name] for name in (*PAPER.comparators, PAPER.name)}
    long_run = scenario.replace(steps=5 * scenario.steps)
    shares, speeds = [0.01, 0.02, 0.03, 0.04, 0.05, 0.06, 0.08, 0.1], [0.5, 1, 2.3, 5, 10, 15, 20]
    return [
        sweep("rssi-mcl/anchor-density", scenario, methods, anchor_share=shares),
        sweep("rssi-mcl/speed", scenario, methods, max_speed=speeds),
        _variants("rssi-mcl/density-variants", setup, "anchor_share", shares),
        _variants("rssi-mcl/speed-variants", setup, "max_speed", speeds),
        sweep("rssi-mcl/ingredients", scenario, taken_apart),
        sweep("rssi-mcl/equal-floods", scenario, equal_floods, hops=[2, 4, 8]),
        sweep("rssi-mcl/screening", scenario, rivals, trust=[0, 0.25, 0.5, 1, 2], max_speed=[2.3, 20]),
        sweep("rssi-mcl/long-run", long_run, three, detail=True, max_speed=_SLOW_AND_FAST),
        _in_worlds("rssi-mcl/slow-and-fast", setup, _SPEED_WORLDS, max_speed=_SLOW_AND_FAST),
        _in_worlds("rssi-mcl/unstated", setup, _WORLDS),
    ]


def search_comparator() -> Search:
    """The search that chose the defaults of `mcb-neighbours`, on the paper's scenario."""
    return Replication(PAPER.name).search(UNSCREENED)


def search_ranging() -> Search:
    """The search that chose the ring of `mcl-ranging`, on the standard scenario."""
    return search("rssi-mcl/ranging-search", Scenario(), MclRanging(ring=3), {"ring": [1, 1.5, 1.75, 2, 2.5, 3]})


PAPER = Paper(
    name="rssi-mcl",
    scenario=Scenario(nodes=300, anchors=15, field=400.0, radio_range=40.0, max_speed=2.3),
    comparators=["mcb-neighbours", "sa-mcl"],
    experiments=_experiments,
    search_start="rssi-mcl:printed",
    choices={
        "around": ["estimate", "sample"],
        "mean_over": ["direct", "all", "path"],
        "box": ["limit", "hops"],
        "anchors_wanted": [3, 6, 12, 24],
        "ring": [None, 1.5, 2, 2.5, 3],
        "heading": ["chord", "tangent"],
        "origin": ["sampling-box", "anchor-box"],
        "first_quadrant": ["left", "ahead"],
        "weights": ["4/3/2/1", "28/26/24/22", "40/21/20/19", "70/11/10/9"],
        "empty_quadrant": ["skip", "centre"],
    },
    tuned={
        # Reference 9 screens its neighbours. Above a trust of 0.5, nine located nodes in ten would pass.
        "mcb-neighbours": Tuning("mcb-neighbours:trust=0.5", _NEIGHBOUR_CHOICES | {"trust": [0.25, 0.5]}, _NARROWEST),
        STRICT: Tuning("mcb-neighbours:trust=0.25,margin=0.5", _NEIGHBOUR_CHOICES | {"trust": [0.25]}, _NARROWEST),
        RELATIVE: Tuning(
            "mcb-neighbours:trust=4,better_only=true",
            _NEIGHBOUR_CHOICES | {"better_only": [True]},
            f"{_NARROWEST},better_only=true",
        ),
        UNSCREENED: Tuning("mcb-neighbours", _NEIGHBOUR_CHOICES, _NARROWEST),
        # Section 3 says that anchors limit reference 10's sampling area. The introduction does not.
        "sa-mcl": Tuning(
            "sa-mcl:anchor_box=true,window=both,cap_speed=true,choose=first,history=4",
            _INTERPOLATION_CHOICES,
            "sa-mcl:anchor_box=true",
        ),
        NO_BOX: Tuning("sa-mcl:window=both,choose=first,leavers=false,history=4", _INTERPOLATION_CHOICES, "sa-mcl"),
    },
    spread={
        "anchors_wanted": [3, 6, 24],
        "far_ring": [None],  # never on, but released notebooks ask for its column
        "ring": [None, 2],
        "around": ["estimate", "sample"],
        "mean_over": ["direct", "all"],
    },
    ideas=[
        Idea("wider flood", _INGREDIENTS["wider flood"]),
        Idea("signal strength", _INGREDIENTS["measured rings"]),
        Idea("measured box", _INGREDIENTS["measured box"]),
        Idea("prediction with quadrants", _INGREDIENTS["prediction and quadrants"]),
    ],
    simplest=lambda scenario: [f"mcl-ranging:hops={RssiMcl().hops_at(scenario.anchors * scenario.coverage)}"],
)

"""Scenarios by name."""

from mclstudy.support.errors import InputError, unknown
from mclstudy.support.papers import PAPER_NAMES, load_paper
from mclstudy.world.scenario import Scenario

# The radio that the chapter on real networks fits to Grenoble's links.
_FITTED = Scenario(
    radio="lasting",
    rssi_at_1m=-38.6,
    path_loss_exponent=5.76,
    shadowing=10,
    lasting_share=0.86,
    shadow_length=0.26,
    gain_spread=0.94,
    floor_margin=6,
)
_REPLAY = _FITTED.replace(
    site="grenoble",
    radio="measured",
    mobility="random-direction",
    nodes=100,
    anchors=10,
    field=62,
    field_height=26.1,
    radio_range=11,
    max_speed=2,
)
_VEHICLES = Scenario(
    nodes=56,
    anchors=16,
    field=5000.0,
    radio_range=1000.0,
    max_speed=50.0,
    samples=40,
    mobility="random-direction",
    anchor_layout="grid",
)
_GENERAL = {
    "standard": Scenario(),
    # Small enough for the plain methods, with about the anchor density and the speed of EMCL's paper.
    "classroom": Scenario(nodes=50, anchors=3, field=225, max_speed=20, steps=20),
    "curved": Scenario(mobility="curved"),
    "rough": Scenario(doi=0.2, packet_loss=0.1),
    "realistic": _FITTED.replace(rssi_at_1m=0.9),  # stretched, so that a radio range is 50 m
    "vehicles": _VEHICLES,
    # Wide enough for vehicles to move freely in any direction, and narrow enough that nearly all hear two units.
    "two-units": _VEHICLES.replace(nodes=51, anchors=11, field=10_000.0, field_height=200.0, anchor_layout="roadside"),
    "replay": _REPLAY,
    "grenoble": _REPLAY.replace(mobility="still", nodes=344, anchors=34, steps=16),
    "bern": Scenario(
        site="bern",
        radio="measured",
        mobility="still",
        anchor_layout="corners",
        signal="range",
        range_noise=0.08,
        nodes=40,
        anchors=4,
        field=12.1,
        field_height=28.9,
        radio_range=11,
        max_speed=2,
    ),
}
SCENARIO_NAMES = (*_GENERAL, *PAPER_NAMES)


def get_scenario(name: str = "standard", /, **changes: object) -> Scenario:
    """A named scenario, with any keys changed."""
    if name not in SCENARIO_NAMES:
        raise unknown("scenario", name, SCENARIO_NAMES)
    if name in _GENERAL:
        return _GENERAL[name].replace(**changes)
    paper = load_paper(name)
    return (paper.named_scenario or paper.scenario).replace(**changes)


def as_scenario(scenario: Scenario | str) -> Scenario:
    """A scenario that is given as an object, or by name."""
    if not isinstance(scenario, Scenario | str):
        raise InputError(f"scenario must be a name or a Scenario, not {scenario!r}.")
    return get_scenario(scenario) if isinstance(scenario, str) else scenario

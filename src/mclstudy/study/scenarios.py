"""Scenarios by name."""

from mclstudy.errors import unknown
from mclstudy.study.papers import PAPER_NAMES, get_paper
from mclstudy.world.scenario import Scenario

__all__ = ["SCENARIO_NAMES", "get_scenario"]

_GENERAL = {
    "standard": Scenario(),
    "curved": Scenario(mobility="curved"),
    "rough": Scenario(doi=0.2, packet_loss=0.1),
}
SCENARIO_NAMES = (*_GENERAL, *PAPER_NAMES)


def get_scenario(name: str = "standard", /, **changes: object) -> Scenario:
    """A named scenario, with any keys changed."""
    if name not in SCENARIO_NAMES:
        raise unknown("scenario", name, SCENARIO_NAMES)
    return (_GENERAL.get(name) or get_paper(name).scenario).replace(**changes)

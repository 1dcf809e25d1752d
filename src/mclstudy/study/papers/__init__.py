"""One module a paper: its scenario, its experiments and the choices that its text leaves open."""

from importlib import import_module
from typing import TYPE_CHECKING

from mclstudy.errors import unknown

if TYPE_CHECKING:
    from mclstudy.study.paper import Paper

PAPER_NAMES = ("emcl", "sa-mcl", "rssi-mcl", "mcws", "tsmcl")


def get_paper(name: str) -> "Paper":
    """The definition of a paper's replication."""
    if name not in PAPER_NAMES:
        raise unknown("paper", name, PAPER_NAMES)
    paper: Paper = import_module(f"mclstudy.study.papers.{name.replace('-', '_')}").PAPER
    return paper

"""What the front page takes from the chapters' published results."""

import pandas as pd

from mclstudy.chapters.head_to_head.measurements import CLASSICS, on_scenario
from mclstudy.chapters.real_networks.headline import replay_rows
from mclstudy.chapters.what_helps.measurements import in_own_scenarios
from mclstudy.support.papers import PAPER_NAMES
from mclstudy.support.randomness import PUBLISHED_SEED

COMPARED = ["mcl", *PAPER_NAMES, *CLASSICS, "cooperative"]


def ideas() -> pd.DataFrame:
    """Every paper's ideas, with their effects."""
    return in_own_scenarios(30, PUBLISHED_SEED)


def simulated() -> pd.DataFrame:
    """Every method on the standard scenario, which is SA_MCL's."""
    return on_scenario("sa-mcl", 30, PUBLISHED_SEED)


def realistic() -> pd.DataFrame:
    """Every method on the same scenario, with a radio fitted to measured links."""
    return on_scenario("realistic", 30, PUBLISHED_SEED, references=())


def measured() -> pd.DataFrame:
    """Every method on Grenoble's links."""
    rows = replay_rows()
    return rows[rows["radio"] == "measured"].drop(columns="radio")

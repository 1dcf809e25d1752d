"""What other pages quote from the replay. It only reads published rows, so it needs no data set and runs no method."""

import pandas as pd

from mclstudy.chapters.real_networks.measurements import MATCHED, REPLAY, SPARSE, in_metres
from mclstudy.evidence.paper import get_paper
from mclstudy.evidence.statistics import Interval, mean, replicates
from mclstudy.experiments.published import published_names, read_table
from mclstudy.plots import show
from mclstudy.plots.theme import title_of

# Whom each paper's main claim says that it beats.
RIVALS = {
    "emcl": ["mcl", "mcb"],
    "sa-mcl": ["mcl"],
    "rssi-mcl": ["mcb-neighbours:screened", "sa-mcl:boxed"],
    "mcws": ["mcl", "mcb", "weighted-centroid"],
    "tsmcl": ["mcl:hops=1"],
}
_IN_PROSE = {"centroid": "the centroid", "weighted-centroid": "the weighted centroid", "mcl:hops=1": "one-hop MCL"}
_IN_PROSE |= {"mcb-neighbours:screened": "MCB with screened neighbours", "sa-mcl:boxed": "SA_MCL with an anchor box"}
_LEVEL = "about as much"


def replay_rows() -> pd.DataFrame:
    """The published runs of the replay: `method`, `radio` (`measured` or `disc`), `seed`, `run`, `error` in metres."""
    tables = [read_table(name) for name in published_names("real-networks") if name.endswith(("replay", "-ours"))]
    rows = in_metres(pd.concat([table for table in tables if "radio" in table], ignore_index=True))
    return rows.loc[rows["radio"].isin(["measured", "disc"]), ["method", "radio", "seed", "run", "error", "coverage"]]


def _published(topic: str) -> pd.DataFrame:
    return in_metres(read_table(f"real-networks/{topic}"))


def _fallback_share(three: pd.DataFrame | None = None) -> float:
    """The share of the steps in which a node hears too few anchors for MCWS."""
    return 1 - mean(_published("three-anchors") if three is None else three, "mcws", "enough_share").value


def name_in_prose(method: str) -> str:
    """A method's name inside a sentence."""
    return _IN_PROSE.get(method) or title_of(method)


def ratio(rows: pd.DataFrame, method: str, rival: str, **at: str) -> Interval:
    """A method's error over its rival's, on the same networks."""
    return Interval.of(replicates(rows, method, **at) / replicates(rows, rival, **at))


def _less_or_more(rows: pd.DataFrame, method: str, rival: str, **at: str) -> str:
    found = ratio(rows, method, rival, **at)
    if found.low <= 1 <= found.high or abs(found.value - 1) < 0.005:
        return _LEVEL
    return f"{abs(found.value - 1):.0%} {'less' if found.value < 1 else 'more'}"


def against(rows: pd.DataFrame, method: str, rival: str, **at: str) -> str:
    """A paired ratio in words, such as `7% less error than MCL`."""
    amount = _less_or_more(rows, method, rival, **at)
    return f"{amount} error {'as' if amount == _LEVEL else 'than'} {name_in_prose(rival)}"


def _with_each_radio(rows: pd.DataFrame, method: str, rival: str) -> str:
    measured, disc = (_less_or_more(rows, method, rival, radio=radio) for radio in ("measured", "disc"))
    return f"{measured} on the measured links and {disc} with the disc"


def listed(parts: list[str]) -> str:
    """Parts joined as in a sentence."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))


def replay_finding(
    rows: pd.DataFrame | None = None, matched: pd.DataFrame | None = None, three: pd.DataFrame | None = None
) -> str:
    """The replay's result in a few sentences.

    The arguments are the rows of `replay`, of `with_few_anchors("matched")` and of `where_three_anchors`, by default
    the published ones.
    """
    rows, matched = replay_rows() if rows is None else rows, _published("matched") if matched is None else matched
    error = rows[rows["radio"] == "measured"].groupby("method")["error"].mean()
    range_free = error[["emcl", "sa-mcl", "tsmcl"]]
    return (
        f"On links measured in a real building, MCL's mean error is {error['mcl']:.1f} m, against "
        f"{mean(rows, 'mcl', radio='disc').value:.1f} m on the same walks with a perfect disc for a radio. The three "
        f"papers that use only who hears whom have {range_free.min():.1f} to {range_free.max():.1f} m, and the plain "
        f"mean of the anchors heard has {error['centroid']:.1f} m. With signal strength, RSSI-MCL has "
        f"{error['rssi-mcl']:.1f} m, a weighted mean of the anchors {error['weighted-centroid']:.1f} m, and MCWS "
        f"{error['mcws']:.1f} m, though in {_fallback_share(three):.0%} of the steps that is our fallback and not the "
        f"paper's method. These runs have {REPLAY.anchors} anchors. EMCL's paper claims 50% less error than MCL, and "
        f"here it has {_with_each_radio(rows, 'emcl', 'mcl')}. With {MATCHED.anchors} anchors, a node has as many in "
        f"range as in that paper's scenario, and EMCL has {_with_each_radio(matched, 'emcl', 'mcl')}. So it is ahead "
        f"of MCL, but far short of 50% with either radio. With only {SPARSE.anchors} anchors its lead is smaller than "
        f"with {MATCHED.anchors}."
    )


def radio_cost_table(by_title: dict[str, pd.DataFrame], methods: list[str]) -> pd.DataFrame:
    """For each replay and method: its error with a disc and on the measured links, and the ratio of the two."""
    table = [
        (
            title,
            title_of(method),
            *(f"{mean(rows, method, radio=radio).value:.1f}" for radio in ("disc", "measured")),
            f"{Interval.of(replicates(rows, method, radio='measured') / replicates(rows, method, radio='disc')):.2f}",
        )
        for title, rows in by_title.items()
        for method in methods
    ]
    return pd.DataFrame(table, columns=["Replay", "Method", "With a disc (m)", "Measured links (m)", "Their ratio"])


def claims_table(rows: pd.DataFrame) -> pd.DataFrame:
    """Each paper's error as a multiple of each of its rivals', with a disc and on the measured links."""
    table = [
        (title_of(paper), title_of(rival), *(f"{ratio(rows, paper, rival, radio=r):.2f}" for r in ("disc", "measured")))
        for paper, rivals in RIVALS.items()
        for rival in rivals
    ]
    return pd.DataFrame(table, columns=["Method", "Its rival", "With a perfect disc", "On the measured links"])


def show_on_real_network(paper: str) -> None:
    """Show the paragraph in which a paper's chapter points to the chapter on real networks."""
    rows, rivals = replay_rows(), RIVALS.get(paper, ["mcl"])
    measured = listed([against(rows, paper, rival, radio="measured") for rival in rivals])
    fallback = f" In {_fallback_share():.0%} of the steps that is our fallback, since the node hears too few anchors."
    matched, sparse = _published("matched"), _published("sparse")
    show.say(f"""
        **On a real network.** These verdicts come from the paper's own simulation.
        [Real networks](../synthesis/real-networks.ipynb) runs {title_of(paper)} on links that were measured in a
        building, with {REPLAY.anchors} anchors among {REPLAY.nodes} nodes. Its mean error there is
        {mean(rows, paper, radio="measured").value:.1f} m, and it has
        {measured}.{fallback * bool(get_paper(paper).scenario.enough_anchors)} On the same walks with a perfect disc
        for a radio, it has {against(rows, paper, rivals[0], radio="disc")}. Against that rival, with
        {MATCHED.anchors} anchors it has {_with_each_radio(matched, paper, rivals[0])}. With {SPARSE.anchors} anchors
        it has {_with_each_radio(sparse, paper, rivals[0])}.
    """)

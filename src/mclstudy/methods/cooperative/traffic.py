"""What the exchange of summaries costs to send, beyond the anchors' flood."""

import numpy as np

from mclstudy.methods.cooperative.motion import HABITS
from mclstudy.observations import Observations, Traffic

SUMMARY_BYTES = 22  # id, x, y and three numbers of the covariance
ID_BYTES = 2
HABIT_BYTES = len(HABITS)  # one byte for each share


def exchange_traffic(observations: Observations, rounds: int, two_hop: bool, habits: bool) -> Traffic:
    """Count the broadcasts as if every node always had something to say.

    Before each turn an ordinary node sends its summary. With `two_hop` every node that heard any then relays:
    the ids that it heard before the anchors' turn, and the ordinary nodes' summaries before each turn.
    """
    links, turns = observations.links, rounds + 1
    own = observations.steps * len(observations.ordinary_nodes)
    traffic = Traffic.of(own * turns, SUMMARY_BYTES) + Traffic(0, own * HABIT_BYTES * habits)
    if two_hop:
        relays = np.count_nonzero(np.diff(links.start, axis=1))
        summaries = np.count_nonzero(links.peer >= observations.anchors)
        ids = len(links.peer) - summaries
        traffic += Traffic(int(relays * turns), int(summaries * turns * SUMMARY_BYTES + ids * ID_BYTES))
    return traffic

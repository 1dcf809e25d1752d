"""Whether a stand-in for the paper's reference 9 really screens its neighbours."""

import numpy as np

from mclstudy.experiments.trial import localize_network
from mclstudy.methods.baselines.mcb_neighbours import McbNeighbours
from mclstudy.world.network import Network


def trusted_share(method: McbNeighbours, network: Network) -> float:
    """Of the neighbours that have an estimate, the share whose estimate a node uses, over the scored steps."""
    scenario, covariance = network.scenario, localize_network(method, network).covariance
    spread = np.sqrt(np.abs(covariance[..., 0] + covariance[..., 2]))  # NaN with no estimate
    step, node, peer = network.observations().links.columns()
    scored = (step > scenario.first_scored_step) & (np.minimum(node, peer) >= scenario.anchors)
    own, heard = (spread[step[scored] - 1, index[scored] - scenario.anchors] for index in (node, peer))
    trusted = heard <= method.trust * scenario.radio_range
    if method.better_only:
        trusted &= ~(heard >= own)
    return float(trusted.sum() / max(np.count_nonzero(~np.isnan(heard)), 1))

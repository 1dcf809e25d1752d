"""What one node knows in one step. This is all that the steps of a plain method are given."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mclstudy.observations.observations import Observations
from mclstudy.observations.radio_model import RadioModel
from mclstudy.support.errors import InputError

_UNCALIBRATED = RadioModel(range_sd_share=0.1)  # for ranges that come with no word on their noise


class Heard(NamedTuple):
    """The anchors whose flood reached a node in one step."""

    ids: np.ndarray  # (anchors,)
    positions: np.ndarray  # (anchors, 2)
    hops: np.ndarray  # (anchors,)


class Reports(NamedTuple):
    """What nodes broadcast after the last step."""

    estimates: np.ndarray  # (nodes, 2)
    spreads: np.ndarray  # (nodes,): the mean distance of a node's samples from its estimate; infinite with no estimate


class Node:
    """One node in one step. Lengths are metres, and a point is a row (x, y)."""

    def __init__(
        self,
        observations: Observations,
        step: int,
        index: int,
        hop_limit: int,
        samples: np.ndarray,
        past_estimates: np.ndarray,
        last_covariance: np.ndarray,
        memory: dict[str, Any],
        reports: Reports,
    ) -> None:
        self.step, self.index = step, index  # ordinary nodes count from 0
        self.field = np.array(observations.field)  # (2,): the width and the height
        self.radio_range, self.max_speed = observations.radio_range, observations.max_speed
        self.samples = samples  # (N, 2): the set of the last step
        self.past_estimates = past_estimates  # (steps since its first estimate, 2), oldest first
        self.last_covariance = last_covariance  # (2, 2): that of its last estimate; infinite if it has none
        self.memory = memory  # for whatever else a method keeps for this node from one step to the next
        self.spread = float(reports.spreads[index])  # as in `Reports`
        self.hop_limit = hop_limit
        self._observations, self._reports = observations, reports
        self._id = observations.anchors + index
        self.anchors = self._heard(step, self._id)

        # The method's `update` fills these in.
        self.rings = np.empty((0, 4))  # what `constraints` returned
        self.round = 0  # how many rounds of drawing are behind it in this step
        self.draws = 0  # the candidates that it has drawn in this step

    @property
    def is_localized(self) -> bool:
        """Whether the node has had an estimate before."""
        return len(self.past_estimates) > 0

    @cached_property
    def last_anchors(self) -> Heard:
        """The anchors of the last step, at the places where they then were."""
        return self._heard(self.step - 1, self._id) if self.step else Heard(*(part[:0] for part in self.anchors))

    @cached_property
    def neighbours(self) -> Reports:
        """The reports of the ordinary nodes that it hears now, and that had an estimate."""
        peers = self._observations.neighbours(self.step, self._id) - self._observations.anchors
        peers = peers[peers >= 0]
        peers = peers[np.isfinite(self._reports.spreads[peers])]
        return Reports(self._reports.estimates[peers], self._reports.spreads[peers])

    @cached_property
    def distances(self) -> np.ndarray:
        """The distance that it measured to each of `anchors`, of shape (anchors,). NaN if there is none."""
        return self._of_direct_anchors(self._link_lengths)

    @cached_property
    def distance_sds(self) -> np.ndarray:
        """The standard deviation that the radio's model gives each of `distances`."""
        model, ranges = self._observations.radio_model or _UNCALIBRATED, self._observations.ranges
        from_rssi = self.distances * math.log(10) * model.shadowing / (10 * model.exponent)
        is_range = False if ranges is None else ~np.isnan(self._of_direct_anchors(ranges))
        return np.where(is_range, model.range_sd + model.range_sd_share * self.distances, from_rssi)

    @cached_property
    def path_lengths(self) -> np.ndarray:
        """For each of `anchors`, the sum of the measured links over which its flood came. NaN if one has none."""
        return np.array([self._path_length(*entry) for entry in zip(self.anchors.ids, self.anchors.hops, strict=True)])

    @property
    def _link_lengths(self) -> np.ndarray:
        if self._observations.rssi is None and self._observations.ranges is None:
            raise InputError("The links carry no distances. To have them simulated, set needs_distances = True.")
        return self._observations.distances

    def _heard(self, step: int, node: int) -> Heard:
        reached, _ = self._observations.flood(self.hop_limit)
        entries = slice(*reached.start[step, node : node + 2])
        ids = reached.anchor[entries]
        return Heard(ids, self._observations.anchor_positions[step, ids].astype(float), reached.hops[entries])

    def _links(self, node: int) -> slice:
        return slice(*self._observations.links.start[self.step, node : node + 2])

    def _of_direct_anchors(self, by_link: np.ndarray) -> np.ndarray:
        links = self._links(self._id)
        values = dict(zip(self._observations.links.peer[links].tolist(), by_link[links].tolist(), strict=True))
        return np.array([values.get(anchor, np.nan) for anchor in self.anchors.ids.tolist()])

    def _path_length(self, anchor: int, hops: int) -> float:
        """Walk back along the flood. Of several relays that are one hop nearer to the anchor, the first counts."""
        reached, _ = self._observations.flood(self.hop_limit)
        start, node, length = reached.start[self.step], self._id, 0.0

        def hops_of(relay: int) -> int:
            entries = range(start[relay], start[relay + 1])
            return next((reached.hops[i] for i in entries if reached.anchor[i] == anchor), -1) * (relay != anchor)

        for left in range(hops - 1, -1, -1):
            links = self._links(node)
            peers = self._observations.links.peer[links].tolist()
            link = next(link for link, relay in enumerate(peers) if hops_of(relay) == left)
            node, length = peers[link], length + self._link_lengths[links][link]
        return float(length)

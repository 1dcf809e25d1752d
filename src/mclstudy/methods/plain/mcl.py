"""Monte Carlo localization (Hu and Evans, 2004) in plain NumPy. Every other plain method replaces some of its steps."""

import numpy as np

from mclstudy.methods.plain.geometry import box_around, in_rings, uniform_in_box, uniform_in_disc
from mclstudy.methods.plain.runner import Belief, PlainMethod
from mclstudy.methods.plain.settings import Count
from mclstudy.observations import Status
from mclstudy.observations.node import Node


class Mcl(PlainMethod):
    """Move each sample within a disc of the maximum speed, and keep those that fit the anchors heard."""

    samples: Count = 50  # N
    rounds: Count = 20  # of drawing, before the node makes do with the samples that it has

    def update(self, node: Node, rng: np.random.Generator) -> Belief | None:
        """One step of one node: draw and weigh until the set is full, and then estimate and resample."""
        node.rings = self.constraints(node)
        samples, weights = np.empty((0, 2)), np.empty(0)
        rounds = self.round_limit(node) if node.is_localized or len(node.rings) else 0
        while len(samples) < self.samples and node.round < rounds:
            moved = self.refine(node, self.predict(node, rng), rng) if node.is_localized else self.start(node, rng)
            samples, weights = self._keep(node, samples, weights, moved, rng)
            if 0 < len(samples) < self.samples:
                samples, weights = self._keep(node, samples, weights, self.replenish(node, samples, rng), rng)
            node.round += 1
        if len(samples) == 0:
            return self._recovered(node, rng)
        return self._belief(node, Status.FIX if len(node.rings) else Status.COASTING, samples, weights, rng)

    def constraints(self, node: Node) -> np.ndarray:
        """The rings that a sample must lie in, of shape (rings, 4): x, y, inner radius and outer radius.

        An anchor heard directly is within r. One heard over h hops is farther than r, and within h r.
        """
        hops, r = node.anchors.hops, node.radio_range
        return np.column_stack([node.anchors.positions, np.where(hops > 1, r, 0), hops * r])

    def start(self, node: Node, rng: np.random.Generator) -> np.ndarray:
        """Samples (N, 2) for a node with no past. It may be anywhere, but nothing outside the rings' box can pass."""
        return uniform_in_box(self.samples, box_around(node.rings, node.field), rng)

    def predict(self, node: Node, rng: np.random.Generator) -> np.ndarray:
        """The moved samples, of shape (N, 2): x_t = x_(t-1) + u, with u uniform in a disc of the maximum speed."""
        return node.samples + uniform_in_disc(len(node.samples), node.max_speed, rng)

    def refine(self, node: Node, samples: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """The moved samples (N, 2) after any search for better ones. MCL has none."""
        return samples

    def weigh(self, node: Node, samples: np.ndarray) -> np.ndarray:
        """The likelihood of each sample, of shape (samples,): 1 if it lies in every ring, and otherwise 0."""
        return in_rings(samples, node.rings, node.field).astype(float)

    def replenish(self, node: Node, kept: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """New candidates (any number, 2) that are made from the samples kept so far. MCL makes none."""
        return np.empty((0, 2))

    def recover(self, node: Node, rng: np.random.Generator) -> np.ndarray:
        """Samples (at most N, 2) for a node that has kept none. It forgets its past, and trusts the anchors alone."""
        rings = Mcl.constraints(self, node)
        if len(rings):
            candidates = uniform_in_box(20 * self.samples, box_around(rings, node.field), rng)
            node.draws += len(candidates)
            if (fits := in_rings(candidates, rings, node.field)).any():
                return candidates[fits][: self.samples]
        # The rings contradict each other, so the node ignores them for this step.
        return np.clip(Mcl.predict(self, node, rng), 0, node.field)

    def estimate(self, node: Node, samples: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """The position (2,): the mean of the samples under their weights, which sum to 1."""
        return weights @ samples

    def uncertainty(self, node: Node, samples: np.ndarray, weights: np.ndarray, estimate: np.ndarray) -> np.ndarray:
        """The covariance (2, 2) of the samples about the estimate."""
        offsets = samples - estimate
        return (weights * offsets.T) @ offsets

    def resample(self, node: Node, samples: np.ndarray, weights: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """The next step's set (N, 2), in which a sample appears about N times its weight (systematic resampling)."""
        pointers = (rng.random() + np.arange(self.samples)) / self.samples
        return samples[np.searchsorted(np.cumsum(weights)[:-1], pointers, side="right")]

    def round_limit(self, node: Node) -> int:
        """How many rounds the node may draw in this step."""
        return self.rounds

    def _keep(
        self, node: Node, samples: np.ndarray, weights: np.ndarray, candidates: np.ndarray, rng: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Weigh the candidates, and add those that have any weight. If there are too many, chance decides."""
        if len(candidates) == 0:
            return samples, weights
        node.draws += len(candidates)
        new_weights = self.weigh(node, candidates)
        chosen = rng.permutation(np.flatnonzero(new_weights))[: self.samples - len(samples)]
        return np.concatenate([samples, candidates[chosen]]), np.concatenate([weights, new_weights[chosen]])

    def _recovered(self, node: Node, rng: np.random.Generator) -> Belief | None:
        samples, rings = self.recover(node, rng), Mcl.constraints(self, node)
        if len(samples) == 0:
            return None
        fit = len(rings) and in_rings(samples, rings, node.field).all()
        status = Status.COASTING if not fit else Status.RESTARTED if node.is_localized else Status.FIX
        return self._belief(node, status, samples, np.ones(len(samples)), rng)

    def _belief(
        self, node: Node, status: Status, samples: np.ndarray, weights: np.ndarray, rng: np.random.Generator
    ) -> Belief:
        weights = weights / weights.sum()
        estimate = self.estimate(node, samples, weights)
        covariance = self.uncertainty(node, samples, weights, estimate)
        return Belief(status, estimate, covariance, self.resample(node, samples, weights, rng))

"""EMCL (Wang and others, 2010) in plain NumPy. Numbers in parentheses are the paper's equations."""

import numpy as np

from mclstudy.methods.plain import HopLimit, Length, Mcl, Node, Share
from mclstudy.observations import Observations


class Emcl(Mcl):
    """MCL with farther anchors, a predicted move, precise neighbours as rough anchors, and samples that breed."""

    # The paper's five ideas. With all of them off, this is MCL.
    wider_flood: bool = True  # Table 1, with the rings of (10)
    prediction: bool = True
    anchor_box: bool = True
    neighbours: bool = True
    crossover: bool = True

    hops: HopLimit | None = None  # type: ignore[assignment]  # None leaves it to `hop_limit`
    noise: Length = 0.5  # the standard deviation of the noise in (6), in radio ranges
    extra: Length = 0.2  # the margin v_extra in (11), in radio ranges
    breed_from: Share = 0.8  # the share of the set that must have passed before breeding starts

    def hop_limit(self, observations: Observations) -> int:
        """How far the anchors flood: 2 hops above anchor density 1, 3 from 0.5 to 1, and 4 below (Table 1)."""
        if self.hops is not None:
            return self.hops
        # The paper's densities are round numbers: its 32 anchors give 1.005, which it calls 1.
        density = round(observations.density(observations.anchors), 1)
        if not self.wider_flood or density > 1:
            return 2
        return 3 if density >= 0.5 else 4

    def predicted_move(self, node: Node) -> np.ndarray:
        """The move (2,) along the parabola through the last three estimates, capped at the maximum speed.

        Equations (3) to (5) come to u = 2 newest - 3 middle + oldest.
        """
        oldest, middle, newest = node.past_estimates[-3:]
        move = 2 * newest - 3 * middle + oldest
        speed = np.hypot(*move)
        return move if speed <= node.max_speed else move * node.max_speed / speed

    def constraints(self, node: Node) -> np.ndarray:
        """The rings (rings, 4): from (h - 1) r to h r around an anchor at h hops (10), and the neighbours' discs."""
        rings = super().constraints(node)
        if self.wider_flood:
            rings[:, 2] = (node.anchors.hops - 1) * node.radio_range
        return np.vstack([rings, self.neighbour_discs(node)]) if self.neighbours else rings

    def neighbour_discs(self, node: Node) -> np.ndarray:
        """Rings (neighbours, 4) from 0 to r + v_max + v_extra around each more precise neighbour's estimate (11)."""
        more_precise = node.neighbours.spreads < node.spread  # A spread is r times the paper's precision (14).
        centres = node.neighbours.estimates[more_precise]
        reach = node.radio_range + node.max_speed + self.extra * node.radio_range
        return np.column_stack([centres, np.zeros(len(centres)), np.full(len(centres), reach)])

    def predict(self, node: Node, rng: np.random.Generator) -> np.ndarray:
        """The moved samples (N, 2): x_t = x_(t-1) + a move in the fan + Gaussian noise (6), in the box (7, 8)."""
        if self.prediction and len(node.past_estimates) >= 3:
            noise = rng.normal(0, self.noise * node.radio_range, node.samples.shape)
            moved = node.samples + self.fan(node, rng) + noise
        else:
            moved = super().predict(node, rng)
        # A sample outside the anchor box goes to the box's edge. There it fails the filter, unless that edge
        # is the field's. So it is enough to clamp the samples to the field.
        return np.clip(moved, 0, node.field) if self.anchor_box else moved

    def fan(self, node: Node, rng: np.random.Generator) -> np.ndarray:
        """A move for each sample (N, 2): 0.6 to 1.4 times the predicted speed, within 30° of its heading (6)."""
        move_x, move_y = self.predicted_move(node)
        speeds = np.hypot(move_x, move_y) * rng.uniform(0.6, 1.4, len(node.samples))
        headings = np.arctan2(move_y, move_x) + rng.uniform(-np.pi / 6, np.pi / 6, len(node.samples))
        return np.column_stack([speeds * np.cos(headings), speeds * np.sin(headings)])

    def replenish(self, node: Node, kept: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """Children (N, 2) of random pairs of the kept samples, each uniform in its parents' rectangle (13)."""
        if not self.crossover or len(kept) < max(2, self.breed_from * self.samples):
            return np.empty((0, 2))
        first = rng.integers(len(kept), size=self.samples)
        second = (first + rng.integers(1, len(kept), size=self.samples)) % len(kept)  # any sample but the first
        shares = rng.random((self.samples, 2))  # One share for both axes would give linear crossover (12).
        return shares * kept[first] + (1 - shares) * kept[second]

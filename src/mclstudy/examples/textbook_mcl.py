"""MCL as one function, for programs that use it. To write a method of your own, start from `mclstudy.plain`."""

import numpy as np

from mclstudy import Observations


class TextbookMcl:
    samples = 50
    rounds = 20  # tries at filling the set, before we settle for what we have

    def localize(self, observations: Observations, rng: np.random.Generator) -> np.ndarray:
        """Return positions of shape (steps, ordinary nodes, 2)."""
        r, field = observations.radio_range, np.array(observations.field)
        estimates = np.empty((observations.steps, len(observations.ordinary_nodes), 2))
        for column, node in enumerate(observations.ordinary_nodes):
            cloud = rng.uniform(0, field, (self.samples, 2))  # the prior: anywhere
            for step in range(observations.steps):
                anchors, hops = observations.heard_anchors(step, node, hop_limit=2)
                kept = np.empty((0, 2))
                for _ in range(self.rounds):
                    moved = cloud + observations.max_speed * in_unit_disc(self.samples, rng)  # predict
                    kept = np.vstack([kept, moved[fits(moved, anchors, hops, r, field)]])  # update
                    if len(kept) >= self.samples:
                        break
                if len(kept) == 0:  # lost: forget the past, and search the whole field
                    anywhere = rng.uniform(0, field, (100 * self.samples, 2))
                    kept = anywhere[fits(anywhere, anchors, hops, r, field)]
                if len(kept) > 0:
                    cloud = np.resize(rng.permutation(kept), (self.samples, 2))  # resample
                estimates[step, column] = cloud.mean(axis=0)
        return estimates


def in_unit_disc(count: int, rng: np.random.Generator) -> np.ndarray:
    radius, angle = np.sqrt(rng.random(count)), rng.uniform(0, 2 * np.pi, count)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def fits(points: np.ndarray, anchors: np.ndarray, hops: np.ndarray, r: float, field: np.ndarray) -> np.ndarray:
    """The likelihood, 0 or 1: within r of each 1-hop anchor, from r to 2r of each 2-hop one, in the field."""
    distance = np.linalg.norm(points[:, None] - anchors, axis=-1)
    in_rings = (distance <= hops * r) & (distance >= (hops - 1) * r)
    return in_rings.all(axis=1) & ((points >= 0) & (points <= field)).all(axis=1)

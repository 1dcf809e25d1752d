"""MCL with a flood of another length, and with longer moves."""

from typing import ClassVar

import numpy as np

from mclstudy.methods.plain import HopLimit, Mcl, Node, uniform_in_disc


class Toy(Mcl):
    """The paper leaves the length of the flood open."""

    presets: ClassVar[dict[str, dict[str, object]]] = {"printed": {"hops": 1}}

    hops: HopLimit = 3
    speed_factor: float = 1.2  # With 1.0, the samples move as MCL's do.

    def predict(self, node: Node, rng: np.random.Generator) -> np.ndarray:
        """The moved samples (N, 2), each uniform in a disc that is wider than the maximum speed."""
        return node.samples + uniform_in_disc(len(node.samples), self.speed_factor * node.max_speed, rng)

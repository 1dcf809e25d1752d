"""Monte Carlo localization boxed (Baggio and Langendoen, 2008) in plain NumPy."""

import numpy as np

from mclstudy.methods.plain import Box, Mcl, Node, box_around, uniform_in_box


class Mcb(Mcl):
    """MCL that draws only inside the anchor box, where a sample has a chance to pass."""

    def anchor_box(self, node: Node) -> Box:
        """The overlap of the squares around the rings."""
        return box_around(node.rings, node.field)

    def predict(self, node: Node, rng: np.random.Generator) -> np.ndarray:
        """The moved samples (N, 2), each uniform in the anchor box cut by a square of the maximum speed around it."""
        box = self.anchor_box(node)
        low = np.maximum(box.low, node.samples - node.max_speed)  # (N, 2)
        high = np.minimum(box.high, node.samples + node.max_speed)
        apart = (low > high).any(axis=1)  # a sample that cannot reach the box is drawn from all of it
        low[apart], high[apart] = box
        return uniform_in_box(len(node.samples), Box(low, high), rng)

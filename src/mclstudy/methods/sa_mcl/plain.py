"""SA_MCL (Ye and others) in plain NumPy. Numbers in parentheses are the paper's equations."""

import numpy as np

from mclstudy.methods.plain import Mcl, Node, uniform_in_disc


class SaMcl(Mcl):
    """MCL that first draws ahead of each sample, and widens the sampling area only if too few samples pass."""

    # The paper's two ideas. With both off, this is MCL.
    prediction: bool = True
    leavers: bool = True

    def has_history(self, node: Node) -> bool:
        """Whether the node has the three estimates that a parabola needs. Until then it does steps of MCL."""
        return len(node.past_estimates) >= 3

    def constraints(self, node: Node) -> np.ndarray:
        """The rings (rings, 4): those of MCL's filter (15), and one for each leaver."""
        rings = super().constraints(node)
        return np.vstack([rings, self.leaver_rings(node)]) if self.leavers and self.has_history(node) else rings

    def leaver_rings(self, node: Node) -> np.ndarray:
        """Rings (leavers, 4) from r to 2 r around the anchors heard directly a step ago, and not at all now.

        Each is centred where the anchor then was. The anchor has moved since, so its ring can be wrong.
        """
        last = node.last_anchors
        centres = last.positions[(last.hops == 1) & ~np.isin(last.ids, node.anchors.ids)]
        inner_radii = np.full(len(centres), node.radio_range)
        return np.column_stack([centres, inner_radii, 2 * inner_radii])

    def velocity(self, node: Node) -> np.ndarray:
        """The slope (2,) of the parabola through the last three estimates, at the newest, in metres a step.

        Equations (4) to (9) come to u = 1.5 newest - 2 middle + 0.5 oldest.
        """
        oldest, middle, newest = node.past_estimates[-3:]
        return 1.5 * newest - 2 * middle + 0.5 * oldest

    def area(self, node: Node) -> tuple[np.ndarray, float]:
        """The disc of this round's moves: its centre (2,), as seen from a sample, and its radius.

        The first round has S1 (12), whose diameter is the predicted move. The second has S2 (13), with the same
        heading and the maximum speed as its diameter. All later rounds have S3 (14), which is MCL's disc.
        """
        if node.round >= 2:
            return np.zeros(2), node.max_speed
        velocity_x, velocity_y = self.velocity(node)
        speed, heading = np.hypot(velocity_x, velocity_y), np.arctan2(velocity_y, velocity_x)  # (10) and (11)
        radius = (speed if node.round == 0 else node.max_speed) / 2
        return radius * np.array([np.cos(heading), np.sin(heading)]), radius

    def predict(self, node: Node, rng: np.random.Generator) -> np.ndarray:
        """The moved samples (N, 2): x_t = x_(t-1) + a uniform point of this round's area (12 to 14)."""
        if not (self.prediction and self.has_history(node)):
            return super().predict(node, rng)
        centre, radius = self.area(node)
        return node.samples + centre + uniform_in_disc(len(node.samples), radius, rng)

"""What a method concludes."""

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from mclstudy.observations.flooding import Traffic


class Status(IntEnum):
    """How an estimate came about."""

    NO_FIX = 0  # the node knows nothing yet
    FIX = 1  # this step's observations were used
    RESTARTED = 2  # no prediction fitted them, so the past was dropped
    COASTING = 3  # prediction alone: nothing was heard, or what was heard fits no place

    @property
    def label(self) -> str:
        """The status as files spell it."""
        return self.name.lower().replace("_", " ")


@dataclass(kw_only=True, eq=False)
class Estimates:
    """One estimate a step and ordinary node. Column `i` belongs to node `anchors + i`.

    Where the status is `NO_FIX` the position is the field's centre.
    """

    position: np.ndarray  # (steps, ordinary nodes, 2) metres
    covariance: np.ndarray  # (steps, ordinary nodes, 3): var_x, cov_xy, var_y; NaN if the method has none
    status: np.ndarray  # (steps, ordinary nodes) int8
    draws: np.ndarray  # (steps, ordinary nodes) candidates drawn
    rounds: np.ndarray | None = None  # likewise, where a round is something else than one draw a sample
    traffic: Traffic = field(default_factory=Traffic)
    counters: dict[str, float] = field(default_factory=dict)  # a method's own measurements of a run

    @classmethod
    def blank(cls, steps: int, nodes: int, field_size: tuple[float, float]) -> "Estimates":
        """Estimates with no fix anywhere, for a method to fill in."""
        position = np.empty((steps, nodes, 2))
        position[..., 0], position[..., 1] = field_size[0] / 2, field_size[1] / 2
        return cls(
            position=position,
            covariance=np.full((steps, nodes, 3), np.nan),
            status=np.zeros((steps, nodes), np.int8),
            draws=np.zeros((steps, nodes), np.int32),
        )

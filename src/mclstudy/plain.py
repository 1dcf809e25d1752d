"""The methods in plain NumPy, to read and to change. Subclass one, and replace one of its steps."""

from typing import Any

from mclstudy.methods.plain import (
    Box,
    Count,
    HopLimit,
    Length,
    Node,
    Share,
    box_around,
    distances_to,
    in_rings,
    uniform_in_box,
    uniform_in_disc,
)
from mclstudy.methods.registry import PLAIN_NAMES, built_in
from mclstudy.observations import Observations

_CLASSES: dict[str, Any] = {type(method).__name__: type(method) for method in map(built_in, PLAIN_NAMES)}
globals().update(_CLASSES)

__all__ = [
    "Box",
    "Count",
    "HopLimit",
    "Length",
    "Node",
    "Observations",
    "Share",
    "box_around",
    "distances_to",
    "in_rings",
    "uniform_in_box",
    "uniform_in_disc",
    *_CLASSES,
]

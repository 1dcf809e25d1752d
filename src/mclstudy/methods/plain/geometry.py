"""Discs, rings and boxes. Points have shape (count, 2), and a ring is a row (x, y, inner radius, outer radius)."""

from typing import NamedTuple

import numpy as np


class Box(NamedTuple):
    """A rectangle by its corners of least and of greatest coordinates. They are (2,), or (count, 2) for many boxes."""

    low: np.ndarray
    high: np.ndarray


def uniform_in_disc(count: int, radius: float, rng: np.random.Generator) -> np.ndarray:
    """Uniform points of a disc around the origin, of shape (count, 2)."""
    # Half of a disc's area lies beyond 0.71 of its radius, which is why the root is taken.
    length, angle = radius * np.sqrt(rng.random(count)), rng.uniform(0, 2 * np.pi, count)
    return np.array([length * np.cos(angle), length * np.sin(angle)]).T


def uniform_in_box(count: int, box: Box, rng: np.random.Generator) -> np.ndarray:
    """Uniform points of a box, or one point in each of `count` boxes, of shape (count, 2)."""
    return box.low + (box.high - box.low) * rng.random((count, 2))


def distances_to(points: np.ndarray, centres: np.ndarray) -> np.ndarray:
    """The distance from each point to each centre, of shape (points, centres)."""
    dx, dy = points[:, :1] - centres[:, 0], points[:, 1:] - centres[:, 1]
    return np.sqrt(dx * dx + dy * dy)


def in_rings(points: np.ndarray, rings: np.ndarray, field: np.ndarray) -> np.ndarray:
    """Whether each point lies in every ring and in the field, of shape (points,)."""
    distance = distances_to(points, rings[:, :2])
    in_field = ((points >= 0) & (points <= field)).all(axis=1)
    return np.asarray(in_field & ((distance >= rings[:, 2]) & (distance <= rings[:, 3])).all(axis=1))


def box_around(rings: np.ndarray, field: np.ndarray) -> Box:
    """The part of the field that lies in the square around every ring. If there is none, `low` exceeds `high`."""
    centres, radii = rings[:, :2], rings[:, 3:]
    low, high = (centres - radii).max(axis=0, initial=0), (centres + radii).min(axis=0, initial=np.inf)
    return Box(low, np.minimum(high, field))

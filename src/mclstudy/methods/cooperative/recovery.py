"""Noticing that a node is lost, and seeding particles where it may be."""

from typing import Any

import numpy as np

from mclstudy.compiled import inlined, kernel
from mclstudy.methods.cooperative.cloud import take_bits
from mclstudy.methods.cooperative.connectivity import separation
from mclstudy.methods.cooperative.motion import four_uniforms
from mclstudy.methods.cooperative.readings import Signal, surprise
from mclstudy.methods.cooperative.state import EAST, NORTH, SPEED, UNHEARD, X, Y
from mclstudy.methods.particles import Scene
from mclstudy.methods.random import cos_sin, f32, random_bits

Box = tuple[f32, f32, f32, f32]


@kernel
def update_doubt(
    scene: Scene, signal: Signal, step: int, node: int, private: Any, summaries: np.ndarray, contacts: np.ndarray, k: np.ndarray
) -> None:
    """Check each observation against the prediction, and keep a running share of those that contradict it."""
    own, reach = summaries[node], scene.radio_range + f32(2) * private.edge
    checked = failed = f32(0)
    sds = k[12]
    for entry in range(scene.flood.start[step, node], scene.flood.start[step, node + 1]):
        distance, variance = separation(own, summaries[scene.flood.anchor[entry]])
        if scene.flood.hops[entry] > 1 and distance > f32(scene.flood.hops[entry]) * reach + sds * np.sqrt(variance):
            checked, failed = checked + k[13], failed + k[13]
    for contact in contacts:
        other = summaries[contact.peer]
        if contact.kind != UNHEARD and other.known:
            distance, variance = separation(own, other)
            wrong = distance > reach + sds * np.sqrt(variance) or surprise(signal, contact, own, other, variance + private.smear) > 9
            weight = k[13] if contact.peer < scene.anchors and wrong and len(signal.ranges) == 0 and len(signal.losses) == 0 else f32(1)
            checked, failed = checked + weight, failed + weight * f32(wrong)
    private.doubt = (f32(8) * private.doubt + failed) / (f32(8) + checked)


@inlined
def cut(box: Box, other: Any, reach: f32) -> Box:
    """The box cut by the square in which a summary may be heard; the box itself if they do not meet."""
    half_x, half_y = reach + f32(3) * np.sqrt(other.xx), reach + f32(3) * np.sqrt(other.yy)
    x0, x1 = max(box[0], other.x - half_x), min(box[1], other.x + half_x)
    y0, y1 = max(box[2], other.y - half_y), min(box[3], other.y + half_y)
    return (x0, x1, y0, y1) if x0 < x1 and y0 < y1 else box


@kernel
def seed_box(scene: Scene, step: int, node: int, edge: f32, summaries: np.ndarray, contacts: np.ndarray) -> Box:
    """The anchor box, cut further by the neighbours that agree with it."""
    box, reach = (f32(0), scene.width, f32(0), scene.height), scene.radio_range + f32(2) * edge
    for entry in range(scene.flood.start[step, node], scene.flood.start[step, node + 1]):
        box = cut(box, summaries[scene.flood.anchor[entry]], f32(scene.flood.hops[entry]) * reach)
    for contact in contacts:
        if contact.kind != UNHEARD and summaries[contact.peer].known:
            box = cut(box, summaries[contact.peer], reach)
    return box


@kernel
def seed(cloud: np.ndarray, every: int, box: Box, max_speed: f32, tally: Any) -> None:
    """Replace every so many particles by uniform draws from a box, with any heading and speed."""
    counter = take_bits(tally, cloud.shape[1])
    for i in range(0, cloud.shape[1], every):
        u, v, heading, speed = four_uniforms(random_bits(counter, i))
        cloud[X, i], cloud[Y, i] = box[0] + u * (box[1] - box[0]), box[2] + v * (box[3] - box[2])
        cloud[EAST, i], cloud[NORTH, i] = cos_sin((heading - f32(0.5)) * f32(2 * np.pi))
        cloud[SPEED, i] = speed * max_speed

"""The transition: a particle has a heading, a speed, and a habit that says how both change."""

from typing import Any

import numpy as np

from mclstudy.compiled import inlined, kernel
from mclstudy.methods.cooperative.arithmetic import clamp
from mclstudy.methods.cooperative.cloud import take_bits
from mclstudy.methods.cooperative.state import EAST, HABIT, NORTH, SPEED, X, Y
from mclstudy.methods.random import cos_sin, f32, random_bits, uniform_pair

HABITS = ("straight", "winding", "erratic", "cruising", "strolling")
_PI = f32(np.pi)


@inlined
def by_habit(habit: f32, straight: float, winding: float, erratic: float, cruising: float, strolling: float) -> f32:
    """One of five values. Comparisons vectorise better than a look-up in a table."""
    value = f32(straight) if habit < f32(1) else f32(winding)
    value = value if habit < f32(2) else f32(erratic)
    value = value if habit < f32(3) else f32(cruising)
    return value if habit < f32(4) else f32(strolling)


@inlined
def four_uniforms(bits: np.uint64) -> tuple[f32, f32, f32, f32]:
    """Four independent numbers in [0, 1), of 16 bits each."""
    low, high, mask, scale = np.uint32(bits & np.uint64(2**32 - 1)), np.uint32(bits >> np.uint64(32)), 65535, 2.0**-16
    return (
        f32(np.int32(low & mask)) * f32(scale),
        f32(np.int32(low >> 16)) * f32(scale),
        f32(np.int32(high & mask)) * f32(scale),
        f32(np.int32(high >> 16)) * f32(scale),
    )


@inlined
def centred(uniform: f32) -> f32:
    """A uniform number of [0, 1), moved to mean 0 and variance 1."""
    return (uniform - f32(0.5)) * f32(12**0.5)


@inlined
def comb(tally: Any) -> tuple[np.int32, np.int32]:
    """A random start and stride for `spread`."""
    start, stride = uniform_pair(random_bits(take_bits(tally, 1), 0))
    return np.int32(start * f32(2**16)), np.int32((f32(0.35) + f32(0.1) * stride) * f32(2**16)) | np.int32(1)


@inlined
def spread(start: np.int32, stride: np.int32, i: int) -> f32:
    """A uniform number of [0, 1) that lies far from those for i - 1 and i + 1, which are often siblings."""
    return f32(np.int32((np.int64(start) + np.int64(stride) * (i & 65535)) & 65535)) * f32(2.0**-16)


@kernel
def change_habits(cloud: np.ndarray, shares: np.ndarray, chance: f32, tally: Any) -> None:
    """With some chance, each particle draws its habit anew from the node's shares."""
    habits, counter = cloud[HABIT], take_bits(tally, cloud.shape[1])
    first = shares[0]
    second = first + shares[1]
    third = second + shares[2]
    fourth = third + shares[3]
    for i in range(len(habits)):
        whether, which = uniform_pair(random_bits(counter, i))
        drawn = f32(which >= first) + f32(which >= second) + f32(which >= third) + f32(which >= fourth)
        habits[i] = drawn if whether < chance else habits[i]


@kernel
def steer(cloud: np.ndarray, width: f32, height: f32, max_speed: f32, tally: Any, k: np.ndarray) -> None:
    """Let headings and speeds drift, and now and then draw them anew."""
    xs, ys, easts, norths, speeds, habits = cloud[X], cloud[Y], cloud[EAST], cloud[NORTH], cloud[SPEED], cloud[HABIT]
    counter = take_bits(tally, len(habits))
    k0, k1, k2, k3, k4, k5, k6, k7, k8, k24, k25, k26 = k[0], k[1], k[2], k[3], k[4], k[5], k[6], k[7], k[8], k[24], k[25], k[26]
    start, stride = comb(tally)
    k29, k30 = k[29], k[30]
    for i in range(len(habits)):
        turn, whether, surge, new_speed = four_uniforms(random_bits(counter, i))
        surge = spread(start, stride, i) if k29 else surge
        habit = habits[i]
        drifted = speeds[i] * (f32(1) + by_habit(habit, 0, 0, 0, k25, k26) * centred(surge)) + by_habit(habit, 0, 0, 0, k6, k7) * max_speed * centred(surge)
        redrawn = new_speed < by_habit(habit, 1, 1, 1, 0.02, 0.05)
        speeds[i] = surge * max_speed if redrawn else clamp(drifted, f32(0), max_speed)

    counter = take_bits(tally, len(habits))
    start, stride = comb(tally)
    for i in range(len(habits)):
        turn, whether, u, v = four_uniforms(random_bits(counter, i))
        whether = spread(start, stride, i) if k30 else whether
        habit, east, north = habits[i], easts[i], norths[i]
        angle = by_habit(habit, k0, k1, 0, k2, k3) * centred(turn)
        cosine, sine = cos_sin((f32(2) * turn - f32(1)) * _PI if whether < by_habit(habit, 0, k5, 1, k5, k8) else angle)
        room_x, room_y = width - xs[i] if east > f32(0) else xs[i], height - ys[i] if north > f32(0) else ys[i]
        nearness = max(abs(east) * room_y, abs(north) * room_x)
        arrived = (habit == f32(0)) & ((whether - k4) * room_x * room_y < k24 * speeds[i] * nearness)
        east, north = east * cosine - north * sine, east * sine + north * cosine
        east, north = (u * width - xs[i], v * height - ys[i]) if arrived else (east, north)
        scale = f32(1) / np.sqrt(east * east + north * north + f32(1e-30))
        easts[i], norths[i] = east * scale, north * scale


@kernel
def move(places: np.ndarray, headings: np.ndarray, speeds: np.ndarray, side: f32, jitter: f32, tally: Any) -> None:
    """Take one step along one axis, and turn back at the field's edge as light does at a mirror."""
    counter = take_bits(tally, len(places))
    for i in range(len(places)):
        place = places[i] + speeds[i] * headings[i] + jitter * centred(uniform_pair(random_bits(counter, i))[0])
        inside = clamp(place, f32(0), side)
        headings[i] = headings[i] if place == inside else -headings[i]
        places[i] = clamp(inside + inside - place, f32(0), side)


@kernel
def mean_square(values: np.ndarray) -> f32:
    """The mean square of every eighth value: enough for a scale."""
    total = 0.0
    for value in values[::8]:
        total += np.float64(value * value)
    return f32(total / len(values[::8]))


@kernel
def learn_habits(cloud: np.ndarray, shares: np.ndarray, rate: f32, least: f32) -> None:
    """Move the node's shares towards those among its resampled particles. No habit dies out."""
    habits = cloud[HABIT]
    for habit in range(len(shares)):
        count, wanted = 0, f32(habit)
        for i in range(len(habits)):
            count += habits[i] == wanted
        found = least + (f32(1) - f32(len(shares)) * least) * f32(count) / f32(len(habits))
        shares[habit] += rate * (found - shares[habit])

"""The transition: a particle has a heading, a speed, and a habit that says how both change."""

from typing import Any

import numpy as np

from mclstudy.compiled import inlined, kernel
from mclstudy.methods.cooperative.arithmetic import clamp
from mclstudy.methods.cooperative.cloud import take_bits
from mclstudy.methods.cooperative.state import HABIT, HEADING, SPEED, X, Y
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
def steer(cloud: np.ndarray, max_speed: f32, tally: Any, k: np.ndarray) -> None:
    """Let headings and speeds drift, and now and then draw them anew."""
    headings, speeds, habits = cloud[HEADING], cloud[SPEED], cloud[HABIT]
    counter = take_bits(tally, len(habits))
    k0, k1, k2, k3, k4, k5, k6, k7, k8 = k[0], k[1], k[2], k[3], k[4], k[5], k[6], k[7], k[8]
    for i in range(len(habits)):
        turn, new_heading, surge, new_speed = four_uniforms(random_bits(counter, i))
        habit = habits[i]
        drifted = headings[i] + by_habit(habit, k0, k1, 0, k2, k3) * centred(turn)
        drifted -= f32(2) * _PI * (f32(drifted > _PI) - f32(drifted < -_PI))
        redrawn = new_heading < by_habit(habit, k4, k5, 1, k5, k8)
        headings[i] = (f32(2) * turn - f32(1)) * _PI if redrawn else drifted

        drifted = speeds[i] + by_habit(habit, 0, 0, 0, k6, k7) * max_speed * centred(surge)
        redrawn = new_speed < by_habit(habit, 1, 1, 1, 0.02, 0.05)
        speeds[i] = surge * max_speed if redrawn else clamp(drifted, f32(0), max_speed)


@kernel
def move(cloud: np.ndarray, width: f32, height: f32, jitter: f32, tally: Any) -> None:
    """Take one step along the heading, and turn back at the field's edge as light does at a mirror."""
    xs, ys, headings, speeds = cloud[X], cloud[Y], cloud[HEADING], cloud[SPEED]
    counter = take_bits(tally, len(xs))
    for i in range(len(xs)):
        u, v = uniform_pair(random_bits(counter, i))
        heading = headings[i]
        cosine, sine = cos_sin(heading)
        x = xs[i] + speeds[i] * cosine + jitter * centred(u)
        y = ys[i] + speeds[i] * sine + jitter * centred(v)
        inside_x, inside_y = clamp(x, f32(0), width), clamp(y, f32(0), height)
        heading = heading if x == inside_x else (_PI if heading > f32(0) else -_PI) - heading
        headings[i] = heading if y == inside_y else -heading
        xs[i] = clamp(inside_x + inside_x - x, f32(0), width)
        ys[i] = clamp(inside_y + inside_y - y, f32(0), height)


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

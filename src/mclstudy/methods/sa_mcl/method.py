"""SA_MCL (Ye, Shen, Cao and Bai). Numbers in parentheses are the paper's equations."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, ClassVar, Literal, NamedTuple

import numpy as np

from mclstudy.methods.kernels.particles import (
    Filter,
    HopLimit,
    ParticleMethod,
    Rounds,
    Scene,
    begin,
    finish,
    has_belief,
    heard_entries,
)
from mclstudy.methods.kernels.random import f32, uniform_pair
from mclstudy.methods.kernels.sampler import (
    BATCH,
    Sampler,
    keep_marked,
    keep_passing,
    mark_passing,
    move_within_box,
    move_within_disc,
    next_bits,
    require_ring,
    take_parents,
    wants_more,
)
from mclstudy.observations import Estimates, Observations, Status
from mclstudy.support.compiled import inlined, kernel
from mclstudy.support.errors import InputError
from mclstudy.support.settings import Between

S1, S2, S3 = 1, 2, 3
_RESTARTED = int(Status.RESTARTED)


@dataclass(frozen=True, kw_only=True)
class SaMcl(ParticleMethod):
    """MCL that first samples ahead of the node, along an interpolated heading, and widens the area if it must."""

    history: Annotated[int, Between(2, 10)] = 3  # K
    hops: HopLimit = 2
    use_s1: bool = True
    use_s2: bool = True
    use_s3: bool = True

    # The estimates to interpolate: the K before the newest (1), the newest K, or all K + 1 (Algorithm 1).
    window: Literal["older", "newest", "both"] = "newest"
    mend_heading: bool = True  # the arctangent in (11) keeps its quadrant
    cap_speed: bool = False  # the speed in (10) is at most the top speed
    origin: Literal["sample", "estimate"] = "sample"  # the old position that S1 and S2 start from
    tries: Rounds = 1  # rounds in an area before it widens
    repeat: Literal["widest", "all"] = "widest"  # the areas tried again while the set is short
    choose: Literal["first", "random"] = "random"  # who stays when a round overfills the set
    leavers: bool = True  # an anchor that fell silent still gives a ring
    forget: bool = False  # our addition: the recovery rule's restart also empties the history
    anchor_box: bool = False  # our addition: each area becomes a square that is cut by the anchor box, as in MCB

    presets: ClassVar[dict[str, dict[str, object]]] = {
        "printed": {
            "window": "older",
            "mend_heading": False,
            "cap_speed": False,
            "origin": "sample",
            "tries": 1,
            "repeat": "widest",
            "choose": "first",
            "leavers": False,
            "forget": False,
        }
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.use_s1 or self.use_s2 or self.use_s3):
            raise InputError("SA_MCL needs an area to sample in: set use_s1, use_s2 or use_s3 to true.")

    def hop_limit(self, observations: Observations) -> int:
        return self.hops

    def velocity_weights(self) -> np.ndarray:
        """The weights, oldest first and ending at step t - 1, whose sum over the estimates is the velocity."""
        times = range(-self.history + (self.window == "newest"), 1)
        used = times[:-1] if self.window == "older" else times
        # The slope is linear in the values, so an estimate's weight is the slope with 1 there and 0 elsewhere.
        return np.array([newton_slope(used, [int(time == one) for time in used], 0) for one in times])

    def rules(self) -> "Rules":
        """The fields as the kernel takes them."""
        used = {S1: self.use_s1, S2: self.use_s2, S3: self.use_s3}
        areas = np.repeat([area for area in used if used[area]], self.tries)
        rounds = np.arange(self.patience)
        return Rules(
            weights=np.asarray(self.velocity_weights(), np.float64),
            areas=areas[rounds % len(areas) if self.repeat == "all" else np.minimum(rounds, len(areas) - 1)],
            mend_heading=self.mend_heading,
            cap_speed=self.cap_speed,
            from_estimate=self.origin == "estimate",
            choose_at_random=self.choose == "random",
            leavers=self.leavers,
            forget=self.forget,
            anchor_box=self.anchor_box,
        )

    def advance(self, observations: Observations, particles: Filter, estimates: Estimates) -> Iterator[None]:
        rules, passed = self.rules(), np.zeros(S3 + 1, np.int64)
        for step in range(observations.steps):
            sa_mcl_step(particles, rules, passed, step)
            yield
        for area in (S1, S2, S3):
            estimates.counters[f"share_s{area}"] = float(passed[area] / max(passed.sum(), 1))


class Rules(NamedTuple):
    """The fields of `SaMcl`, as its kernel takes them."""

    weights: np.ndarray  # of the latest estimates, in the velocity
    areas: np.ndarray  # (patience,): the area of each round
    mend_heading: bool
    cap_speed: bool
    from_estimate: bool
    choose_at_random: bool
    leavers: bool
    forget: bool
    anchor_box: bool


def newton_slope(times: Sequence[int], values: Sequence[int], at: int) -> float:
    """(4), (6), (7): the derivative of Newton's polynomial through the points, in exact arithmetic."""
    differences = [Fraction(value) for value in values]
    slope, product, product_slope = Fraction(0), 1, 0
    for order, time in enumerate(times):
        slope += differences[0] * product_slope
        product, product_slope = product * (at - time), product_slope * (at - time) + product
        differences = [
            (differences[i + 1] - differences[i]) / (times[i + order + 1] - times[i])
            for i in range(len(differences) - 1)
        ]
    return float(slope)


@kernel
def sa_mcl_step(particles: Filter, rules: Rules, passed: np.ndarray, step: int) -> None:
    """Algorithm 1, for every node. `passed` counts the survivors from each area."""
    scene, beliefs, sampler = particles.scene, particles.beliefs, particles.sampler
    for node in range(len(beliefs.samples)):
        if begin(particles, step, node):
            if rules.leavers:
                require_leavers(sampler, scene, step, node)
            past = beliefs.position[max(step - len(rules.weights), 0) : step, node]
            if has_history(particles, rules, step, node):
                speed, east, north = motion(past, rules, scene.max_speed)
                for area in rules.areas:
                    disc = area_disc(area, speed, east, north, scene.max_speed)
                    passed[area] += sample_round(sampler, rules, disc, past[-1], area)
                    if not wants_more(sampler, particles.patience):
                        break
            while wants_more(sampler, particles.patience):  # with too short a history, this is MCL
                take_parents(sampler)
                move_within_area(sampler, rules, scene.max_speed)
                keep_passing(sampler)
        finish(particles, step, node)


@inlined
def has_history(particles: Filter, rules: Rules, step: int, node: int) -> bool:
    """Whether a node has all the estimates that the velocity needs."""
    oldest = step - len(rules.weights)
    if not has_belief(particles.beliefs, oldest, node):
        return False
    if rules.forget:
        for later in range(oldest + 1, step):
            if particles.beliefs.status[later, node] == _RESTARTED:
                return False
    return True


@inlined
def motion(past: np.ndarray, rules: Rules, max_speed: f32) -> tuple[f32, f32, f32]:
    """(7) to (11): the speed, and the cosine and sine of the heading. A node at rest faces east."""
    x = y = 0.0
    for i in range(len(past)):
        x += rules.weights[i] * (past[i, 0] - past[-1, 0])
        y += rules.weights[i] * (past[i, 1] - past[-1, 1])
    if x < 0 and not rules.mend_heading:
        x, y = -x, -y
    speed = np.sqrt(x * x + y * y)
    if speed == 0:
        return f32(0), f32(1), f32(0)
    return min(f32(speed), max_speed) if rules.cap_speed else f32(speed), f32(x / speed), f32(y / speed)


@inlined
def area_disc(area: int, speed: f32, east: f32, north: f32, max_speed: f32) -> tuple[f32, f32, f32]:
    """(12) to (14): an area's centre, seen from the old position, and its radius."""
    if area == S3:
        return f32(0), f32(0), max_speed
    radius = f32(0.5) * (speed if area == S1 else max_speed)
    return radius * east, radius * north, radius


@inlined
def move_within_area(sampler: Sampler, rules: Rules, radius: f32) -> None:
    """Move each candidate to a uniform point of the area around it."""
    if rules.anchor_box:
        move_within_box(sampler, radius)
    else:
        move_within_disc(sampler, radius)


@inlined
def sample_round(sampler: Sampler, rules: Rules, disc: tuple[f32, f32, f32], estimate: np.ndarray, area: int) -> int:
    """Draw a set's worth of candidates in a disc, and filter them (15). Return how many survived."""
    state, (ahead_x, ahead_y, radius) = sampler.state, disc
    seen = before = state.kept
    for first in range(0, state.samples, BATCH):
        take_parents(sampler)
        if rules.from_estimate and area != S3:
            state.x[:], state.y[:] = f32(estimate[0]), f32(estimate[1])
        for i in range(BATCH):
            state.x[i] += ahead_x
            state.y[i] += ahead_y
        move_within_area(sampler, rules, radius)
        mark_passing(sampler)
        count = min(BATCH, state.samples - first)
        if rules.choose_at_random:
            seen = keep_at_random(sampler, count, seen)
        else:
            keep_marked(sampler, count)
            if state.kept == state.samples:
                break
    return max(seen, state.kept) - before


@inlined
def keep_at_random(sampler: Sampler, count: int, seen: int) -> int:
    """Keep a uniform choice among the `seen` survivors and the marked candidates (reservoir sampling)."""
    state = sampler.state
    for i in range(count):
        if state.passes[i]:
            place = seen
            if seen >= state.samples:
                place = int(uniform_pair(next_bits(sampler))[0] * np.float64(seen + 1))
            if place < state.samples:
                sampler.kept[0, place], sampler.kept[1, place] = state.x[i], state.y[i]
            seen += 1
    state.kept, state.drawn = min(seen, state.samples), state.drawn + count
    return seen


@inlined
def require_leavers(sampler: Sampler, scene: Scene, step: int, node: int) -> None:
    """Section 3.4: a leaver is between r and 2r away. If no neighbour relays it, take its last known place."""
    (old_first, old_end), (first, end) = heard_entries(scene, step - 1, node), heard_entries(scene, step, node)
    for old in range(old_first, old_end):
        anchor, silent = scene.flood.anchor[old], scene.flood.hops[old] == 1
        for entry in range(first, end):
            silent &= scene.flood.anchor[entry] != anchor
        if silent:
            at = scene.anchor_positions[step - 1, anchor]
            require_ring(sampler, at[0], at[1], scene.radio_range, f32(2) * scene.radio_range)

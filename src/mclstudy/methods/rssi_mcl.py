"""RSSI-MCL (Kong and Sun). Numbers in parentheses are the paper's equations."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal, NamedTuple

import numpy as np

from mclstudy.compiled import inlined, kernel
from mclstudy.errors import InputError
from mclstudy.methods.mcl_ranging import MeasuredRings, RingWidth, finish_measured, measured_rings, require_measured
from mclstudy.methods.particles import (
    Beliefs,
    Filter,
    HopLimit,
    ParticleMethod,
    Scene,
    begin,
    has_belief,
    heard_entries,
    link_entries,
)
from mclstudy.methods.random import f32
from mclstudy.methods.sampler import (
    Sampler,
    allow_box,
    box_is_empty,
    cut_box,
    draw_from_box,
    keep_passing,
    move_within_box,
    require_ring,
    take_parents,
    wants_more,
)
from mclstudy.observations import Estimates, Observations
from mclstudy.settings import Between, Positive

__all__ = ["RssiMcl"]

ALL_ESTIMATES = 1000  # through more points than this, the weights of (7) overflow double precision
MOST_HOPS = 8


@dataclass(frozen=True, kw_only=True)
class RssiMcl(ParticleMethod):
    """MCL with a wider flood, a box from measured distances, and an estimate that leans along the heading."""

    anchors_wanted: Positive = 12.0  # the flood is wide enough for so many anchors to lie within its reach
    hops: HopLimit | None = None  # a fixed hop limit instead
    # Half the side of a square in (8): the mean measured distance times the hop limit, or times the anchor's hops.
    box: Literal["limit", "hops", "unmeasured"] = "limit"
    mean_over: Literal["anchors", "links"] = "anchors"  # the readings in that mean
    around: Literal["estimate", "sample", "nothing"] = "sample"  # the last position in (9)
    use_filter: bool = True  # (10)
    ring: RingWidth | None = 2.0  # a 1-hop anchor's ring about its measured distance in (10), in sds either side

    use_quadrants: bool = True  # (12), or else the plain mean (11)
    history: Annotated[int, Between(2, ALL_ESTIMATES)] = 2  # the estimates that (7) passes through
    heading: Literal["chord", "tangent"] = "chord"  # from the prediction for t to that for t + 1, or its velocity
    weights: str = "4/3/2/1"  # w1 to w4, in proportion
    first_quadrant: Literal["left", "ahead"] = "left"  # it starts at the heading, or is centred on it
    empty_quadrant: Literal["skip", "centre"] = "skip"  # it has no weight, or stands at the box's centre

    presets: ClassVar[dict[str, dict[str, object]]] = {
        "printed": {
            "anchors_wanted": 3.0,
            "box": "limit",
            "mean_over": "anchors",
            "around": "estimate",
            "ring": None,
            "history": ALL_ESTIMATES,
            "heading": "chord",
            "weights": "4/3/2/1",
            "first_quadrant": "left",
            "empty_quadrant": "skip",
        },
        "plain": {"hops": 2, "box": "unmeasured", "around": "sample", "ring": None, "use_quadrants": False},
    }

    def __post_init__(self) -> None:
        super().__post_init__()
        self.quadrants()

    @property
    def needs_distances(self) -> bool:
        return True

    def hop_limit(self, observations: Observations) -> int:
        density = observations.density(observations.anchors)
        enough = (hops for hops in range(2, MOST_HOPS) if hops**2 * density >= self.anchors_wanted)
        return self.hops or next(enough, MOST_HOPS)

    def quadrants(self) -> "Quadrants":
        """The reading of (12), with weights that sum to 1."""
        try:
            weights = [float(weight) for weight in self.weights.split("/")]
        except ValueError:
            weights = []
        if len(weights) != 4 or not 1e9 >= weights[0] >= weights[1] >= weights[2] >= weights[3] >= 1e-9:
            raise InputError(
                f"weights must be four positive numbers, the largest first, such as 4/3/2/1, not {self.weights!r}."
            )
        shares = np.array(weights) / math.fsum(weights)
        return Quadrants(shares, self.first_quadrant == "ahead", self.empty_quadrant == "centre", np.zeros((4, 3)))

    def rules(self, observations: Observations) -> "Rules":
        """The fields as the kernel takes them."""
        longest = min(self.history, observations.steps)
        headings = np.zeros((longest + 1, longest))
        for count in range(2, longest + 1):
            weights = heading_weights(count, self.heading)
            headings[count, :count] = weights / np.abs(weights).max()  # only the direction is used
        return Rules(
            distances=observations.distances,
            rings=measured_rings(observations, self.ring or 0),
            use_rings=self.use_filter and self.ring is not None,
            use_filter=self.use_filter,
            measured_box=self.box != "unmeasured",
            least_hops=self.hop_limit(observations) if self.box == "limit" else 1,
            mean_below=observations.anchors if self.mean_over == "anchors" else observations.nodes,
            around_estimate=self.around == "estimate",
            around_sample=self.around == "sample",
            use_quadrants=self.use_quadrants,
            headings=headings,
            quadrants=self.quadrants(),
        )

    def advance(self, observations: Observations, particles: Filter, estimates: Estimates) -> Iterator[None]:
        rules = self.rules(observations)
        for step in range(observations.steps):
            rssi_mcl_step(particles, rules, step)
            yield


class Quadrants(NamedTuple):
    """How (12) is read."""

    weights: np.ndarray  # (4,)
    ahead: bool
    empty_at_centre: bool
    sums: np.ndarray  # (4, 3), working memory: each quadrant's sum of x, sum of y and count


class Rules(NamedTuple):
    """The fields of `RssiMcl` and the measurements, as its kernel takes them."""

    distances: np.ndarray  # (links,): (6)
    rings: MeasuredRings
    use_rings: bool
    use_filter: bool
    measured_box: bool
    least_hops: int  # an anchor's square is that of at least so many hops
    mean_below: int  # the mean distance is over the peers numbered below this
    around_estimate: bool
    around_sample: bool
    use_quadrants: bool
    headings: np.ndarray  # row n: the weights of the last n estimates in the heading, newest first
    quadrants: Quadrants


def lagrange_weights(count: int) -> np.ndarray:
    """(7): the weights of the last `count` estimates, newest first, in the position predicted for this step."""
    lag = np.arange(1, count + 1)
    return -np.cumprod((lag - count - 1) / lag)


def heading_weights(count: int, heading: str) -> np.ndarray:
    """Their weights in the predicted move from this step to the next (`chord`), or in the predicted velocity."""
    lag = np.arange(1, count + 1)
    change = (count + 1) * lag / (lag + 1) - 1 if heading == "chord" else math.fsum(1 / lag) - 1 / lag
    return lagrange_weights(count) * change


@kernel
def rssi_mcl_step(particles: Filter, rules: Rules, step: int) -> None:
    """Build the box, draw from it until the set is full, and weigh the quadrants, for every node."""
    scene, beliefs, sampler, state = particles.scene, particles.beliefs, particles.sampler, particles.sampler.state
    for node in range(len(beliefs.samples)):
        tracking = begin(particles, step, node)
        require_observed(sampler, scene, rules, step, node)
        anchor_box = state.x0, state.x1, state.y0, state.y1
        if tracking and rules.around_estimate:  # (9)
            last = beliefs.position[step - 1, node]
            cut_box(sampler, f32(last[0]), f32(last[1]), scene.max_speed)
        while tracking and not box_is_empty(sampler) and wants_more(sampler, particles.patience):
            if rules.around_sample or not (rules.around_estimate or state.rings):
                take_parents(sampler)
                move_within_box(sampler, scene.max_speed)
            else:
                draw_from_box(sampler)
            keep_passing(sampler)
        one_box = rules.around_estimate and state.kept > 0
        if state.kept == 0:
            state.x0, state.x1, state.y0, state.y1 = anchor_box
        finish_measured(particles, step, node)

        if rules.use_quadrants:
            heading, samples = predicted_heading(beliefs, rules.headings, step, node), beliefs.samples[node]
            if heading[0] != 0 or heading[1] != 0:  # with none, the plain mean (11) stands
                centre = box_centre(sampler) if one_box else extent_centre(samples)
                move_estimate(beliefs, step, node, quadrant_mean(samples, centre, heading, rules.quadrants))


@inlined
def require_observed(sampler: Sampler, scene: Scene, rules: Rules, step: int, node: int) -> None:
    """Add the box (8) and the measured rings to the hop rings (10) that `begin` has set."""
    first, end = heard_entries(scene, step, node)
    if first < end and not rules.use_filter:
        allow_box(sampler, f32(0), scene.width, f32(0), scene.height)
        require_ring(sampler, f32(0), f32(0), f32(0), f32(np.inf))  # all pass, yet the step counts as a fix
    hop_length = mean_distance(scene, rules, step, node) if rules.measured_box else scene.radio_range
    for entry in range(first, end):
        anchor = scene.anchor_positions[step, scene.flood.anchor[entry]]
        cut_box(sampler, anchor[0], anchor[1], f32(max(scene.flood.hops[entry], rules.least_hops)) * hop_length)
    if rules.use_rings:
        require_measured(sampler, scene, rules.rings, step, node)


@inlined
def mean_distance(scene: Scene, rules: Rules, step: int, node: int) -> f32:
    """The r of (8): the mean of the distances that the node measured, or the radio range if there is none."""
    (first, end), total, count = link_entries(scene, step, node), f32(0), 0
    for link in range(first, end):
        if scene.links.peer[link] < rules.mean_below and not np.isnan(rules.distances[link]):
            total, count = total + rules.distances[link], count + 1
    return total / f32(count) if count else scene.radio_range


@inlined
def predicted_heading(beliefs: Beliefs, headings: np.ndarray, step: int, node: int) -> tuple[float, float]:
    """A vector along the polynomial (7) through the node's latest estimates; zero if it has fewer than two."""
    count, x, y = min(step, len(headings) - 1), 0.0, 0.0
    while count and not has_belief(beliefs, step - count, node):
        count -= 1
    for lag in range(1, count):  # the weights sum to zero, so the newest estimate can serve as the origin
        newest, older = beliefs.position[step - 1, node], beliefs.position[step - 1 - lag, node]
        x += headings[count, lag] * (older[0] - newest[0])
        y += headings[count, lag] * (older[1] - newest[1])
    return x, y


@inlined
def box_centre(sampler: Sampler) -> tuple[f32, f32]:
    """The centre of the box that was drawn from."""
    state = sampler.state
    return f32(0.5) * (state.x0 + state.x1), f32(0.5) * (state.y0 + state.y1)


@inlined
def extent_centre(samples: np.ndarray) -> tuple[f32, f32]:
    """The centre of the least box that holds the samples, for a set that came from no single box."""
    x0, x1, y0, y1 = samples[0, 0], samples[0, 0], samples[1, 0], samples[1, 0]
    for i in range(samples.shape[1]):
        x0, x1 = min(x0, samples[0, i]), max(x1, samples[0, i])
        y0, y1 = min(y0, samples[1, i]), max(y1, samples[1, i])
    return f32(0.5) * (x0 + x1), f32(0.5) * (y0 + y1)


@inlined
def quadrant_of(x: float, y: float, heading: tuple[float, float], ahead: bool) -> int:
    """The quadrant, 0 to 3 anticlockwise, of a point seen from the centre."""
    along, across = x * heading[0] + y * heading[1], y * heading[0] - x * heading[1]
    if ahead:  # turn the axes back by 45 degrees
        along, across = along - across, along + across
    return 2 * int(across < 0) + int((along < 0) != (across < 0))


@inlined
def quadrant_mean(
    samples: np.ndarray, centre: tuple[f32, f32], heading: tuple[float, float], quadrants: Quadrants
) -> tuple[float, float]:
    """(12): the weighted sum of the four quadrants' means."""
    sums, mean_x, mean_y, total = quadrants.sums, 0.0, 0.0, 0.0
    sums[:] = 0
    for i in range(samples.shape[1]):
        x, y = np.float64(samples[0, i] - centre[0]), np.float64(samples[1, i] - centre[1])
        own = sums[quadrant_of(x, y, heading, quadrants.ahead)]
        own[0], own[1], own[2] = own[0] + x, own[1] + y, own[2] + 1
    for quadrant in range(4):
        weight, own = quadrants.weights[quadrant], sums[quadrant]
        if own[2]:
            mean_x, mean_y = mean_x + weight * own[0] / own[2], mean_y + weight * own[1] / own[2]
        if own[2] or quadrants.empty_at_centre:
            total += weight
    return np.float64(centre[0]) + mean_x / total, np.float64(centre[1]) + mean_y / total


@inlined
def move_estimate(beliefs: Beliefs, step: int, node: int, to: tuple[float, float]) -> None:
    """Replace the mean by another estimate, and take the samples' covariance about that."""
    position, covariance = beliefs.position[step, node], beliefs.covariance[step, node]
    x, y = to[0] - position[0], to[1] - position[1]
    covariance[0], covariance[1], covariance[2] = covariance[0] + x * x, covariance[1] + x * y, covariance[2] + y * y
    position[0], position[1] = to

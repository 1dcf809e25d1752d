"""TSMCL: Monte Carlo localization with a tabu search from each predicted sample (Sun, Wang and Zhang)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal, NamedTuple

import numpy as np

from mclstudy.methods.base import Size
from mclstudy.methods.kernels.particles import Filter, HopLimit, ParticleMethod, begin, finish, link_entries
from mclstudy.methods.kernels.random import f32, uniform_pair
from mclstudy.methods.kernels.sampler import (
    BATCH,
    Sampler,
    box_is_empty,
    keep_marked,
    move_within_disc,
    next_bits,
    take_parents,
    wants_more,
)
from mclstudy.methods.tsmcl.tabu import OUTPUTS, Rules, Search, require_band, tabu_search
from mclstudy.observations import Estimates, Observations, RadioModel, Status
from mclstudy.support.compiled import inlined, kernel
from mclstudy.support.settings import Between, Share

Length = Annotated[float, Between(1e-6, 100)]  # in radio ranges
_UPKEEPS = ("carry", "resample", "refill", "unweighted")
_CARRY, _RESAMPLE, _REFILL, _UNWEIGHTED = range(len(_UPKEEPS))
_LEAST_RANGED_WEIGHT = 1e-30  # restarting would not use the distances, so any slope is worth keeping
_LEAST_RANGE_SD = 1e-3  # radio ranges
_UNCALIBRATED = RadioModel(range_sd_share=0.1)  # for ranges that come with no word on their noise


class Weighting(NamedTuple):
    """What becomes of the weights, and the measurements that enter them."""

    upkeep: int  # an index of `_UPKEEPS`
    overlap_start: bool
    clip_to_field: bool
    inset: f32  # metres: how far inside the edge of an anchor's disc the weight starts to fall
    weights: np.ndarray  # (ordinary nodes, samples) float64, summing to 1 for each node
    distance: np.ndarray  # (links,) float32, or empty for a range-free weight
    distance_sd: np.ndarray


@dataclass(frozen=True, kw_only=True)
class Tsmcl(ParticleMethod):
    """Predict as MCL does, search near each sample for a heavier point, and take the weighted mean."""

    hops: HopLimit = 1  # the paper's vehicles relay nothing
    # 0 or 1, or falling off outside the discs. Our additions: falling off from the anchors themselves, or graded
    # and from measured distances as well.
    weight: Literal["binary", "graded", "peaked", "ranges"] = "graded"
    softness: Length = 0.01  # the distance over which a weight falls to 0.62
    least_weight: Share = 0.1  # a graded or peaked weight below this counts as 0
    stride: Length | None = 0.1  # the unit of N(0, 1) in (4); None is one metre
    search_steps: Annotated[int, Between(0, 1000)] = 20  # the limit that the text lacks
    walk: bool = False  # whether the search moves on to the heavier neighbour, or stays at its sample
    tabu_radius: Share = 0.0  # as a share of the neighbours' sd
    aspiration: Share = 0.5
    stop_rule: bool = True
    # Once (5) holds: the sample itself, as step 6 has it; the neighbour that met it; or the heaviest point seen
    output: Literal["start", "last", "best"] = "last"
    # Multiply weights from step to step by (7); resample; draw until the set is full, as MCL does; or ignore them
    upkeep: Literal["carry", "resample", "refill", "unweighted"] = "resample"
    overlap_start: bool = True  # start in the overlap of the discs, not all over the field
    clip_to_field: bool = True  # a graded weight can leave the estimate a little outside
    mend_mean: bool = True  # (9) and (10) divide by the number of samples once too often

    presets: ClassVar[dict[str, dict[str, object]]] = {
        "printed": {
            "weight": "binary",
            "softness": 0.01,
            "least_weight": 1e-3,
            "stride": None,
            "search_steps": 20,
            "walk": False,
            "tabu_radius": 0.0,
            "output": "start",
            "upkeep": "carry",
        },
        # Tuned for steady driving on a road
        "road": {"weight": "graded", "softness": 0.01, "least_weight": 1e-3, "stride": 0.3, "output": "best"},
        # With our additions. Tuned in an open field for a random walk and for waypoints, and on a road with distances.
        "peaked": {"weight": "peaked", "softness": 0.2, "least_weight": 1e-3, "stride": None},
        "open": {"weight": "peaked", "softness": 0.1, "least_weight": 1e-3, "stride": 0.03},
        "ranges": {
            "weight": "ranges",
            "softness": 0.003,
            "least_weight": 1e-3,
            "stride": 0.03,
            "tabu_radius": 0.5,
            "output": "best",
        },
        # Plain MCL, but a sample that fails the filter gets a search before it is thrown away.
        "tabu-alone": {
            "hops": 2,
            "weight": "binary",
            "softness": 0.01,
            "least_weight": 1e-3,
            "stride": 0.3,
            "output": "best",
            "upkeep": "refill",
        },
    }

    @property
    def needs_distances(self) -> bool:
        return self.weight == "ranges"

    def hop_limit(self, observations: Observations) -> int:
        return self.hops

    def memory(self, size: Size) -> float:
        return 2 * super().memory(size)

    def rules(self, field: tuple[float, float], radio_range: float) -> Rules:
        """The search's settings in metres."""
        return Rules(
            width=f32(field[0]),
            height=f32(field[1]),
            graded=self.weight != "binary",
            softness=f32(self.softness * radio_range),
            least_weight=f32(_LEAST_RANGED_WEIGHT if self.needs_distances else self.least_weight),
            stride=f32(1 if self.stride is None else self.stride * radio_range),
            steps=self.search_steps,
            walk=self.walk,
            tabu_radius=f32(self.tabu_radius),
            aspiration=f32(self.aspiration),
            stop_rule=self.stop_rule,
            output=OUTPUTS.index(self.output),
        )

    def advance(self, observations: Observations, particles: Filter, estimates: Estimates) -> Iterator[None]:
        most_links = int(np.diff(observations.links.start).max())
        rules = self.rules(observations.field, observations.radio_range)
        search = Search.create(rules, observations.anchors + most_links)
        weights = np.full((len(observations.ordinary_nodes), self.samples), 1 / self.samples)
        measured = _distances(observations) if self.needs_distances else np.zeros((2, 0), np.float32)
        inset = f32(observations.radio_range if self.weight == "peaked" else 0)
        upkeep = _UPKEEPS.index(self.upkeep)
        weighting = Weighting(upkeep, self.overlap_start, self.clip_to_field, inset, weights, *measured)
        for step in range(observations.steps):
            tsmcl_step(particles, search, weighting, step)
            if not self.mend_mean:
                estimates.position[step, estimates.status[step] != Status.NO_FIX] /= self.samples
            if step == observations.steps - 1:
                weighed = estimates.draws.sum(dtype=np.int64) - search.work.redraws
                estimates.counters["evaluations"] = weighed / max(np.count_nonzero(estimates.status), 1)
            yield


def _distances(observations: Observations) -> np.ndarray:
    """Each link's measured distance, and its sd under the radio model."""
    distance, model = observations.distances, observations.radio_model or _UNCALIBRATED
    sd = distance * (math.log(10) * model.shadowing / (10 * model.exponent))
    if observations.ranges is not None:
        sd = np.where(np.isnan(observations.ranges), sd, model.range_sd + model.range_sd_share * distance)
    return np.array([distance, np.maximum(sd, _LEAST_RANGE_SD * observations.radio_range)], np.float32)


@kernel
def tsmcl_step(particles: Filter, search: Search, weighting: Weighting, step: int) -> None:
    """Predict, search and weigh, for every node."""
    sampler, beliefs = particles.sampler, particles.beliefs
    for node in range(len(beliefs.samples)):
        weights, weighted = weighting.weights[node], False
        knows = begin(particles, step, node)
        if knows or not (weighting.overlap_start or sampler.state.rings == 0 or box_is_empty(sampler)):
            require_observations(search, particles, weighting, step, node)
            if weighting.upkeep == _REFILL:
                refill(particles, search)
            else:
                weighted = search_and_weigh(particles, search, weights, weighting.upkeep != _UNWEIGHTED)
        finish(particles, step, node)  # starts in the discs' overlap if no sample has any weight
        samples = beliefs.samples[node]
        if weighted:
            weighted_mean(samples, weights, beliefs.position[step, node], beliefs.covariance[step, node])
            if weighting.clip_to_field:
                keep_in_field(beliefs.position[step, node], search.rules)
            if weighting.upkeep == _RESAMPLE:
                resample(sampler, weights, samples)
        if not weighted or weighting.upkeep != _CARRY:
            weights[:] = 1 / len(weights)


@inlined
def require_observations(search: Search, particles: Filter, weighting: Weighting, step: int, node: int) -> None:
    """Give the search the anchors' rings, and any distances measured to anchors."""
    scene, sampler = particles.scene, particles.sampler
    search.work.bands = 0
    for ring in sampler.rings[: sampler.state.rings]:
        inner, outer = np.sqrt(ring[2]), np.sqrt(ring[3]) - weighting.inset * f32(ring[2] == 0)
        require_band(search, ring[0], ring[1], inner, outer, search.rules.softness)
    if len(weighting.distance):
        first, end = link_entries(scene, step, node)
        for link in range(first, end):
            peer, distance = scene.links.peer[link], weighting.distance[link]
            if peer < scene.anchors and not np.isnan(distance):
                anchor = scene.anchor_positions[step, peer]
                require_band(search, anchor[0], anchor[1], distance, distance, weighting.distance_sd[link])


@inlined
def search_and_weigh(particles: Filter, search: Search, weights: np.ndarray, weighted: bool) -> bool:
    """Move each sample once by (3), search from it, and weigh it by (7) and (8). Return whether any has weight."""
    sampler, batch, total = particles.sampler, particles.sampler.state, 0.0
    batch.next_parent = 0  # each sample keeps its place, and so its weight
    for first in range(0, len(weights), BATCH):
        count = min(BATCH, len(weights) - first)
        take_parents(sampler)
        move_within_disc(sampler, particles.scene.max_speed)
        tabu_search(search, sampler, count)
        xs, ys, own = sampler.kept[0, first:], sampler.kept[1, first:], weights[first:]
        for i in range(count):
            likelihood = search.work.sample_weight[i]
            xs[i], ys[i] = batch.x[i], batch.y[i]
            own[i] *= (likelihood if weighted else f32(1)) * (likelihood > search.rules.least_weight)
            total += own[i]
    batch.drawn += len(weights)
    if total < 1e-300:
        return False
    batch.kept, scale = len(weights), 1 / total
    for i in range(len(weights)):
        weights[i] *= scale
    return True


@inlined
def refill(particles: Filter, search: Search) -> None:
    """MCL's loop with the search put in: keep each output with its weight as the chance, until the set is full."""
    sampler, batch = particles.sampler, particles.sampler.state
    while wants_more(sampler, particles.patience):
        take_parents(sampler)
        move_within_disc(sampler, particles.scene.max_speed)
        tabu_search(search, sampler, BATCH)
        for i in range(BATCH):
            weight = search.work.sample_weight[i]
            batch.passes[i] = weight == 1 or (weight > 0 and weight > uniform_pair(next_bits(sampler))[0])
        keep_marked(sampler, BATCH)


@inlined
def weighted_mean(samples: np.ndarray, weights: np.ndarray, position: np.ndarray, covariance: np.ndarray) -> None:
    """Write the mean, (9) and (10), and the covariance. The weights sum to 1."""
    xs, ys = samples[0], samples[1]
    mean_x = mean_y = xx = xy = yy = 0.0
    for i in range(len(weights)):
        x, y, weight = np.float64(xs[i] - xs[0]), np.float64(ys[i] - ys[0]), weights[i]
        mean_x, mean_y = mean_x + weight * x, mean_y + weight * y
        xx, xy, yy = xx + weight * x * x, xy + weight * x * y, yy + weight * y * y
    position[0], position[1] = np.float64(xs[0]) + mean_x, np.float64(ys[0]) + mean_y
    covariance[0], covariance[2] = max(xx - mean_x * mean_x, 0.0), max(yy - mean_y * mean_y, 0.0)
    covariance[1] = xy - mean_x * mean_y


@inlined
def keep_in_field(position: np.ndarray, rules: Rules) -> None:
    """A graded weight leaves samples a little outside the field, where the node cannot be."""
    position[0], position[1] = min(max(position[0], 0), rules.width), min(max(position[1], 0), rules.height)


@inlined
def resample(sampler: Sampler, weights: np.ndarray, samples: np.ndarray) -> None:
    """Draw `samples` from the sampler's new set in proportion to the weights, at evenly spaced quantiles."""
    count, parent, reached = len(weights), 0, weights[0]
    offset, spacing = np.float64(uniform_pair(next_bits(sampler))[0]), 1 / count
    for i in range(count):
        while reached <= (i + offset) * spacing and parent < count - 1:
            parent += 1
            reached += weights[parent]
        samples[0, i], samples[1, i] = sampler.kept[0, parent], sampler.kept[1, parent]

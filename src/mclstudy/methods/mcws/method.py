"""MCWS: Monte Carlo localization weighted by similarity (Journal of Software 24, Supplement 1, 2013)."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal, NamedTuple

import numpy as np

from mclstudy.methods.base import Method, OracleFixes, Size
from mclstudy.methods.kernels.particles import Beliefs, Samples, Scene, has_belief, link_entries
from mclstudy.methods.kernels.random import advanced, f32
from mclstudy.methods.mcws.similarity import (
    Cloud,
    clip_to_field,
    draw_around,
    keep_best,
    largest,
    measure_misfit,
    weighted_mean,
)
from mclstudy.methods.mcws.trilateration import ranging_noise, real_fix, rms_gap
from mclstudy.observations import Estimates, Observations, Status
from mclstudy.support.compiled import inlined, kernel
from mclstudy.support.errors import InputError
from mclstudy.support.settings import Between, NonNegative

_NO_FIX, _FIX, _COASTING = int(Status.NO_FIX), int(Status.FIX), int(Status.COASTING)
_VARIANCE_PER_SQUARED_ERROR = 2 / math.pi  # on one axis of a round Gaussian, given its mean length
f64 = np.float64
Factor = Annotated[float, Between(0, 100)]


class Reading(NamedTuple):
    """The method's fields as the kernel takes them, in metres."""

    references: int
    threshold: f32
    square: bool
    widen: float
    clip: bool
    weighted: bool
    fix_from: int  # the most anchors that a fix may use
    remember: bool
    follow: bool


class Work(NamedTuple):
    """What the kernel reads beside the scene, and its memory."""

    distances: np.ndarray  # (links,)
    noise: tuple[float, float]  # a measured distance's sd: metres, plus a share of the distance
    oracle_fixes: np.ndarray  # (steps, nodes, 2); of no steps, if there is no oracle
    oracle_errors: np.ndarray  # (steps, nodes)
    seed: np.uint64
    cloud: Cloud
    circles: np.ndarray  # (anchors, 3): x, y and distance of the anchors that the node in hand hears
    thresholds: np.ndarray  # (steps, ordinary nodes) the misfit of the last sample kept; NaN if none


@dataclass(frozen=True, kw_only=True)
class Mcws(Method):
    """Draw around a trilaterated fix, and average the samples whose distances best match the measured ones.

    The paper's experiment takes the fix's error e from the true position, and `mcws:printed` does the same.
    The default needs no truth: it estimates e, and has a fallback of ours for fewer than three anchors.
    """

    samples: Samples = 200
    references: Samples = 30  # ω, how many samples are averaged
    max_misfit: NonNegative | None = None  # λ of (6), in squared radio ranges
    area: Literal["disc", "square"] = "square"
    widen: Factor = 2.0  # the area's radius over e
    clip: bool = True  # keep samples in the field
    weighted: bool = True

    fix_from: Literal["three", "all", "none"] = "three"  # the nearest three anchors; `all` is our addition
    # With no fix: give no estimate, hold the last one, or draw around the last one.
    fallback: Literal["none", "hold", "follow"] = "follow"

    oracle: bool = False  # take the true position plus noise for the fix
    oracle_mean_error: Factor = 0.15  # in radio ranges
    oracle_tells: Literal["own-error", "mean-error"] = "own-error"  # what serves as e
    oracle_ranges: Literal["exact", "measured"] = "exact"  # the distances that samples are compared with

    presets: ClassVar[dict[str, dict[str, object]]] = {
        "printed": {"oracle": True, "references": 8, "area": "disc", "clip": False}
    }

    @property
    def needs_distances(self) -> bool:
        return True

    def hop_limit(self, observations: Observations) -> int:
        """Only anchors that are heard directly count."""
        return 1

    def memory(self, size: Size) -> float:
        return 12.0 * self.samples + size.nodes * (8.0 * min(self.references, self.samples) + 24.0 * size.steps)

    def oracle_error(self, observations: Observations) -> float | None:
        return self.oracle_mean_error * observations.radio_range if self.oracle else None

    def localize(self, observations: Observations, rng: np.random.Generator) -> Estimates:
        return deque(self.track(observations, rng), maxlen=1)[0][1]

    def localize_with_oracle(
        self, observations: Observations, oracle: OracleFixes, rng: np.random.Generator
    ) -> Estimates:
        return deque(self.track(observations, rng, oracle), maxlen=1)[0][1]

    def track(
        self, observations: Observations, rng: np.random.Generator, oracle: OracleFixes | None = None
    ) -> Iterator[tuple[np.ndarray, Estimates]]:
        """After each step, yield the samples kept (ordinary nodes, 2, references) and the estimates so far."""
        reading, work = self._reading(observations), self._work(observations, rng, oracle)
        scene, estimates = Scene.of(observations, 1), observations.blank_estimates()
        estimates.traffic = observations.flood(1)[1]
        kept = np.empty((len(observations.ordinary_nodes), 2, reading.references), np.float32)
        kept[:] = estimates.position[0, :, :, None]
        beliefs = Beliefs(kept, estimates.position, estimates.covariance, estimates.status, estimates.draws)
        for step in range(observations.steps):
            with np.errstate(over="ignore"):  # uncompiled, NumPy warns when the generator's state wraps round
                mcws_step(scene, beliefs, reading, work, step)
            if step == observations.steps - 1:
                used = work.thresholds[~np.isnan(work.thresholds)]
                estimates.counters["threshold"] = (
                    float(np.median(used)) / observations.radio_range**2 if len(used) else 0.0
                )
            yield kept, estimates

    def _reading(self, observations: Observations) -> Reading:
        """The fields in the kernel's form."""
        return Reading(
            references=min(self.references, self.samples),
            threshold=f32(np.inf if self.max_misfit is None else self.max_misfit * observations.radio_range**2),
            square=self.area == "square",
            widen=self.widen,
            clip=self.clip,
            weighted=self.weighted,
            fix_from={"three": 3, "all": observations.anchors, "none": 0}[self.fix_from],
            remember=self.fallback != "none",
            follow=self.fallback == "follow",
        )

    def _work(self, observations: Observations, rng: np.random.Generator, oracle: OracleFixes | None) -> Work:
        """The kernel's inputs and memory for one run."""
        if oracle is None and self.oracle:
            raise InputError(
                "mcws:printed takes its fixes from an oracle that knows the true positions, so it runs "
                "only in simulations. Use mcws, which needs no truth."
            )
        fixes, errors = np.empty((0, 0, 2), np.float32), np.empty((0, 0), np.float32)
        if oracle is not None:
            fixes, errors = oracle.position, oracle.error
            if self.oracle_tells == "mean-error":
                errors = np.full_like(errors, self.oracle_mean_error * observations.radio_range)
        return Work(
            distances=oracle.distances if oracle and self.oracle_ranges == "exact" else observations.distances,
            noise=ranging_noise(observations),
            oracle_fixes=fixes,
            oracle_errors=errors,
            seed=rng.integers(2**64, dtype=np.uint64),
            cloud=Cloud.create(self.samples),
            circles=np.empty((observations.anchors, 3)),
            thresholds=np.full((observations.steps, len(observations.ordinary_nodes)), np.nan, np.float32),
        )


@kernel
def mcws_step(scene: Scene, beliefs: Beliefs, reading: Reading, work: Work, step: int) -> None:
    """The paper's steps 2 to 6, for every node."""
    cloud, nodes = work.cloud, len(beliefs.samples)
    for node in range(nodes):
        circles = work.circles[: list_anchors(scene, work, step, node)]
        status, x, y, error, variance = first_guess(scene, beliefs, reading, work, circles, step, node)
        if status == _NO_FIX:
            continue
        kept = 0
        if status == _FIX and len(circles):
            counter = advanced(work.seed, (step * nodes + node) * len(cloud.x))
            draw_around(cloud, f32(x), f32(y), f32(reading.widen * error), reading.square, counter)  # (4)
            if reading.clip:
                clip_to_field(cloud, scene.width, scene.height)
            measure_misfit(cloud, circles)  # (5)
            kept = keep_best(cloud, reading.references, reading.threshold)  # (6)
            beliefs.draws[step, node] = len(cloud.x)
        if kept:
            x, y = weighted_mean(cloud, kept, reading.weighted)  # (7), (8)
            work.thresholds[step, node] = largest(cloud.misfit[:kept])
        elif reading.clip:
            x, y = min(max(x, 0.0), f64(scene.width)), min(max(y, 0.0), f64(scene.height))
        report(beliefs, cloud, kept, status, x, y, variance, step, node)


@inlined
def first_guess(
    scene: Scene, beliefs: Beliefs, reading: Reading, work: Work, circles: np.ndarray, step: int, node: int
) -> tuple[int, float, float, float, float]:
    """Where to draw: the status, the centre, its error e, and the variance to report."""
    if len(work.oracle_errors):
        fix, error = work.oracle_fixes[step, scene.anchors + node], work.oracle_errors[step, scene.anchors + node]
        return _NO_FIX if np.isnan(fix[0]) else _FIX, f64(fix[0]), f64(fix[1]), f64(error), variance_of(error)

    if min(len(circles), reading.fix_from) >= 3:
        x, y, error = real_fix(circles, reading.fix_from, work.noise, f64(scene.width), f64(scene.height))
        return _FIX, x, y, error, variance_of(error)

    # The paper has nothing for fewer than three anchors. The rest is our fallback.
    follow = reading.follow and len(circles) > 0
    if reading.remember and has_belief(beliefs, step - 1, node):
        x, y = beliefs.position[step - 1, node, 0], beliefs.position[step - 1, node, 1]
        variance = beliefs.covariance[step - 1, node, 0] + f64(scene.max_speed) ** 2 / 4
        if not follow:
            return _COASTING, x, y, 0.0, variance
        return _FIX, x, y, rms_gap(circles, x, y), min(variance, f64(scene.radio_range) ** 2)
    if follow:
        return _FIX, circles[0, 0], circles[0, 1], circles[0, 2], circles[0, 2] ** 2
    return _NO_FIX, 0.0, 0.0, 0.0, 0.0


@inlined
def list_anchors(scene: Scene, work: Work, step: int, node: int) -> int:
    """Fill `work.circles` with the anchors that a node hears, the nearest first, and return their number."""
    circles, count = work.circles, 0
    first, end = link_entries(scene, step, node)
    for link in range(first, end):
        anchor, distance = scene.links.peer[link], work.distances[link]
        if anchor < scene.anchors and not np.isnan(distance) and count < len(circles):
            row = count
            while row and circles[row - 1, 2] > distance:
                for column in range(3):
                    circles[row, column] = circles[row - 1, column]
                row -= 1
            place = scene.anchor_positions[step, anchor]
            circles[row, 0], circles[row, 1], circles[row, 2] = place[0], place[1], distance
            count += 1
    return count


@inlined
def variance_of(error: float) -> float:
    """The variance on each axis of a fix whose mean error is `error`."""
    return _VARIANCE_PER_SQUARED_ERROR * f64(error) ** 2


@inlined
def report(
    beliefs: Beliefs, cloud: Cloud, kept: int, status: int, x: float, y: float, variance: float, step: int, node: int
) -> None:
    """Store an estimate. The estimate itself fills the places of any samples that are missing."""
    position, covariance, samples = beliefs.position[step, node], beliefs.covariance[step, node], beliefs.samples[node]
    beliefs.status[step, node], position[0], position[1] = status, x, y
    covariance[0], covariance[1], covariance[2] = variance, 0.0, variance
    for i in range(samples.shape[1]):
        samples[0, i], samples[1, i] = (cloud.x[i], cloud.y[i]) if i < kept else (f32(x), f32(y))

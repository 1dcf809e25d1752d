"""MCWS: Monte Carlo localization weighted by similarity (Journal of Software 24, Supplement 1, 2013)."""

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, ClassVar, Literal, NamedTuple

import numpy as np

from mclstudy.compiled import inlined, kernel
from mclstudy.errors import InputError
from mclstudy.methods.base import Method, OracleFixes, Size
from mclstudy.methods.lateration import laterate
from mclstudy.methods.particles import Beliefs, Samples, Scene, has_belief, link_entries
from mclstudy.methods.random import advanced, f32
from mclstudy.methods.similarity import (
    Cloud,
    clip_to_field,
    draw_around,
    keep_best,
    largest,
    measure_misfit,
    weighted_mean,
)
from mclstudy.observations import Estimates, Observations, RadioModel, Status
from mclstudy.settings import Between, NonNegative

__all__ = ["Mcws"]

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
    drift: float  # how fast e grows without a fix, metres a step


class Work(NamedTuple):
    """What the kernel reads beside the scene, and its memory."""

    distances: np.ndarray  # (links,)
    noise: tuple[float, float]  # a measured distance's sd: metres, plus a share of the distance
    oracle: OracleFixes  # of no steps, if there is none
    seed: np.uint64
    cloud: Cloud
    circles: np.ndarray  # (anchors, 3): x, y and distance of the anchors that the node in hand hears
    last_used: np.ndarray  # (ordinary nodes,) the last step whose readings the node used
    thresholds: np.ndarray  # (steps, ordinary nodes) the misfit of the last sample kept; NaN if none


@dataclass(frozen=True, kw_only=True)
class Mcws(Method):
    """Draw around a trilaterated fix, and average the samples whose distances best match the measured ones.

    The paper's experiment takes the fix's error e from the true position, and `mcws:printed` does the same.
    The default needs no truth: it estimates e, and has a fallback of ours for fewer than three anchors.
    """

    samples: Samples = 200
    references: Samples = 8  # ω, how many samples are averaged
    threshold: NonNegative | None = None  # λ of (6), in squared radio ranges
    area: Literal["disc", "square"] = "disc"
    widen: Factor = 2.0  # the area's radius over e
    clip: bool = True  # keep samples in the field
    weighted: bool = True

    fix_from: Literal["three", "all", "none"] = "three"  # the nearest three anchors, or all that are heard
    # With no fix: give no estimate, hold the last one, or draw around the last one.
    fallback: Literal["none", "hold", "follow"] = "follow"
    drift: Factor = 0.5  # the growth of e in a step with no fix, in top speeds

    oracle: bool = False  # take the true position plus noise for the fix
    oracle_mean_error: Factor = 0.15  # in radio ranges
    oracle_tells: Literal["own-error", "mean-error"] = "own-error"  # what serves as e

    presets: ClassVar[dict[str, dict[str, object]]] = {"printed": {"oracle": True}}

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
        reading, work = self.reading(observations), self.work(observations, rng, oracle)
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
                estimates.counters["threshold"] = float(np.median(used)) if len(used) else 0.0
            yield kept, estimates

    def reading(self, observations: Observations) -> Reading:
        """The fields in the kernel's form."""
        return Reading(
            references=min(self.references, self.samples),
            threshold=f32(np.inf if self.threshold is None else self.threshold * observations.radio_range**2),
            square=self.area == "square",
            widen=self.widen,
            clip=self.clip,
            weighted=self.weighted,
            fix_from={"three": 3, "all": observations.anchors, "none": 0}[self.fix_from],
            remember=self.fallback != "none",
            follow=self.fallback == "follow",
            drift=self.drift * observations.max_speed,
        )

    def work(self, observations: Observations, rng: np.random.Generator, oracle: OracleFixes | None = None) -> Work:
        """The kernel's inputs and memory for one run."""
        if oracle is None:
            if self.oracle:
                raise InputError(
                    "mcws:printed takes its fixes from an oracle that knows the true positions, so it runs "
                    "only in simulations. Use mcws, which needs no truth."
                )
            oracle = OracleFixes(np.empty((0, 0, 2), np.float32), np.empty((0, 0), np.float32))
        elif self.oracle_tells == "mean-error":
            oracle = oracle._replace(error=np.full_like(oracle.error, self.oracle_error(observations)))
        nodes = len(observations.ordinary_nodes)
        return Work(
            distances=observations.distances,
            noise=ranging_noise(observations),
            oracle=oracle,
            seed=rng.integers(2**64, dtype=np.uint64),
            cloud=Cloud.create(self.samples),
            circles=np.empty((observations.anchors, 3)),
            last_used=np.zeros(nodes, np.int64),
            thresholds=np.full((observations.steps, nodes), np.nan, np.float32),
        )


def ranging_noise(observations: Observations) -> tuple[float, float]:
    """The sd that the radio model gives a measured distance: metres, and a further share of the distance."""
    model = observations.radio_model or RadioModel()
    if observations.ranges is not None and not np.isnan(observations.ranges).all():
        return float(model.range_sd), float(model.range_sd_share)
    return 0.0, math.log(10) * model.shadowing / (10 * model.exponent)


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
            beliefs.draws[step, node], work.last_used[node] = len(cloud.x), step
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
    if len(work.oracle.error):
        fix, error = work.oracle.position[step, scene.anchors + node], work.oracle.error[step, scene.anchors + node]
        return _NO_FIX if np.isnan(fix[0]) else _FIX, f64(fix[0]), f64(fix[1]), f64(error), variance_of(error)

    used = circles[: reading.fix_from]
    if len(used) >= 3:
        x, y = trilaterate(used, f64(scene.width), f64(scene.height))
        error = max(expected_gap(used, work.noise), rms_gap(circles, x, y))
        return _FIX, x, y, error, variance_of(error)

    # The paper has nothing for fewer than three anchors. The rest is our fallback.
    follow = reading.follow and len(circles) > 0
    if reading.remember and has_belief(beliefs, step - 1, node):
        x, y = beliefs.position[step - 1, node, 0], beliefs.position[step - 1, node, 1]
        variance = beliefs.covariance[step - 1, node, 0] + f64(scene.max_speed) ** 2 / 4
        if not follow:
            return _COASTING, x, y, 0.0, variance
        drifted = min(reading.drift * (step - work.last_used[node]), circles[0, 2])
        return _FIX, x, y, max(drifted, rms_gap(circles, x, y)), min(variance, f64(scene.radio_range) ** 2)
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
def trilaterate(circles: np.ndarray, width: float, height: float) -> tuple[float, float]:
    """The point of the field that best fits three or more circles.

    Iterated least squares can end at the mirror image of the answer, and the closed form runs wild when
    the anchors are nearly in a line. So take whichever of the two fits better.
    """
    x, y = laterate(circles, width, height)
    first, xx, xy, yy, pull_x, pull_y = circles[0], 0.0, 0.0, 0.0, 0.0, 0.0
    for circle in circles[1:]:  # less the first circle's equation, each other one is linear
        dx, dy = circle[0] - first[0], circle[1] - first[1]
        level = (dx * dx + dy * dy + first[2] ** 2 - circle[2] ** 2) / 2
        xx, xy, yy, pull_x, pull_y = xx + dx * dx, xy + dx * dy, yy + dy * dy, pull_x + dx * level, pull_y + dy * level
    determinant = xx * yy - xy * xy
    if determinant <= 0:
        return x, y
    closed_x = min(max(first[0] + (yy * pull_x - xy * pull_y) / determinant, 0.0), width)
    closed_y = min(max(first[1] + (xx * pull_y - xy * pull_x) / determinant, 0.0), height)
    return (closed_x, closed_y) if rms_gap(circles, closed_x, closed_y) < rms_gap(circles, x, y) else (x, y)


@inlined
def expected_gap(circles: np.ndarray, noise: tuple[float, float]) -> float:
    """The root mean square error that the radio model expects of these distances."""
    total = 0.0
    for circle in circles:
        total += (noise[0] + noise[1] * circle[2]) ** 2
    return np.sqrt(total / len(circles))


@inlined
def rms_gap(circles: np.ndarray, x: float, y: float) -> float:
    """The root mean square gap between the measured distances and those of a point."""
    total = 0.0
    for circle in circles:
        total += (circle[2] - np.sqrt((x - circle[0]) ** 2 + (y - circle[1]) ** 2)) ** 2
    return np.sqrt(total / len(circles))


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

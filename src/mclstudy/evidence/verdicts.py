"""The protocol: how a claim's tests, written as data, become a verdict.

A claim has parts, and a part is tested at one or more points. Quantities are expressions such as
`error(paper, 0.25) - error(paper, 1)`, whose means carry what their intervals need (`resampling`).
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from mclstudy.evidence.intervals import Interval

VERDICTS = ("replicated", "partly", "not replicated", "inconclusive", "untestable")
SHARE_OF_STATED_GAIN = 0.8
FLAT_TOLERANCE = 0.1
NO_EFFECT = 0.03  # a quantity that changes less over a whole sweep does not depend on its axis

Part = Mapping[str, Any]
Evaluate = Callable[[str, Any], np.ndarray]  # an expression, and the value of `x` in it


class Outcome(Enum):
    """What a test found at one point."""

    FAILS = "fails"
    OPEN = "open"  # the interval allows both answers
    DIRECTION = "direction only"  # lower, but by less than was claimed
    HOLDS = "holds"


class Check(NamedTuple):
    """One test at one point."""

    at: Any
    measured: Interval
    outcome: Outcome
    strain: float  # larger where the point is less favourable to the claim


def run_test(part: Part, evaluate: Evaluate, sweep: Sequence[Any]) -> list[Check]:
    """Test one part of a claim. `sweep` lists the values on its experiment's first axis."""
    if part["test"] in _SWEEP_TESTS:
        return list(_SWEEP_TESTS[part["test"]](part, evaluate, sweep))
    each = part.get("each", [None])
    return [_POINT_TESTS[part["test"]](part, evaluate, x) for x in (sweep if each == "all" else each)]


def verdict(parts: Sequence[Sequence[Check]]) -> str:
    """Each part weighs the same, and shares its weight among its points."""

    def share(*outcomes: Outcome) -> float:
        return round(float(np.mean([np.mean([c.outcome in outcomes for c in part]) for part in parts])), 9)

    if share(Outcome.HOLDS) == 1:
        return "replicated"
    if share(Outcome.HOLDS, Outcome.DIRECTION) >= 0.5:
        return "partly"
    if share(Outcome.HOLDS, Outcome.DIRECTION, Outcome.OPEN) >= 0.5:
        return "inconclusive"
    return "not replicated"


def has_no_effect(part: Part, evaluate: Evaluate, sweep: Sequence[Any]) -> bool:
    """Whether a part is about the shape of a curve that is level from one end of the sweep to the other.

    A part that follows the lowest point of other curves gives their relative change as its `effect`. If the first or
    the last of those curves is level, its lowest point means nothing.
    """
    if "effect" in part:
        return any(evaluate(part["effect"], part[end])[0] < NO_EFFECT for end in ("from", "to"))
    if part["test"] not in ("falls", "rises", "flat", "best at"):
        return False
    values = []
    for x in sweep:
        with suppress(LookupError):  # a method need not have every point of its experiment
            values.append(evaluate(part["of"], x)[0])
    return bool(np.ptp(values) < NO_EFFECT * np.abs(values).min())


def least_favourable(checks: Sequence[Check]) -> Check:
    """The point that a summary quotes."""
    return max(checks, key=lambda check: (-list(Outcome).index(check.outcome), check.strain))


def _ratio(top: np.ndarray, bottom: np.ndarray) -> Interval:
    with np.errstate(divide="ignore", invalid="ignore"):
        return Interval.of(top / (bottom if bottom[0] else bottom + 1e-12))


def _compare(at: Any, smaller: np.ndarray, larger: np.ndarray, measured: Interval | None = None) -> Check:
    ratio = _ratio(smaller, larger)
    # A change can be negative. Its ratio then has no order, so the difference decides.
    deciding, level = (ratio, 1) if min(smaller[0], larger[0]) > 0 else (Interval.of(smaller - larger), 0)
    outcome = Outcome.HOLDS if deciding.high < level else Outcome.FAILS if deciding.low >= level else Outcome.OPEN
    return Check(at, measured or ratio, outcome, ratio.value)


def _given(condition: bool) -> Outcome:
    return Outcome.HOLDS if condition else Outcome.FAILS


def _lower(part: Part, evaluate: Evaluate, x: Any) -> Check:
    return _compare(x, evaluate(part["of"], x), evaluate(part["than"], x))


def _size(part: Part, evaluate: Evaluate, x: Any) -> Check:
    check = _lower(part, evaluate, x)
    if check.outcome is Outcome.HOLDS and 1 - check.measured.value < SHARE_OF_STATED_GAIN * part["gain"]:
        return check._replace(outcome=Outcome.DIRECTION)
    return check


def _within(part: Part, evaluate: Evaluate, x: Any) -> Check:
    return _close(x, evaluate(part["of"], x), evaluate(part["than"], x), part["tolerance"])


def _close(at: Any, value: np.ndarray, reference: np.ndarray, tolerance: float) -> Check:
    ratio = _ratio(value, reference)
    return Check(at, ratio, _given(abs(ratio.value - 1) <= tolerance), abs(ratio.value - 1))


def _at_most(part: Part, evaluate: Evaluate, x: Any) -> Check:
    measured = Interval.of(evaluate(part["of"], x))
    return Check(x, measured, _given(measured.value <= part["limit"]), measured.value)


def _at_least(part: Part, evaluate: Evaluate, x: Any) -> Check:
    measured = Interval.of(evaluate(part["of"], x))
    return Check(x, measured, _given(measured.value >= part["limit"]), -measured.value)


def _exact(part: Part, evaluate: Evaluate, x: Any) -> Check:
    measured = Interval.of(evaluate(part["of"], x))
    gap = abs(measured.value - part["equals"])
    return Check(x, measured, _given(gap <= 1e-6 * abs(part["equals"])), gap)


def _falls(part: Part, evaluate: Evaluate, sweep: Sequence[Any]) -> Iterator[Check]:
    yield _compare(None, evaluate(part["of"], part["to"]), evaluate(part["of"], part["from"]))


def _rises(part: Part, evaluate: Evaluate, sweep: Sequence[Any]) -> Iterator[Check]:
    before, after = evaluate(part["of"], part["from"]), evaluate(part["of"], part["to"])
    yield _compare(None, before, after, _ratio(after, before))


def _flat(part: Part, evaluate: Evaluate, sweep: Sequence[Any]) -> Iterator[Check]:
    for x in sweep:
        if part["from"] < x <= part.get("to", x):
            yield _close(x, evaluate(part["of"], x), evaluate(part["of"], part["from"]), FLAT_TOLERANCE)


def _not_flat(part: Part, evaluate: Evaluate, sweep: Sequence[Any]) -> Iterator[Check]:
    furthest = least_favourable(list(_flat(part, evaluate, sweep)))
    yield furthest._replace(outcome=_given(furthest.outcome is Outcome.FAILS))


def _best_at(part: Part, evaluate: Evaluate, sweep: Sequence[Any]) -> Iterator[Check]:
    values = {x: evaluate(part["of"], x) for x in sweep}
    best = min((values[x] for x in part["at"]), key=lambda replicates: replicates[0])
    rivals = [_compare(x, values[x], best) for x in sweep if x not in part["at"]]
    strongest = min(rivals, key=lambda check: (check.outcome is not Outcome.HOLDS, check.strain))
    yield strongest._replace(outcome=_given(strongest.outcome is not Outcome.HOLDS))


_POINT_TESTS = {
    "lower": _lower,
    "size": _size,
    "within": _within,
    "at most": _at_most,
    "at least": _at_least,
    "exact": _exact,
}
_SWEEP_TESTS = {"falls": _falls, "rises": _rises, "flat": _flat, "not flat": _not_flat, "best at": _best_at}

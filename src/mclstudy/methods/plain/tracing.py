"""Watching the inside of a plain method's updates, for the pictures of one step."""

import copy
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import numpy as np

from mclstudy.observations import Status
from mclstudy.observations.node import Node

Plain = TypeVar("Plain")


class StepTrace(NamedTuple):
    """An update that gave an estimate. The old samples are `node.samples`."""

    node: Node
    predicted: np.ndarray  # (samples, 2): those of the first round
    kept: np.ndarray  # (samples, 2): those that the estimate was made from
    estimate: np.ndarray  # (2,)
    status: Status


def with_observer(method: Plain, observer: Callable[[StepTrace], None]) -> Plain:
    """A copy of the method that gives the same results, and hands each update to the observer."""
    observed = copy.copy(method)
    vars(observed)["_observer"] = observer
    return observed


def attach_observer(method: Any) -> None:
    """Make the copy that performs one run report to its observer, if it has one."""
    if (observer := vars(method).get("_observer")) is None:
        return
    seen: dict[str, np.ndarray] = {}
    predict, estimate, update = (getattr(method, step, None) for step in ("predict", "estimate", "update"))
    if not (predict and estimate and update):
        return

    def noting_predict(*arguments: Any, **keywords: Any) -> np.ndarray:
        moved = predict(*arguments, **keywords)
        seen.setdefault("predicted", np.array(moved))
        return moved

    def noting_estimate(node: Node, samples: np.ndarray, *arguments: Any, **keywords: Any) -> np.ndarray:
        seen["kept"] = np.array(samples)
        return estimate(node, samples, *arguments, **keywords)

    def noting_update(node: Node, rng: np.random.Generator) -> Any:
        seen.clear()
        if (belief := update(node, rng)) is not None:
            predicted, kept = (seen.get(name, np.empty((0, 2))) for name in ("predicted", "kept"))
            observer(StepTrace(node, predicted, kept, belief.estimate, belief.status))
        return belief

    vars(method).update(predict=noting_predict, estimate=noting_estimate, update=noting_update)

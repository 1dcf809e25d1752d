"""Checks on a reader's subclass, so that a slip gets a plain message and no change is ignored."""

import copy
import difflib
import inspect
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from mclstudy.methods.plain.settings import PlainSettings
from mclstudy.methods.subclasses import STEP_SHAPES, built_in_base, readers_members, unused_names
from mclstudy.observations.node import Node
from mclstudy.support.errors import InputError

Plain = TypeVar("Plain", bound=PlainSettings)

# Every round of a step reads these, so a change to one would add up over the rounds.
_GIVEN = ("samples", "past_estimates", "last_covariance", "rings", "anchors", "field", "radio_range", "max_speed")


def with_checks(method: Plain) -> Plain:
    """A copy of the method for one run, in which each function that the reader has replaced is checked."""
    checking, base, kind = copy.copy(method), built_in_base(type(method)), type(method).__name__
    known = [name for name in dir(base) if not name.startswith("_")]
    members = readers_members(method)
    for name in unused_names(method):
        # In an edited copy of EMCL, the switch `prediction` may fall out of use. It is no misspelt `predict`.
        alike = [other for other in known if callable(getattr(base, other)) == callable(getattr(method, name))]
        if meant := difflib.get_close_matches(name, set(alike) - members.keys(), 1, cutoff=0.7):
            raise InputError(f"Nothing uses {kind}.{name}, so it would change nothing. Is it {meant[0]}?")
    # A copy of MCL's file has the steps, although its base has none.
    for name in sorted(members.keys() & {*known, *STEP_SHAPES} - set(dir(PlainSettings))):
        own, place = getattr(checking, name), f"{kind}.{name}"
        original = getattr(base, name, getattr(type(method), name, None))
        if not callable(original):
            continue
        if not callable(own):
            settings = ", ".join(method.as_dict())
            raise InputError(f"{place} must be a function, not {own!r}. The settings are {settings}.")
        parameters = list(inspect.signature(original).parameters)
        try:
            inspect.signature(own).bind(*parameters[1:])
        except TypeError:
            raise InputError(f"{place} has the wrong arguments. Write def {name}({', '.join(parameters)}).") from None
        if parameters[1:2] == ["node"] and name != "update":
            setattr(checking, name, _checked(own, name, place))
    return checking


def _checked(function: Callable[..., Any], name: str, place: str) -> Callable[..., Any]:
    given: dict[str, Any] = {}

    def call(node: Node, *arguments: Any, **keywords: Any) -> Any:
        if given.get("rings") is not node.rings:  # Every update has its own, so later rounds skip this.
            given.update({key: getattr(node, key) for key in _GIVEN})
            for value in (*given.values(), *node.anchors):
                if isinstance(value, np.ndarray):
                    value.flags.writeable = False
        try:
            returned = function(node, *arguments, **keywords)
        except ValueError as error:
            if "read-only" not in str(error):
                raise
            advice = "Make a new array, as in `moved = node.samples + move`, or work on a copy()."
            raise InputError(f"{place} changes an array of the node, and those are read-only. {advice}") from error
        if changed := [key for key, value in given.items() if getattr(node, key) is not value]:
            raise InputError(f"{place} assigns to node.{changed[0]}, which is read-only. Use a variable of your own.")
        if returned is None:
            raise InputError(f"{place} returned None. Is its `return` missing?")
        if name not in STEP_SHAPES:
            return returned
        wanted = (len([*arguments, *keywords.values()][0]),) if name == "weigh" else STEP_SHAPES[name]
        result = np.asarray(returned, float)
        if fault := _fault_in(result, name, wanted):
            raise InputError(f"{place} returned {fault[0]} for node {node.index} in step {node.step}. {fault[1]}")
        return result

    return call


def _fault_in(result: np.ndarray, step: str, wanted: tuple[int | str, ...]) -> tuple[str, str] | None:
    """What is wrong with a step's result, if anything, and what it should be."""
    fits = result.ndim == len(wanted) and all(
        isinstance(length, str) or length == found for length, found in zip(wanted, result.shape, strict=True)
    )
    if not fits or (step == "resample" and not len(result)):
        return f"shape {result.shape}", f"It must return an array of shape {wanted}.".replace("'", "")
    if np.isnan(result).any() if step == "constraints" else not np.isfinite(result).all():  # A ring may be unbounded.
        return "NaN or an infinite value", "It must return finite numbers."
    if step == "weigh" and (result < 0).any():
        return "a negative weight", "Weights must be 0 or more."
    return None

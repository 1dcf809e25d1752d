"""Checks on a reader's subclass, so that a slip gets a plain message and no change is ignored."""

import copy
import difflib
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from mclstudy.methods.plain.settings import PlainSettings
from mclstudy.methods.subclasses import STEP_SHAPES, built_in_base, names_in_use, readers_members
from mclstudy.support.errors import InputError

Plain = TypeVar("Plain", bound=PlainSettings)


def with_checks(method: Plain) -> Plain:
    """A copy of the method for one run, in which each of the reader's steps has its result checked."""
    _refuse_unused_names(method)
    checking, base = copy.copy(method), built_in_base(type(method))
    for name in STEP_SHAPES:
        if name in vars(method) or getattr(type(method), name) is not getattr(base, name):
            setattr(checking, name, _checked(getattr(checking, name), name, f"{type(method).__name__}.{name}"))
    return checking


def _refuse_unused_names(method: PlainSettings) -> None:
    """A name that resembles one of the method's own, and that nothing reads, is a slip."""
    kind, base = type(method), built_in_base(type(method))
    defined = readers_members(method)
    read = names_in_use(defined, dir(base))
    known = [name for name in dir(base) if not name.startswith("_")]
    for name, value in defined.items():
        if name in known and callable(getattr(base, name)) and not callable(getattr(method, name)):
            settings = ", ".join(method.as_dict())
            raise InputError(f"{kind.__name__}.{name} must be a function, not {value!r}. The settings are {settings}.")
        if name not in {*known, *read} and (meant := difflib.get_close_matches(name, known, 1, cutoff=0.7)):
            raise InputError(f"Nothing uses {kind.__name__}.{name}, so it would change nothing. Is it {meant[0]}?")


def _checked(step: Callable[..., Any], name: str, place: str) -> Callable[..., np.ndarray]:
    def call(node: Any, *arguments: Any) -> np.ndarray:
        returned = step(node, *arguments)
        wanted = (len(arguments[0]),) if name == "weigh" else STEP_SHAPES[name]
        result = np.asarray(returned, float)
        fits = result.ndim == len(wanted) and all(
            isinstance(length, str) or length == found for length, found in zip(wanted, result.shape, strict=True)
        )
        where = f"for node {node.index} in step {node.step}"
        if not fits or (name == "resample" and not len(result)):
            found, shape = "None" if returned is None else f"shape {result.shape}", str(wanted).replace("'", "")
            raise InputError(f"{place} returned {found} {where}. It must return an array of shape {shape}.")
        if np.isnan(result).any() or (name != "constraints" and np.isinf(result).any()):
            raise InputError(f"{place} returned NaN or an infinite value {where}.")
        if name == "weigh" and (result < 0).any():
            raise InputError(f"{place} returned a negative weight {where}.")
        return result

    return call

"""What is checked wherever a method enters, so that no change to it is ignored or stored under a built-in name."""

import sys
import warnings
from collections.abc import Iterable
from typing import Any

from mclstudy.methods.registry import name_of
from mclstudy.methods.subclasses import STEPS, built_in_base, refuse_ignored_parts, unused_names
from mclstudy.support.errors import InputError
from mclstudy.support.fingerprint import dependencies
from mclstudy.support.unchanged import ADVICE, refuse_edits, refuse_patches


def admit(methods: Iterable[Any], *engine: str) -> None:
    """Raise unless the methods, and the modules of the `engine` that runs them, will do what their code says."""
    methods = list(methods)
    used = dependencies(*engine, *modules_of(methods))
    # A method may call any other, so a patch to any of them counts.
    refuse_patches(
        used | {name for name in list(sys.modules) if name.startswith(("mclstudy.methods", "mclstudy.plain"))}
    )
    refuse_edits(used)
    for method in methods:
        refuse_ignored_parts(method)
        # Such a name may be there for the reader's own use, so it is no reason to stop.
        if hasattr(built_in_base(type(method)), "update") and (names := unused_names(method)):
            unused = ", ".join(f"{type(method).__name__}.{name}" for name in names)
            settings = ", ".join(method.as_dict())
            warnings.warn(f"Nothing uses {unused}. The steps are {STEPS}. The settings are {settings}.", stacklevel=1)


def modules_of(methods: Iterable[object]) -> list[str]:
    """The package's modules that define the methods' classes and their bases."""
    kinds = {base for kind in set(map(type, methods)) for base in kind.__mro__}
    return sorted({kind.__module__ for kind in kinds if kind.__module__.startswith("mclstudy.")})


def refuse_lookalike(method: Any) -> None:
    """Raise if a method that is stored under a built-in name differs from that method in more than its settings."""
    kind = type(method)
    if getattr(sys.modules.get(kind.__module__), kind.__name__, None) is not kind:
        raise InputError(f"This {kind.__name__} is a copy that would be taken for {name_of(method)}. {ADVICE}")
    if extra := vars(method).keys() - method.as_dict().keys():
        raise InputError(f"{min(extra)} was set on {name_of(method)}, whose stored runs would ignore it. {ADVICE}")

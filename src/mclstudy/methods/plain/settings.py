"""The settings of a plain method: annotated attributes of its class, which a subclass may simply assign anew."""

import copy
import inspect
from functools import cache
from typing import Annotated, Any, ClassVar, Self, get_args, get_origin, get_type_hints

from mclstudy.methods.base import Method
from mclstudy.methods.subclasses import STEPS, built_in_base, readers_classes
from mclstudy.support.errors import InputError, unknown
from mclstudy.support.settings import Between, checked
from mclstudy.support.settings import Share as Share

Count = Annotated[int, Between(1, 100_000)]
HopLimit = Annotated[int, Between(1, 16)]
Length = Annotated[float, Between(0, 100)]  # in radio ranges


class PlainSettings(Method):
    """A dataclass would put its own default in the place of `noise = 0.2` in a reader's subclass, and say nothing."""

    def __init__(self, **settings: Any) -> None:
        for name in _kinds(type(self)):
            if callable(getattr(type(self), name)):
                place, base = f"{type(self).__name__}.{name}", built_in_base(type(self)).__name__
                raise InputError(f"{place} is a function, but {name} is a setting of {base}. The steps are {STEPS}.")
        self._apply(self.as_dict() | settings)

    def __setattr__(self, name: str, value: Any) -> None:
        kinds = _kinds(type(self))
        vars(self)[name] = checked(name, value, kinds[name]) if name in kinds else value

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and vars(other) == vars(self)

    def __hash__(self) -> int:
        return hash((type(self), *self.as_dict().values()))

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{name}={value!r}' for name, value in self.as_dict().items())})"

    def as_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in _kinds(type(self))}

    def replace(self, **changes: Any) -> Self:
        changed = copy.copy(self)
        changed._apply(changes)
        return changed

    def _apply(self, settings: dict[str, Any]) -> None:
        own = [name for kind in readers_classes(type(self)) for name in vars(kind) if not name.startswith("_")]
        known = [*_kinds(type(self)), *(name for name in own if not callable(getattr(self, name)))]
        for name, value in settings.items():
            if name not in known:
                raise unknown(f"{type(self).__name__} setting", name, known)
            setattr(self, name, value)


def _kinds(kind: type) -> dict[str, Any]:
    """A reader's class, such as a copy of a paper's file, declares settings in the way that the built-in ones do."""
    own = [item for base in reversed(readers_classes(kind)) for item in inspect.get_annotations(base).items()]
    declared = {name: hint for name, hint in own if (hint is bool or _has_range(hint)) and hasattr(kind, name)}
    return _annotations(built_in_base(kind)) | declared


def _has_range(hint: Any) -> bool:
    return isinstance(hint, Between) or any(map(_has_range, get_args(hint)))


@cache
def _annotations(kind: type) -> dict[str, Any]:
    hints = get_type_hints(kind, include_extras=True)
    return {name: hint for name, hint in hints.items() if get_origin(hint) is not ClassVar}

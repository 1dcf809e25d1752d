"""A record of each module of the package as it was imported, from which a later patch can be told.

Every import passes through here, in a browser too, so this needs only the standard library.
"""

import sys
from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

_ABSENT = object()


class Record(NamedTuple):
    """A module at the end of its import."""

    module: ModuleType
    source: str | None  # None for the stand-in of an old path
    contents: dict[str, object]
    patched_then: dict[str, str]  # the patches in other modules, which this one may have copied


RECORDS: dict[str, Record] = {}
_importing: dict[str, ModuleType] = {}
_assigned: set[str] = set()


class WatchedModule(ModuleType):
    """Counts assignments from outside, so that a loaded kernel can see in one comparison that nothing has changed."""

    assignments = 0

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, value)
        if not isinstance(value, ModuleType):  # an import assigns each module to its parent
            WatchedModule.assignments += 1
            _assigned.add(self.__name__)

    def __reduce__(self) -> tuple[Any, ...]:
        return import_module, (self.__name__,)


class RecordingLoader(SourceFileLoader):
    """Loads a module as Python does, and records it."""

    def exec_module(self, module: ModuleType) -> None:
        source = Path(self.path).read_text(encoding="utf-8")
        _importing[self.name] = module
        try:
            super().exec_module(module)
        finally:
            _importing.pop(self.name, None)
        record(module, source)


class RecordingFinder:
    """Gives the package's modules the recording loader."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: object = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name.startswith("mclstudy.") else None
        if spec and isinstance(spec.loader, SourceFileLoader):
            spec.loader = RecordingLoader(name, spec.loader.path)
        return spec


def record(module: ModuleType, source: str | None = None) -> None:
    """Take the module's present state as its original one."""
    others = {name: patch for name in _assigned - {module.__name__} if (patch := patched_name(name))}
    RECORDS[module.__name__] = Record(module, source, _contents(module), others)
    object.__setattr__(module, "__class__", WatchedModule)


def is_being_imported(function: Callable[..., Any]) -> bool:
    """Whether a function is being defined by the package's source. A reader's copy can bear the same module name."""
    module = _importing.get(function.__module__)
    return module is not None and function.__globals__ is vars(module)


def patched_name(module: str) -> str | None:
    """The full name of something in a module that is no longer as it was imported."""
    if module not in RECORDS:
        return None
    then, now = RECORDS[module].contents, _contents(RECORDS[module].module)
    for name in then | now:
        old, new = then.get(name, _ABSENT), now.get(name, _ABSENT)
        is_same_constant = type(old) is type(new) and isinstance(old, int | float | str | bytes) and old == new
        if old is not new and not is_same_constant:
            return f"{module}.{name}"
    return None


def _contents(module: ModuleType) -> dict[str, object]:
    named = [(name, value) for name, value in list(vars(module).items()) if not name.startswith("__")]
    children = {name for name, value in named if value is sys.modules.get(f"{module.__name__}.{name}", _ABSENT)}
    return dict(part for name, value in named if name not in children for part in _parts(name, value, module.__name__))


def _parts(name: str, value: Any, module: str) -> Iterator[tuple[str, object]]:
    """A value, and whatever in it can be changed in place."""
    yield name, value
    if isinstance(value, type):
        if value.__module__ == module and value.__qualname__ == name:
            for key, member in list(vars(value).items()):
                # Python adds notes of its own to a class. A preset only names settings, which every run records.
                if isinstance(member, FunctionType) or not (key.startswith("__") or key == "presets"):
                    yield from _parts(f"{name}.{key}", member, module)
    elif isinstance(value, FunctionType):
        yield f"{name}.__code__", value.__code__
        yield f"{name}.__defaults__", value.__defaults__
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _parts(f"{name}[{key!r}]", item, module)
    elif hasattr(type(value), "tobytes"):
        yield f"{name}[...]", value.tobytes()
    elif callable(value) and hasattr(value, "py_func"):
        yield from _parts(f"{name}.py_func", value.py_func, module)

"""Refusing to go on when the code in memory is not the source that results and machine code are stamped with."""

from collections.abc import Iterable
from pathlib import Path

from mclstudy.support.errors import InputError
from mclstudy.support.fingerprint import _source, dependencies
from mclstudy.support.imported import RECORDS, patched_name

ADVICE = "To change a step of a method, subclass its version in mclstudy.plain, such as mclstudy.plain.Mcl."


def refuse_patches(modules: Iterable[str]) -> None:
    """Raise if one of the modules is not what its fingerprint stands for."""
    for module in sorted(RECORDS.keys() & set(modules)):
        if name := patched_name(module):
            raise InputError(
                f"{name} was changed at run time. Compiled code, stored runs and worker processes would ignore the "
                f"change, so it is refused. Undo it, or restart Python. {ADVICE}"
            )
        for other, name in RECORDS[module].patched_then.items():
            if other in dependencies(module):
                raise InputError(f"{module} was imported while {name} was changed. Restart Python. {ADVICE}")
        if RECORDS[module].source not in (None, _source(module)):
            raise _edited(module)


def refuse_edits(modules: Iterable[str]) -> None:
    """Raise if the file of one of the modules is no longer the one that was imported."""
    for module in sorted(RECORDS.keys() & set(modules)):
        if (source := RECORDS[module].source) is not None:
            path = Path(str(RECORDS[module].module.__file__))
            if not path.is_file() or path.read_text(encoding="utf-8") != source:
                raise _edited(module)


def _edited(module: str) -> InputError:
    return InputError(
        f"{RECORDS[module].module.__file__} was edited after Python had read it. "
        "Restart Python, or the notebook's kernel, to use the new code."
    )

"""The decorators that compile hot loops. With `NUMBA_DISABLE_JIT=1` the loops run as plain Python.

None of them uses `fastmath`: a filter turns a last-bit difference into another run, and the stored
results must come out the same on every processor.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

from mclstudy.fingerprint import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])


def _compile(function: Function, **options: Any) -> Function:
    # Numba's cache misses an edit to a function inlined from another file, so each state of the
    # sources gets a cache folder of its own.
    config = cast(Any, numba.config)
    chosen = config.CACHE_DIR
    base = Path(chosen) if chosen else user_cache_path("mclstudy") / "compiled"
    config.CACHE_DIR = str(base / fingerprint(function.__module__))
    try:
        return cast(Function, numba.njit(cache=True, error_model="numpy", **options)(function))
    finally:
        config.CACHE_DIR = chosen


def compiled(function: Function) -> Function:
    """Compile a loop that may allocate arrays."""
    return _compile(function)


def kernel(function: Function) -> Function:
    """Compile a loop that allocates nothing, and so can skip the counting of references to its arrays."""
    return _compile(function, _nrt=False)


def inlined(function: Function) -> Function:
    """Compile a small part of kernels, to be merged into each of its callers."""
    return _compile(function, _nrt=False, forceinline=True, no_cfunc_wrapper=True)

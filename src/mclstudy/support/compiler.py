"""Choosing the compiler. Where Numba is not installed, as in a browser, the loops run as plain Python."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any


def compile_lazily(function: Callable[..., Any], **options: Any) -> Any:
    """Like `numba.njit`."""
    if find_spec("numba") is None:
        return function
    from mclstudy.support.numba_compiler import compile_with_numba

    return compile_with_numba(function, **options)

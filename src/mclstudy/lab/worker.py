"""What the lab's web worker calls. A request and its answer are JSON."""

import json
import linecache
import sys
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from mclstudy.lab.faults import fault_of
from mclstudy.lab.runs import run_method
from mclstudy.lab.summary import summarise_runs
from mclstudy.methods.admission import admit
from mclstudy.methods.registry import built_in, get_method
from mclstudy.support.errors import InputError
from mclstudy.support.imported import RECORDS, patched_name

_COMPUTING = tuple(
    f"mclstudy.{name}" for name in ("observations", "world", "methods", "plain", "experiments", "evidence")
)


def answer(request: str) -> str:
    """`run` has a built-in `method`, or else the reader's `code` with its `file` and `class_name`."""
    arguments = json.loads(request)
    outcome = _run(**arguments) if arguments.pop("action") == "run" else summarise_runs(**arguments)
    sys.stdout.flush()
    return json.dumps(_without_nan(outcome))


def _run(method: str = "", code: str = "", file: str = "", class_name: str = "", **network: Any) -> dict[str, Any]:
    if not method:
        return _run_readers_code(code, file, class_name, network)
    try:
        return run_method(built_in(method), **network)
    except InputError as error:
        return {"fault": {"message": str(error), "line": None}}


def _run_readers_code(code: str, file: str, class_name: str, network: dict[str, Any]) -> dict[str, Any]:
    """The code is loaded from a file as `--method FILE.py:CLASS` loads it, so that both accept the same."""
    Path(file).write_text(code, encoding="utf-8")
    linecache.clearcache()
    try:
        with warnings.catch_warnings(), np.errstate():
            warnings.showwarning = lambda message, _, source, line, *rest: _warn(message, line, source == file)
            own = get_method(f"{file}:{class_name}")
            admit([own])
            outcome = run_method(own, **network)
    except BaseException as error:  # exit() too, which would end the interpreter
        outcome = {"fault": fault_of(error, file, code)._asdict()}
    computing = [module for module in RECORDS if module.startswith(_COMPUTING)]
    if name := next(filter(None, map(patched_name, computing)), None):
        # This interpreter computes the original methods too, so the page replaces it.
        message = f"The code changes {name}, which the original methods use too. Make the change in your own class."
        return {"fault": {"message": message, "line": None}, "is_spoilt": True}
    return outcome


def _warn(message: Warning | str, line: int, is_readers: bool) -> None:
    print(f"Warning{f' in line {line}' * is_readers}: {message}", file=sys.stderr)


def _without_nan(value: Any) -> Any:
    """JSON has no NaN, which stands here for a missing interval or an unknown cost."""
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value

"""When the published results may stand in for computing. Nothing here starts a download.

They are served if they answer the request and today's code made them. After an edit, the code must still give the
same on a made-up recording and, where the data is at hand, on a real one.
"""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

from mclstudy.errors import InputError
from mclstudy.randomness import PUBLISHED_SEED
from mclstudy.study.execution import Execution
from mclstudy.study.recordings.computing import behaviour_of, code_of, compute, probe
from mclstudy.study.recordings.plan import Request
from mclstudy.study.recordings.store import Findings, publish, read_published

__all__ = ["recorded_results"]


def recorded_results(
    name: str,
    runs: int = 30,
    seed: int = PUBLISHED_SEED,
    extra_methods: str = "",
    execution: Execution | None = None,
    **setup: Any,
) -> Findings:
    """The results on `bluetooth` or `plaza`, where each method localizes each recording `runs` times.

    `extra_methods` are further names, separated by spaces. `setup` changes `max_speed`, `radio_range` or `min_rssi`.
    Without the data the published results are returned, with a `notice` if they answer another request.
    """
    request, execution = Request.of(name, runs, seed, extra_methods, **setup), execution or Execution.from_environment()
    code, published = code_of(request), read_published(name)
    if not request.data_set.is_present():
        return _without_data(request, published, execution)
    if (
        published
        and not (execution.fresh or execution.publish == "scratch")
        and published.request == request.as_dict()
        and _behaves_alike(published, request)
        and (published.code == code or published.includes(probe(request, execution)))
    ):
        findings = replace(published, code=code)
    else:
        findings = compute(request, execution)
    if execution.publish != "no" and findings != published:
        publish(name, findings)
    return findings


def _behaves_alike(published: Findings, request: Request) -> bool:
    return published.code == code_of(request) or published.behaviour == behaviour_of(request)


def _without_data(request: Request, published: Findings | None, execution: Execution) -> Findings:
    missing, remedy = f"This machine lacks {request.data_set.title}", request.data_set.how_to_get
    if published is None:
        raise InputError(f"{missing}, and their published results too. {remedy}")
    if not _behaves_alike(published, Request.from_dict(published.request)):
        raise InputError(f"{missing}, and the code no longer behaves as it did for their published results. {remedy}")
    _tell(f"{missing}, so their results were not recomputed: the published ones are used. {remedy}", execution)
    if published.request == request.as_dict():
        return published
    notice = f"**{missing}, so their results are the published ones, not those of your parameters.** {remedy}"
    return replace(published, notice=notice)


def _tell(text: str, execution: Execution) -> None:
    """Say it where the progress bars go, so that a built notebook is the same with the data and without."""
    if execution.progress == "on":
        print(text, file=sys.stderr)
    elif execution.progress != "off":
        with Path(execution.progress).open("a", encoding="utf-8") as stream:
            print(text, file=stream)

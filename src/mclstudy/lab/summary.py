"""What the lab shows of its finished runs: errors, paired ratios and their sentences."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from mclstudy.evidence.conclusions import conclusion_in_words, conclusion_of
from mclstudy.evidence.intervals import mean_interval, ratio_interval

Runs = Sequence[Mapping[str, Any]]
_BESIDE_THE_ERROR = ("coverage", "draws", "bytes")


def summarise_runs(runs_by_method: Mapping[str, Runs], seed: int) -> dict[str, Any]:
    """Every method has the same runs. Each is compared with all that come after it, and the last one is MCL."""
    errors = {label: [run["error"] for run in runs] for label, runs in runs_by_method.items()}
    reference = list(errors)[-1]
    methods = [
        {
            "label": label,
            "errors": errors[label],
            "error": mean_interval(errors[label]),
            "ratio": ratio_interval(errors[label], errors[reference]),
            "by_step": [mean_interval(step) for step in _errors_by_step(runs)],
            **{name: float(np.array([run[name] for run in runs], float).mean()) for name in _BESIDE_THE_ERROR},
        }
        for label, runs in runs_by_method.items()
    ]
    comparisons = []
    for label, other in combinations(errors, 2):
        ratio = ratio_interval(errors[label], errors[other])
        sentence = conclusion_in_words(label, other, ratio, len(errors[label]))
        comparisons.append({"conclusion": conclusion_of(ratio), "sentence": sentence[0].upper() + sentence[1:]})
    files = {"table": _table(methods), "runs": _every_run(runs_by_method, seed)}
    return {"methods": methods, "comparisons": comparisons, "files": files}


def _errors_by_step(runs: Runs) -> np.ndarray:
    """Of shape (steps, runs)."""
    return np.array([run["error_by_step"].split() for run in runs], float).T


def _table(methods: Sequence[Mapping[str, Any]]) -> str:
    intervals = [f"{name}{end}" for name in ("error", "ratio_to_mcl") for end in ("", "_low", "_high")]
    rows = (
        [row["label"], len(row["errors"]), *row["error"], *row["ratio"], *(row[name] for name in _BESIDE_THE_ERROR)]
        for row in methods
    )
    return _csv(["method", "runs", *intervals, *_BESIDE_THE_ERROR], rows)


def _every_run(runs_by_method: Mapping[str, Runs], seed: int) -> str:
    names = ("error", *_BESIDE_THE_ERROR)
    rows = (
        [label, seed, number, *(run[name] for name in names)]
        for label, runs in runs_by_method.items()
        for number, run in enumerate(runs)
    )
    return _csv(["method", "seed", "run", *names], rows)


def _csv(head: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    def cell(value: Any) -> Any:
        return value if not isinstance(value, float) else "" if np.isnan(value) else f"{value:.5g}"

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([head, *(map(cell, row) for row in rows)])
    return text.getvalue()

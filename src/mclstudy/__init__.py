"""Monte Carlo localization of mobile sensor networks: a simulator, the methods, and the study of them.

The names in `__all__` are the public interface. They load on first use, which keeps the commands quick.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

_HOMES = {
    "Estimates": "observations",
    "Execution": "study.execution",
    "InputError": "errors",
    "METHOD_NAMES": "methods.registry",
    "Network": "world.network",
    "Observations": "observations",
    "Replication": "study.replication",
    "SCENARIO_NAMES": "study.scenarios",
    "Scenario": "world.scenario",
    "Status": "observations",
    "claims": "study.replication",
    "compare": "study.comparison",
    "get_method": "methods.registry",
    "get_scenario": "study.scenarios",
    "localize": "study.localization",
    "paired_ratio": "study.statistics",
    "read_trace": "io.traces",
    "results": "study.results",
    "run_chapter": "publishing.chapters",
    "simulate": "study.comparison",
    "summarise": "study.statistics",
    "sweep": "study.experiment",
}
__all__ = [
    "METHOD_NAMES",
    "SCENARIO_NAMES",
    "Estimates",
    "Execution",
    "InputError",
    "Network",
    "Observations",
    "Replication",
    "Scenario",
    "Status",
    "claims",
    "compare",
    "get_method",
    "get_scenario",
    "localize",
    "paired_ratio",
    "read_trace",
    "results",
    "run_chapter",
    "simulate",
    "summarise",
    "sweep",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mclstudy' has no attribute {name!r}")
    return getattr(import_module(f"mclstudy.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*globals(), *__all__]

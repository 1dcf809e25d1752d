"""What the lab offers: each plain method's source with its suggested changes, and a few networks. See `data/lab`."""

import inspect
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

import yaml

from mclstudy.experiments.scenarios import get_scenario
from mclstudy.methods.plain.runner import PlainMethod
from mclstudy.methods.registry import PLAIN_NAMES, built_in
from mclstudy.plots.theme import colour_of, title_of
from mclstudy.support.errors import InputError, unknown
from mclstudy.support.papers import PAPER_NAMES
from mclstudy.support.paths import DATA
from mclstudy.world.scenario import Mobility

FOLDER = DATA / "lab"
LAB_METHODS = tuple(name.removeprefix("plain-") for name in PLAIN_NAMES)


def catalogue() -> dict[str, Any]:
    """All that the page needs to know of the package."""
    networks = {name: _network(**entry) for name, entry in _read(FOLDER / "networks.yaml").items()}
    classes = {name: type(built_in(f"plain-{name}")) for name in LAB_METHODS}
    return {
        "methods": {name: _method(name, classes, networks) for name in LAB_METHODS},
        "first": PAPER_NAMES[0],
        "classes": [PlainMethod.__name__, *(kind.__name__ for kind in classes.values())],
        "networks": networks,
        "motions": get_args(Mobility),
    }


def _read(path: Path) -> dict[str, Any]:
    return yaml.safe_load(path.read_text(encoding="utf-8")) if path.is_file() else {}


def _network(title: str, scenario: str, changes: Mapping[str, Any] | None = None) -> dict[str, Any]:
    values = get_scenario(scenario, **(changes or {})).as_dict()
    return {"title": title, "scenario": scenario, "changes": changes or {}, "values": values}


def _method(name: str, classes: Mapping[str, type], networks: Mapping[str, Any]) -> dict[str, Any]:
    path = FOLDER / f"{name}.yaml"
    entry, source = _read(path), Path(inspect.getfile(classes[name])).read_text(encoding="utf-8")
    if (network := entry.get("network", next(iter(networks)))) not in networks:
        raise unknown(f"network in {path}", network, networks)
    return {
        "title": title_of(name),
        "colour": colour_of(name),
        "plain": f"plain-{name}",
        "source": source,
        "bases": [other for base in classes[name].__mro__[1:] for other, kind in classes.items() if kind is base],
        "network": network,
        "note": entry.get("note", ""),
        "suggestions": [_suggestion(change, source, path) for change in entry.get("suggestions", [])],
    }


def _suggestion(change: Mapping[str, str], source: str, path: Path) -> dict[str, str]:
    if (count := source.count(change["replace"])) != 1:
        raise InputError(
            f"{path}: {change['title']!r} replaces {change['replace']!r}, which must occur once in the method's "
            f"source, and not {count} times."
        )
    code = source.replace(change["replace"], change["with"])
    return {"title": change["title"], "question": change["question"], "code": code}

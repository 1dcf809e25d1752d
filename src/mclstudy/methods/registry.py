"""Methods by name: `mcl`, `emcl:printed`, `emcl:noise=0.2,crossover=linear`, or `FILE.py:CLASS`."""

from importlib import import_module
from typing import TYPE_CHECKING

from mclstudy.errors import InputError, unknown
from mclstudy.methods.own import load_own_method

if TYPE_CHECKING:
    from mclstudy.methods.base import Localizer, Method

__all__ = ["METHOD_NAMES", "get_method"]

# Modules load on first use, so that `--help` need not wait for Numba.
_CLASSES = {
    "centroid": "centroid.Centroid",
    "weighted-centroid": "centroid.WeightedCentroid",
    "amorphous": "amorphous.Amorphous",
    "least-squares": "least_squares.LeastSquares",
    "mcl": "mcl.Mcl",
    "mcl-ranging": "mcl_ranging.MclRanging",
    "mcb": "mcb.Mcb",
    "mcb-neighbours": "mcb_neighbours.McbNeighbours",
    "grid": "grid.Grid",
    "emcl": "emcl.Emcl",
    "sa-mcl": "sa_mcl.SaMcl",
    "rssi-mcl": "rssi_mcl.RssiMcl",
    "mcws": "mcws.Mcws",
    "tsmcl": "tsmcl.Tsmcl",
    "cooperative": "cooperative.Cooperative",
}
METHOD_NAMES = tuple(_CLASSES)


def get_method(description: str) -> "Localizer":
    """The method that a name describes, built in or from a reader's file."""
    path, _, class_name = description.rpartition(":")
    if path.endswith(".py"):
        return load_own_method(path, class_name)
    if description.endswith(".py"):
        raise InputError(f"Name the class too: {description}:CLASS.")
    return built_in(description)


def built_in(description: str) -> "Method":
    """The built-in method `name`, changed by any presets and `field=value` pairs after a colon."""
    name, _, options = description.partition(":")
    if name not in _CLASSES:
        raise unknown("method", name, METHOD_NAMES)
    module, _, class_name = _CLASSES[name].rpartition(".")
    method: Method = getattr(import_module(f"mclstudy.methods.{module}"), class_name)()
    presets, changes = {"best": {}, **method.presets}, dict[str, object]()
    for option in filter(None, options.split(",")):
        key, is_pair, value = option.strip().partition("=")
        if not is_pair and key not in presets:
            raise unknown(f"preset of {name}", key, presets)
        changes |= {key: value} if is_pair else presets[key]
    return method.replace(**changes)


def name_of(method: object) -> str | None:
    """The name of a built-in method's class, or None for a reader's own."""
    kind = type(method)
    if not kind.__module__.startswith("mclstudy.methods."):
        return None
    return next((name for name, path in _CLASSES.items() if path.endswith(f".{kind.__name__}")), None)

"""Runs inside Pyodide when the book is built. Compiling Python's and NumPy's modules is most of a browser's start-up.

It rewrites the standard library and NumPy's wheel with bytecode in place of the modules that the lab imports.
"""

import py_compile
import re
import sys
from importlib import import_module
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

WORK = Path("/build")  # where precompile.mjs mounts the build's folder
UNUSED = r"^numpy(/.*)?/(tests|f2py|include|_examples)/|\.(pyi|pxd|a)$"


def bytecode(source: bytes, name: str) -> bytes:
    """No date or checksum is compared when this is imported."""
    Path("source.py").write_bytes(source)
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    py_compile.compile("source.py", "source.pyc", name, doraise=True, invalidation_mode=unchecked)
    return Path("source.pyc").read_bytes()


def rewrite(archive: Path, target: Path, imported: set[str]) -> None:
    with ZipFile(archive) as old, ZipFile(target, "w") as new:
        for name in old.namelist():
            if name in imported:
                new.writestr(ZipInfo(f"{name}c"), bytecode(old.read(name), name), ZIP_DEFLATED)
            elif not re.search(UNUSED, name):
                new.writestr(ZipInfo(name), old.read(name), ZIP_DEFLATED)


for module in ("numpy.random", "mclstudy.lab.worker", "mclstudy.plain", "pkgutil"):
    import_module(module)
files = [getattr(module, "__file__", None) or "" for module in list(sys.modules.values())]
imported = {file.removeprefix(f"{folder}/") for file in files for folder in sys.path if file.endswith(".py")}
rewrite(WORK / "node_modules/pyodide/python_stdlib.zip", WORK / "python_stdlib.zip", imported)
rewrite(next(WORK.glob("numpy-*.whl")), WORK / "numpy.zip", imported)

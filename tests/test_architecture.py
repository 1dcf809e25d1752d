import ast
from pathlib import Path

import pytest

import mclstudy
from mclstudy.fingerprint import dependencies

PACKAGE = Path(mclstudy.__file__).parent
# Data flows one way. Each part may import only the parts listed for it.
UPSTREAM = {
    "observations": set(),
    "world": {"observations"},
    "io": {"observations"},
    "methods": {"observations"},
    "study": {"observations", "world", "io", "methods", "examples"},
    "plots": {"observations", "world", "io", "methods", "study"},
}
PARTS = {path.name for path in PACKAGE.iterdir() if (path / "__init__.py").is_file()}


def imports_of(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("part", UPSTREAM)
def test_a_part_imports_only_what_is_upstream(part):
    forbidden = (PARTS | set(mclstudy.__all__)) - UPSTREAM[part] - {part}
    found = [
        (path.name, name)
        for path in (PACKAGE / part).rglob("*.py")
        for name in imports_of(path)
        if name.startswith("mclstudy.") and name.split(".")[1] in forbidden
    ]
    assert found == []


def test_every_public_name_resolves_and_is_documented():
    assert set(mclstudy.__all__) == set(mclstudy._HOMES)
    assert [name for name in mclstudy.__all__ if not getattr(mclstudy, name).__doc__] == []


def test_a_fingerprint_covers_inlined_kernels_and_no_other_method():
    reached = dependencies("mclstudy.methods.mcb")
    assert {"mclstudy.methods.sampler", "mclstudy.methods.random", "mclstudy.observations.flooding"} <= reached
    assert "mclstudy.methods.emcl" not in reached

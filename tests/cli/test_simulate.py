import json
import subprocess
import sys

import pandas as pd
import pytest

from mclstudy import METHOD_NAMES, Scenario, simulate

TINY = ["--set", "nodes=30", "--set", "anchors=6", "--set", "field=160", "--set", "steps=10", "--runs", "3"]
OWN = """
import numpy as np

class Middle:
    def localize(self, observations, rng):
        return np.full((observations.steps, len(observations.ordinary_nodes), 2), 80.0)

class Silent(Middle):
    def localize(self, observations, rng):
        return super().localize(observations, rng) * np.nan

class Flat:
    def localize(self, observations, rng):
        return np.zeros(3)

class Broken:
    def localize(self, observations, rng):
        return observations.truth
"""


@pytest.fixture
def own(tmp_path):
    (tmp_path / "own.py").write_text(OWN)
    return tmp_path / "own.py"


def test_json_holds_the_mean_of_the_runs_and_its_interval(cli):
    mcl, mcb = json.loads(cli("simulate", "--method", "mcl", "--method", "mcb", *TINY, "--json").stdout)
    errors = simulate(["mcb"], Scenario(nodes=30, anchors=6, field=160, steps=10), 3)["error"]
    assert (mcl["method"], mcb["method"]) == ("mcl", "mcb")
    assert mcb["error"] == pytest.approx(errors.mean())
    margin = 4.3027 * errors.std() / 3**0.5  # Student's t for three runs
    assert mcb["ci95"] == pytest.approx([errors.mean() - margin, errors.mean() + margin], abs=1e-4)
    assert mcb["ratio"] == pytest.approx(mcb["error"] / mcl["error"])


def test_the_sample_count_reaches_the_method(cli):
    (row,) = json.loads(cli("simulate", "--method", "mcb", *TINY, "--set", "samples=400", "--json").stdout)
    assert row["draws"] >= 400


def test_an_own_method_meets_every_built_in_one(cli, own, tmp_path):
    files = ["--out", tmp_path / "rows.csv", "--plot", tmp_path / "plot.svg"]
    result = cli("simulate", "--method", f"{own}:Middle", "all", *TINY, *files)
    assert result.exit_code == 0 and "cooperative" in result.stdout
    assert pd.read_csv(tmp_path / "rows.csv")["method"].unique().tolist() == [f"{own}:Middle", *METHOD_NAMES]
    assert "Middle" in (tmp_path / "plot.svg").read_text()


def test_an_own_method_runs_in_workers_and_is_never_served_from_the_cache(cli, own):
    def rows():
        return json.loads(
            cli("simulate", "--method", f"{own}:Middle", f"{own}:Silent", *TINY, "--jobs", 2, "--json").stdout
        )

    middle, silent = rows()
    assert (middle["fix_share"], silent["fix_share"], middle["error"]) == (1, 0, silent["error"])
    own.write_text(OWN.replace("80.0", "0.0"))
    assert rows()[0]["error"] > middle["error"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--method", "mlc"], "Valid choices: centroid"),
        (["--method", "mcl", "--scenario", "big"], "Valid choices: standard"),
        (["--method", "mcl", "--set", "speed=3"], "Did you mean 'max_speed'"),
        (["--method", "mcl", "--set", "nodes"], "--set takes KEY=VALUE"),
        (["--method", "mcl", "--set", "samples=0"], "samples must be a whole number from 1"),
        (["--method", "mcl", "--plot", "plot.doc"], "Valid choices: .png"),
        (["--method", "mcl", "--anchors", "anchors.csv"], "--anchors goes with --trace"),
        (["--method", "missing.py:Mine"], "There is no file missing.py"),
        (["--method", "{own}"], "Name the class too"),
        (["--method", "{own}:Midle"], "Did you mean 'Middle'"),
        (["--method", "{own}:Flat"], "returned shape (3,)"),
        (["--method", "{own}:Broken"], "own.py, line 18: AttributeError"),
    ],
)
def test_a_bad_request_gets_its_cause(cli, own, arguments, message):
    result = cli("simulate", *TINY, *(argument.format(own=own) for argument in arguments))
    assert result.exit_code != 0 and message in result.stderr


def test_help_loads_nothing_heavy():
    code = "import sys; from mclstudy.cli import main; main(['--help'], standalone_mode=False); print(*sys.modules)"
    words = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"run", "simulate", "claims", "localize", "trace"} <= set(words)
    assert not {"numpy", "numba", "pandas", "matplotlib"} & set(words)

"""The lab's Python side, outside a browser. tests/publishing/test_lab.py drives the page."""

import io
import json
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pandas as pd
import pytest

from mclstudy import InputError, get_scenario, paired_ratio, plain, simulate
from mclstudy.lab.worker import answer
from mclstudy.publishing import lab_catalogue
from mclstudy.publishing.lab import package_archive
from mclstudy.support.papers import PAPER_NAMES

CATALOGUE = lab_catalogue.catalogue()
METHODS = CATALOGUE["methods"]
SMALL = {"nodes": 16, "anchors": 5, "field": 140, "steps": 6}


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def ask(**request):
    return json.loads(answer(json.dumps(request)))


def run(scenario="classroom", changes=SMALL, run=0, **source):
    return ask(action="run", scenario=scenario, changes=changes, seed=1, run=run, **source)


def own(name, code):
    return {"code": code, "file": "mine.py", "class_name": name.title().replace("-", "")}


def edited(name, old, new):
    """The outcome of a changed copy, and its lines."""
    assert METHODS[name]["source"].count(old) == 1
    code = METHODS[name]["source"].replace(old, new)
    return run(**own(name, code)), code.splitlines()


def scores(outcome):
    return outcome["measures"] | {"seconds": 0}


@pytest.mark.parametrize("name", METHODS)
def test_an_unchanged_copy_gives_what_simulate_gives_while_it_is_watched(name):
    copy, original = run(**own(name, METHODS[name]["source"])), run(method=f"plain-{name}")
    (row,) = simulate([f"plain-{name}"], get_scenario("classroom", **SMALL), 1, detail=True).to_dict("records")
    assert scores(copy) == scores(original) == {key: row[key] for key in copy["measures"]} | {"seconds": 0}
    assert copy["nodes"] == original["nodes"] != []


@pytest.mark.parametrize(
    ("name", "suggestion"),
    [pytest.param(name, each, id=each["title"]) for name in METHODS for each in METHODS[name]["suggestions"]],
)
def test_a_suggested_change_changes_the_result(name, suggestion, capsys):
    network = CATALOGUE["networks"][METHODS[name]["network"]]
    where = {"scenario": network["scenario"], "changes": network["changes"] | {"steps": 8}}
    assert scores(run(**where, **own(name, suggestion["code"]))) != scores(run(**where, method=f"plain-{name}"))
    assert "?" in suggestion["question"] and capsys.readouterr().err == ""


def test_every_paper_has_suggestions_and_no_network_overrides_the_editor():
    assert [name for name in PAPER_NAMES if not 2 <= len(METHODS[name]["suggestions"]) <= 3] == []
    assert {network["values"]["samples"] for network in CATALOGUE["networks"].values()} == {None}


def test_a_suggestion_that_no_longer_fits_the_source_fails_the_build(tmp_path, monkeypatch):
    (tmp_path / "networks.yaml").write_text("small: {title: Small, scenario: classroom}")
    (tmp_path / "mcb.yaml").write_text("suggestions: [{title: Old, question: Why, replace: gone, with: new}]")
    monkeypatch.setattr(lab_catalogue, "FOLDER", tmp_path)
    with pytest.raises(InputError, match=r"mcb\.yaml: 'Old' replaces 'gone'.* not 0 times"):
        lab_catalogue.catalogue()


MOVE = "move = 2 * newest - 3 * middle + oldest"
CLIP = "return np.clip(moved, 0, node.field) if self.anchor_box else moved"
DISC = "return node.samples + uniform_in_disc(len(node.samples), node.max_speed, rng)"


@pytest.mark.parametrize(
    ("name", "old", "new", "message", "marked"),
    [
        ("emcl", MOVE, "move = newest -", "SyntaxError: invalid syntax", "move = newest -"),
        ("emcl", MOVE, " move = newest", "IndentationError: unexpected indent", "move = newest"),
        ("emcl", MOVE, "move = newset", "NameError: name 'newset' is not defined", "newset"),
        ("emcl", MOVE, "move = np.linalg.inv(newest)", "LinAlgError: 1-dimensional", "linalg"),
        ("emcl", MOVE, "move = self.predicted_move(node)", "RecursionError", "move = self.predicted_move"),
        ("emcl", MOVE, "move = in_rings", "from mclstudy.plain import in_rings", "in_rings"),
        ("emcl", MOVE, "raise SystemExit", "called exit()", "SystemExit"),
        ("emcl", MOVE, "newest += 1", "changes an array of the node", "newest += 1"),
        ("emcl", MOVE, "move = newest * np.nan", "Emcl.predict returned NaN", "def predict("),
        ("emcl", CLIP, "return moved[:, 0]", "Emcl.predict returned shape (50,)", "def predict("),
        ("emcl", CLIP, "pass", "Emcl.predict returned None", "def predict("),
        ("emcl", "def predict(", "def predcit(", "Is it predict?", "def predcit("),
        ("emcl", "noise: Length = 0.5", "noise: Length = -1", "noise must be a number from 0", "noise: Length"),
        ("emcl", "import numpy as np", "import absent", "The module absent is not available", "import absent"),
        ("emcl", "if self.hops is not None:", "if 1 / 0:", "ZeroDivisionError", "1 / 0"),
        ("mcl", DISC, "return node.samples.T", "Mcl.predict returned shape (2, 50)", "def predict("),
        ("mcl", DISC, "return node.distances", "set needs_distances = True", "node.distances"),
        ("mcl", "return weights @ samples", "return [np.nan, 0]", "Mcl.estimate returned NaN", "def estimate("),
    ],
)
def test_a_fault_has_a_plain_message_and_the_readers_line(name, old, new, message, marked):
    outcome, lines = edited(name, old, new)
    fault = outcome["fault"]
    assert message in fault["message"] and "mine.py" not in fault["message"] and "Traceback" not in fault["message"]
    assert marked in lines[fault["line"] - 1]


def test_a_switch_that_an_edit_leaves_unused_is_no_misspelt_step(capsys):
    outcome, _ = edited("emcl", "if self.prediction and len(node.past_estimates) >= 3:", "if False:")
    assert scores(outcome) == scores(run(method="plain-emcl:prediction=false"))
    assert "Warning: Nothing uses Emcl.prediction" in capsys.readouterr().err


def test_a_patch_to_the_package_spoils_the_interpreter(monkeypatch):
    monkeypatch.setattr(plain.Mcl, "rounds", plain.Mcl.rounds)  # so that it is put back
    outcome, _ = edited("emcl", "class Emcl(Mcl):", "Mcl.rounds = 1\nclass Emcl(Mcl):")
    assert outcome["is_spoilt"] and "Mcl.rounds" in outcome["fault"]["message"]


def test_impossible_settings_are_named():
    assert (
        "anchors must be from 0 to 15" in run(method="plain-mcl", changes=SMALL | {"anchors": 16})["fault"]["message"]
    )


def test_a_picture_holds_what_the_readers_step_did():
    outcome, _ = edited("mcl", DISC, "return node.samples + [3, -4]")
    frames = [frame for node in outcome["nodes"] for frame in node["frames"] if frame and frame["old"]]
    assert len(frames) > 5
    for frame in frames:
        assert np.subtract(frame["predicted"], frame["old"]) == pytest.approx(np.tile([3, -4], (50, 1)), abs=0.011)
        assert np.mean(frame["kept"], axis=0) == pytest.approx(frame["estimate"], abs=0.011)


@pytest.mark.parametrize("runs", [1, 3])
def test_the_summary_is_that_of_the_package(runs):
    names = {"your version": "plain-mcb:hops=1", "MCB": "plain-mcb", "MCL": "plain-mcl"}
    measures = {label: [run(method=name, run=n)["measures"] for n in range(runs)] for label, name in names.items()}
    summary = ask(action="summarise", runs_by_method=measures, seed=1)
    rows = simulate(names, get_scenario("classroom", **SMALL), runs)
    table, every_run = (pd.read_csv(io.StringIO(summary["files"][name])) for name in ("table", "runs"))
    assert every_run[["method", "run", "error"]].equals(rows[["method", "run", "error"]])
    expected = paired_ratio(rows, "MCL").set_index("method").loc["your version", ["ratio", "low", "high"]].tolist()
    assert table.filter(like="ratio").iloc[0].tolist() == pytest.approx(expected, rel=1e-4, nan_ok=True)
    sentence = summary["comparisons"][0]["sentence"]
    assert "our version" in sentence and "than MCB" in sentence and ("95% interval" in sentence) == (runs > 1)


ONLY_NUMPY = """
import json, sys
sys.path[:0] = sys.argv[1:3]
from mclstudy.lab.worker import answer
print(json.dumps([json.loads(answer(json.dumps(request)))["measures"] for request in json.load(sys.stdin)]))
"""


def test_the_served_archive_needs_only_numpy_and_gives_the_same_networks(tmp_path):
    ZipFile(io.BytesIO(package_archive())).extractall(tmp_path / "served")
    (tmp_path / "libraries").mkdir()
    for folder in Path(np.__file__).parents[1].glob("numpy*"):
        (tmp_path / "libraries" / folder.name).symlink_to(folder)
    worlds = [{"mobility": motion} for motion in CATALOGUE["motions"]] + [{"doi": 0.3}, {"signal": "range"}]
    base = {"action": "run", "method": "plain-rssi-mcl", "scenario": "classroom", "seed": 1, "run": 1}
    requests = [base | {"changes": SMALL | world} for world in worlds]
    command = [sys.executable, "-I", "-S", "-W", "error", "-c", ONLY_NUMPY, "served", "libraries"]
    done = subprocess.run(command, input=json.dumps(requests), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert [each | {"seconds": 0} for each in json.loads(done.stdout)] == [scores(ask(**each)) for each in requests]

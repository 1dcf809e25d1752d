"""A paper is two folders, its data files, a notebook and a line in a list. `toy_paper/` is one, with no kernel."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from mclstudy.support.paths import BOOK, PACKAGE

CHAPTER = """from mclstudy import Replication
from mclstudy.chapters.toolkit import ratio_plot, show, show_claim, show_plain

study = Replication("toy", runs, seed)
show_plain("toy")
show_claim(study, "TOY-1")
show.figure("toy", ratio_plot(study.results("default"), "mcl"), "Toy against MCL.", "Two ratios.")"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    root = tmp_path_factory.mktemp("project")
    shutil.copytree(PACKAGE, root / "src/mclstudy")
    shutil.copytree(BOOK, root / "book")
    shutil.copytree(Path(__file__).with_name("toy_paper"), root, dirs_exist_ok=True)
    papers = root / "src/mclstudy/support/papers.py"
    line = '    Listed("toy", "Toy MCL", "#117733", ">"),\n'
    papers.write_text(papers.read_text("utf-8").replace("PAPERS = (\n", f"PAPERS = (\n{line}"), "utf-8")
    parameters = new_code_cell("runs = 6\nseed = 1", metadata={"tags": ["parameters"]})
    cells = [new_markdown_cell("# Toy"), parameters, new_code_cell(CHAPTER)]
    nbformat.write(new_notebook(cells=cells), root / "book/papers/toy.ipynb")
    (root / "_toc.yml").write_text("root: index\nparts: [{caption: Papers, numbered: 1, chapters: [file: papers/toy]}]")
    return root


def mclstudy(project, *arguments):
    environment = os.environ | {"PYTHONPATH": str(project / "src")}
    command = [sys.executable, "-m", "mclstudy", *arguments]
    done = subprocess.run(command, cwd=project, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_its_claim_gets_a_verdict_in_both_readings(project):
    (claim,) = json.loads(mclstudy(project, "claims", "--paper", "toy", "--json"))
    assert (claim["main"], claim["verdict"], claim["verdict_as_printed"]) == (True, "replicated", "not replicated")


def test_it_is_a_method_and_a_scenario(project):
    (row,) = json.loads(mclstudy(project, "simulate", "--method", "toy", "--scenario", "toy", "--runs", "1", "--json"))
    assert row["method"] == "toy" and 0 < row["error"] < 2


def test_its_chapter_reruns_with_its_own_title_and_colour(project):
    mclstudy(project, "run", "toy", "--out", "out")
    figure = (project / "out/figures/toy.svg").read_text("utf-8")
    assert "Toy MCL as printed" in figure and "#117733" in figure
    page = (project / "out/toy.html").read_text("utf-8")
    assert "TOY-1" in page and "speed_factor" in page


@pytest.mark.parametrize(
    "file", ["data/claims/toy.yaml", "data/readings/toy.yaml", "src/mclstudy/methods/toy/plain.py"]
)
def test_the_guide_prints_this_paper(file):
    guide = (BOOK / "guide/sixth-paper.md").read_text("utf-8")
    assert (Path(__file__).with_name("toy_paper") / file).read_text("utf-8") in guide

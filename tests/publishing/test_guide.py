"""The manual's commands work as they are printed."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from mclstudy.support.paths import BOOK, DATA, ROOT


def commands_of(path, language="bash"):
    tokens = MarkdownIt().parse(path.read_text(encoding="utf-8"))
    return [token.content for token in tokens if token.type == "fence" and token.info.strip() == language]


MANUALS = [path for path in (ROOT / "README.md", *sorted(BOOK.glob("guide/*.md"))) if commands_of(path)]


def test_there_are_commands_to_run():
    assert {"README.md", "rerun.md", "your-data.md", "your-method.md"} <= {path.name for path in MANUALS}


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize("manual", MANUALS, ids=lambda path: path.name)
def test_a_pages_bash_blocks_run_in_order(manual, tmp_path):
    shutil.copytree(DATA / "examples", tmp_path / "data/examples")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    command = ["bash", "-euxo", "pipefail", "-c", "\n".join(commands_of(manual))]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]


def printed_by_python_blocks(manual, folder):
    (folder / "page.py").write_text("\n".join(commands_of(manual, "python")), "utf-8")
    done = subprocess.run([sys.executable, "page.py"], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-3000:]
    return done.stdout.splitlines()


def test_the_lesson_quotes_what_its_code_prints(tmp_path):
    page = BOOK / "guide/your-method.md"
    quotes = re.findall(r"(?m)(?:^> .*\n)+", page.read_text("utf-8"))
    quoted = [" ".join(line.removeprefix("> ") for line in quote.splitlines()) for quote in quotes]
    assert quoted == printed_by_python_blocks(page, tmp_path)
    assert (tmp_path / "restless.png").stat().st_size > 10_000


def test_the_readme_changes_a_method(tmp_path):
    (sentence,) = printed_by_python_blocks(ROOT / "README.md", tmp_path)
    assert "StandsStill" in sentence and "95% interval" in sentence

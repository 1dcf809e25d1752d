"""The lab in the built site, served from a sub-path, as a reader's browser meets it."""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pytest
from playwright.sync_api import expect

from mclstudy import get_scenario, simulate
from mclstudy.publishing.contents import pages
from mclstudy.publishing.lab_catalogue import catalogue
from mclstudy.support.papers import PAPER_NAMES
from mclstudy.support.serving import serving

pytestmark = pytest.mark.site
expect.set_options(timeout=120_000)  # a busy machine is no fault of the page

CATALOGUE = catalogue()
EMCL = CATALOGUE["methods"]["emcl"]["source"]
MOVE = "move = 2 * newest - 3 * middle + oldest"
MOVE_LINE = EMCL[: EMCL.index(MOVE)].count("\n") + 1
QUICK = {"runs": 2, "steps": 6}


@pytest.fixture(scope="module")
def address(site):
    if not shutil.which("npm") and not (site / "_static/lab/licences.txt").exists():
        pytest.skip("the lab is built only where Node.js is installed")
    assert (site / "_static/lab/licences.txt").exists(), "the build left the lab out"
    with serving(site.parent) as root:
        yield f"{root}{site.name}/"


@contextmanager
def reader(browser, address, **options):
    """A new reader's tab. A script's error, or a request to anywhere but the site, fails the test."""
    context, faults = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options), []
    context.set_default_timeout(180_000)
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.on("request", lambda request: address in request.url or faults.append(request.url))
    try:
        yield context.new_page()
        assert faults == [] and context.service_workers == []
    finally:
        context.close()


@pytest.fixture(scope="module")
def running(browser, address):
    """One tab for all the tests that compute, since Python takes seconds to start."""
    with reader(browser, address) as page:
        page.goto(f"{address}lab.html")
        yield page


@pytest.fixture
def lab(running):
    choose(running, "emcl")
    return running


@pytest.fixture
def fresh(browser, address):
    """A tab in which Python never finishes loading, which the editor must not wait for."""
    with reader(browser, address, permissions=["clipboard-read", "clipboard-write"]) as page:
        page.context.route("**/worker-*.js", lambda route: route.fulfill(content_type="text/javascript", body=""))
        yield page


def button(page, name):
    return page.get_by_role("button", name=name)


def choose(page, method):
    page.get_by_label("Method", exact=True).select_option(method)
    button(page, "Reset").click()
    for name, value in QUICK.items():
        page.fill(f"#lab-{name}", str(value))


def write(page, code):
    page.locator("#lab-editor .cm-content").focus()
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(code)


def download(page, control):
    with page.expect_download() as event:
        control.click()
    return event.value


def code_in(page):
    """The editor draws only the lines in view, so this reads the file that it offers."""
    return download(page, button(page, "Download code")).path().read_text("utf-8").rpartition("\n\n# This command")[0]


def run(page):
    button(page, "Run").click()
    page.wait_for_selector("#lab-result:not([data-state=running])", state="attached")
    return page.get_attribute("#lab-result", "data-state")


def errors_in(page):
    rows = pd.read_csv(download(page, page.get_by_role("link", name="every run")).path())
    return {label: group["error"].tolist() for label, group in rows.groupby("method", sort=False)}


@pytest.mark.parametrize("name", CATALOGUE["methods"])
def test_a_suggested_change_of_every_method_has_the_errors_that_it_has_outside_the_browser(lab, name, tmp_path):
    method = CATALOGUE["methods"][name]
    network, suggestion = CATALOGUE["networks"][method["network"]], method["suggestions"][0]
    choose(lab, name)
    button(lab, suggestion["title"]).click()
    expect(lab.locator("#lab-question")).to_have_text(suggestion["question"])
    assert run(lab) == "done"

    (tmp_path / "mine.py").write_text(suggestion["code"], "utf-8")
    mine = f"{tmp_path / 'mine.py'}:{name.title().replace('-', '')}"
    methods = {"your version": mine, method["title"]: method["plain"], "MCL": "plain-mcl"}
    rows = simulate(methods, get_scenario(network["scenario"], **network["changes"] | {"steps": 6}), 2)
    errors = errors_in(lab)
    assert errors == {label: rows.loc[rows["method"] == label, "error"].tolist() for label in methods}
    assert errors["your version"] != errors[method["title"]]
    assert f"than {method['title']}" in lab.inner_text(".lab-headline")
    assert lab.locator("#lab-maps svg .kept").count() > 0 and lab.locator("#lab-chart canvas").is_visible()


def test_the_downloaded_file_and_command_repeat_the_comparison(lab, tmp_path):
    subclass = "\n\nclass Calm(Emcl):\n    noise = 0.1\n\n\nclass Helper:\n    pass\n"
    write(lab, EMCL + subclass)
    lab.select_option("#lab-motion", "curved")
    lab.fill("#lab-doi", "0.2")
    lab.fill("#lab-seed", "7")
    assert run(lab) == "done"
    file = download(lab, button(lab, "Download code"))
    file.save_as(tmp_path / file.suggested_filename)
    command = lab.inner_text("#lab-command")
    assert "my_emcl.py:Calm" in command and command in file.path().read_text("utf-8")
    subprocess.run([sys.executable, "-m", *shlex.split(command), "--out", "runs.csv"], cwd=tmp_path, check=True)
    outside, errors = pd.read_csv(tmp_path / "runs.csv"), errors_in(lab)
    assert outside["error"].tolist() == errors["EMCL"] + errors["your version"] + errors["MCL"]
    table = pd.read_csv(download(lab, lab.get_by_role("link", name="this table")).path())
    assert table["error"].tolist() == pytest.approx([sum(runs) / 2 for runs in errors.values()], rel=1e-4)
    assert f"{table['error'][0]:.3f}" in lab.inner_text("#lab-table tbody tr >> nth=0")


def test_results_come_run_by_run_and_are_marked_when_the_code_changes(lab):
    lab.fill("#lab-runs", "200")
    lab.fill("#lab-seed", "99")
    button(lab, "Run").click()
    expect(lab.locator("#lab-sentences")).to_contain_text(re.compile(r"So far, from \d+ of 200 runs"))
    assert 0 < lab.evaluate("document.querySelector('#lab-progress').value") < 1
    button(lab, "Stop").click()
    expect(lab.locator("#lab-sentences")).to_contain_text(re.compile(r"Stopped after \d+ of 200 runs"))
    assert lab.is_hidden("#lab-outdated")
    write(lab, f"{EMCL}# changed")
    assert lab.is_visible("#lab-outdated")


@pytest.mark.parametrize(
    ("new", "message", "line"),
    [
        ("print('at step', node.step); move = newset", "NameError: name 'newset' is not defined", MOVE_LINE),
        ("move = (", "SyntaxError", MOVE_LINE),
        ("move = self.predicted_move(node)", "RecursionError", MOVE_LINE),
        ("move = newest * np.nan", "Emcl.predict returned NaN", EMCL[: EMCL.index("def predict(")].count("\n") + 1),
    ],
)
def test_an_error_is_shown_at_its_line_and_survived(lab, new, message, line):
    code = EMCL.replace(MOVE, new)
    write(lab, code)
    assert run(lab) == "error"
    assert lab.inner_text("#lab-fault").startswith(f"Line {line}: {message}")
    expect(lab.locator(".lab-line-fault")).to_have_text(code.splitlines()[line - 1])
    assert ("at step 3" in lab.inner_text("#lab-result")) == ("print" in new)
    write(lab, EMCL)
    assert run(lab) == "done" and lab.locator(".lab-line-fault").count() == 0 and lab.is_hidden("#lab-fault")


def test_stop_ends_an_endless_loop_and_keeps_the_code(lab):
    endless = EMCL.replace(MOVE, "while True: print('again')")
    write(lab, endless)
    button(lab, "Run").click()
    expect(lab.locator("#lab-output")).to_contain_text("Any further output of this run is left out")
    button(lab, "Stop").click()
    assert lab.get_attribute("#lab-result", "data-state") == "stopped" and code_in(lab) == endless
    write(lab, EMCL.replace(MOVE, "move = newest - middle"))
    assert run(lab) == "done"


def test_a_patch_to_the_package_reaches_no_later_run(lab):
    lab.fill("#lab-seed", "41")
    write(lab, f"{EMCL}\nMcl.estimate = lambda self, node, samples, weights: samples[0]\n")
    assert run(lab) == "error" and "Mcl.estimate" in lab.inner_text("#lab-fault")
    write(lab, EMCL)
    assert run(lab) == "done"
    scenario = get_scenario("classroom", **CATALOGUE["networks"]["few-anchors"]["changes"] | {"steps": 6})
    assert errors_in(lab)["MCL"] == simulate(["plain-mcl"], scenario, 2, 41)["error"].tolist()


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [("anchors", "30", "anchors must be from 0 to 29"), ("runs", "", "“Runs” must be a whole number from 1 to 200")],
)
def test_an_impossible_setting_is_named(lab, field, value, message):
    lab.fill(f"#lab-{field}", value)
    assert run(lab) == "error" and message in lab.inner_text("#lab-fault")


def test_it_works_by_keyboard(lab):
    expect(button(lab, "Run")).to_be_enabled()
    lab.locator("#lab-editor .cm-content").focus()
    for key in ("ArrowRight", "ArrowLeft", "ControlOrMeta+End", "#", "/", "ControlOrMeta+Enter"):
        lab.keyboard.press(key)  # The book's own keys would turn the page, or open its search.
    expect(lab.locator("#lab-result")).to_have_attribute("data-state", "done")
    assert "exactly the error of EMCL" in lab.inner_text(".lab-headline")
    lab.keyboard.press("Escape")
    lab.keyboard.press("Tab")
    expect(lab.locator("#lab-network")).to_be_focused()
    button(lab, "Run").press("Enter")
    expect(lab.locator("#lab-result")).to_have_attribute("data-state", "done")
    expect(button(lab, "Run")).to_be_focused()
    before = lab.inner_html("#lab-maps")
    lab.locator("#lab-step").press("ArrowRight")
    assert lab.inner_html("#lab-maps") != before and "lab.html" in lab.url


def test_the_result_fits_a_phone_and_every_picture_frames_the_samples_and_the_truth(lab):
    button(lab, "Predict no move").click()
    assert run(lab) == "done"
    outside = """() => [...document.querySelectorAll('#lab-maps :is(.old, .predicted, .kept, .truth)')]
        .map(mark => mark.getBBox()).filter(box => Math.min(box.x, box.y) < 0 || Math.max(box.x, box.y) > 400).length"""
    for node in range(3):
        lab.select_option("#lab-node", index=node)
        for step in range(QUICK["steps"]):
            lab.fill("#lab-step", str(step))
            assert lab.evaluate(outside) == 0 and lab.locator("#lab-maps .truth").count() == 2
    lab.set_viewport_size({"width": 360, "height": 740})
    lab.wait_for_function("document.querySelector('#lab-chart canvas').getBoundingClientRect().right <= 360")
    assert lab.evaluate("document.documentElement.scrollWidth") <= 360
    lab.set_viewport_size({"width": 1366, "height": 768})


def test_a_link_restores_the_state_and_never_runs_by_itself(fresh, lab, address):
    code = EMCL.replace(MOVE, "move = newest - middle  # größer, 位置 <b>&")
    fresh.goto(f"{address}lab.html?method=emcl")
    assert button(fresh, "Run").is_disabled() and "Loading Python" in fresh.inner_text("#lab-status")
    write(fresh, f"print('It ran.')\n{code}")
    fresh.select_option("#lab-network", "slow")
    fresh.fill("#lab-anchors", "7")
    button(fresh, "Copy link").click()
    expect(fresh.locator("#lab-link-label")).to_contain_text("copied")
    link = fresh.evaluate("navigator.clipboard.readText()")

    write(lab, f"{EMCL}# my own work")
    lab.goto(link)
    expect(button(lab, "Run")).to_be_enabled()
    assert code_in(lab) == f"print('It ran.')\n{code}" and "came from a link" in lab.inner_text("#lab-notice")
    assert [lab.input_value(f"#lab-{name}") for name in ("network", "anchors", "steps")] == ["slow", "7", "25"]
    assert lab.get_attribute("#lab-result", "data-state") == "idle" and lab.is_hidden("#lab-printed")
    button(lab, "Restore").click()
    assert code_in(lab) == f"{EMCL}# my own work\n"


@pytest.mark.parametrize(
    ("query", "notice"),
    [
        ("?method=nope", "no method “nope”"),
        ("?method=constructor", "no method “constructor”"),
        ("?method=emcl&network=moon&runs=-4", "“Network” and “Runs” cannot be used"),
        ("?method=emcl#code=eJxLy0lM", "damaged"),
    ],
)
def test_a_faulty_link_says_so_and_shows_the_original(fresh, address, query, notice):
    fresh.goto(f"{address}lab.html{query}")
    expect(fresh.locator("#lab-notice")).to_contain_text(notice)
    assert code_in(fresh) == EMCL and fresh.input_value("#lab-runs") == "8"


def test_edits_survive_a_reload_and_never_hide_a_newer_version(fresh, address):
    mine = EMCL.replace(MOVE, "move = newest - middle")
    fresh.goto(f"{address}lab.html?method=emcl&nodes=20")
    write(fresh, mine)
    fresh.fill("#lab-nodes", "25")
    fresh.select_option("#lab-method", "mcb")
    fresh.reload()
    assert code_in(fresh) == CATALOGUE["methods"]["mcb"]["source"]
    fresh.select_option("#lab-method", "emcl")
    assert code_in(fresh) == mine and fresh.input_value("#lab-nodes") == "25"
    button(fresh, "Reset").click()
    assert code_in(fresh) == EMCL and fresh.input_value("#lab-nodes") == "30"
    button(fresh, "Restore").click()
    assert code_in(fresh) == mine

    def newer_book(route):
        route.fulfill(content_type="text/html", body=route.fetch().text().replace("Length = 0.5", "Length = 0.4"))

    fresh.route("**/lab.html*", newer_book)
    fresh.reload()
    expect(fresh.locator("#lab-notice")).to_contain_text("newer version")
    assert code_in(fresh) == EMCL.replace("Length = 0.5", "Length = 0.4")
    button(fresh, "Restore").click()
    assert code_in(fresh) == mine


def test_an_edit_in_another_tab_is_not_lost(fresh, address):
    other = fresh.context.new_page()
    for page in (fresh, other):
        page.goto(f"{address}lab.html?method=emcl")
    write(other, f"{EMCL}# there")
    fresh.wait_for_function("JSON.stringify(localStorage).includes('# there')", polling=100)
    write(fresh, f"{EMCL}# here")
    button(fresh, "Restore").click()
    assert code_in(fresh) == f"{EMCL}# there\n"


def test_run_is_in_view_on_a_laptop(fresh, address):
    fresh.goto(f"{address}lab.html?method=emcl")
    button(fresh, "Predict no move").click()
    expect(button(fresh, "Run")).to_be_in_viewport(ratio=1)
    expect(fresh.locator(".lab-line-changed")).to_be_in_viewport()
    for method, change in ("mcws", "Report the fix itself"), ("tsmcl", "Switch the search off"):
        fresh.select_option("#lab-method", method)
        button(fresh, change).click()
        expect(fresh.locator(".lab-line-changed >> nth=0")).to_be_in_viewport()
    assert fresh.evaluate("scrollY") == 0 and fresh.locator("#lab-editor .tok-keyword").count() > 0


@pytest.mark.parametrize(
    "file", ["worker-*.js", "pyodide.mjs", "pyodide.asm.wasm", "pyodide-lock.json", "python_stdlib.zip", "numpy-*.zip"]
)
def test_a_failed_load_says_so(browser, address, file):
    with browser.new_context() as context:
        context.route(f"**/{file}", lambda route: route.fulfill(status=404, body="Not found"))
        page = context.new_page()
        page.goto(f"{address}lab.html")
        expect(page.locator("#lab-unavailable")).to_contain_text("Python could not be loaded")
        assert button(page, "Run").is_disabled()


def test_from_disk_it_says_how_to_serve_it(site, address, visit):
    page = visit(site / "lab.html")
    expect(page.locator("#lab-unavailable")).to_contain_text("make serve")
    assert button(page, "Run").is_disabled() and page.workers == []


@pytest.mark.skipif(os.name != "posix", reason="ends the server with a signal")
def test_serve_serves_the_site(site, address, fresh):
    command = [sys.executable, "-m", "mclstudy.publishing", "serve", "--build", site.parent, "--port"]
    with subprocess.Popen([*command, "0"], stdout=subprocess.PIPE, text=True) as server:
        lab = server.stdout.readline().split()[-1]
        answer = fresh.request.get(lab)
        second = subprocess.run([*command, re.search(r":(\d+)/", lab)[1]], capture_output=True, text=True)
        server.terminate()
    assert answer.ok and "lab-editor" in answer.text() and server.returncode == 0
    assert second.returncode == 1 and "Choose another port" in second.stderr and "Traceback" not in second.stderr


def test_only_its_page_loads_it_and_the_chapters_lead_there(site, address):
    texts = {page.path: (site / f"{page.path}.html").read_text("utf-8") for page in pages()}
    assert [path for path, text in texts.items() if "_static/lab/" in text] == ["lab"]
    assert [name for name in PAPER_NAMES if f'"../lab.html?method={name}"' not in texts[f"papers/{name}"]] == []


def test_the_licences_cover_what_is_served(site, address):
    text = (site / "_static/lab/licences.txt").read_text("utf-8")
    pinned = json.loads((Path(__file__).parents[2] / "lab/package.json").read_text("utf-8"))["dependencies"]
    served = pinned.keys() - {"esbuild", "spdx-license-list", "pyodide"}
    assert [name for name in served if f"{name} {pinned[name]}\n==" not in text] == []
    assert "Mozilla Public License" in text and "PYTHON SOFTWARE FOUNDATION" in text and "NumPy Developers" in text

"""The built site, as a reader's browser meets it. `make check-site` runs these."""

import json
import re
from functools import cache
from urllib.parse import unquote, urlsplit
from zipfile import ZipFile

import nbformat
import pandas as pd
import pytest
from bs4 import BeautifulSoup

from mclstudy.publishing.contents import notebooks, pages
from mclstudy.support.paths import ROOT

pytestmark = pytest.mark.site
every_page = pytest.mark.parametrize("path", [page.path for page in pages()])

READY = "async () => { await window.MathJax?.startup?.promise; await document.fonts.ready; }"
UNFOLD = "document.querySelectorAll('article details').forEach(details => { details.open = true; })"
PROSE = """() => {
    const article = document.querySelector('article').cloneNode(true);
    article.querySelectorAll('pre, code, script, style, mjx-container').forEach(element => element.remove());
    return article.textContent;
}"""
# MathJax sets what it cannot parse as an error, and a command that it does not know in red.
BAD_MATHS = "[...document.querySelectorAll('mjx-merror, mtext[mathcolor=red]')].map(element => element.textContent)"
# What sticks out of the screen, unless it lies in a box of its own that scrolls, or is only for screen readers.
STICKING_OUT = """() => {
    const scrolls = element => element.tagName != 'ARTICLE'
        && (['auto', 'scroll'].includes(getComputedStyle(element).overflowX) || scrolls(element.parentElement));
    return [...document.querySelectorAll('article *:not(mjx-assistive-mml, mjx-assistive-mml *, svg *)')]
        .filter(element => element.getBoundingClientRect().right > innerWidth + 1 && !scrolls(element.parentElement))
        .map(element => element.outerHTML.slice(0, 120));
}"""


@cache
def parsed(file):
    return BeautifulSoup(file.read_text(encoding="utf-8"), "html.parser")


@every_page
def test_a_page_loads_offline_with_its_maths_and_fits_a_phone(site, visit, path):
    page = visit(site / f"{path}.html", width=360, scheme="dark")
    page.evaluate(READY)
    page.evaluate(UNFOLD)
    assert page.evaluate("document.documentElement.dataset.theme") == "dark"
    assert re.findall(r".{0,30}(?:\\[A-Za-z(\[]|\$|\{(?:eq|cite|prf)).{0,30}", page.evaluate(PROSE)) == []
    assert page.evaluate(BAD_MATHS) == []
    assert page.evaluate("[...document.images].filter(image => !image.naturalWidth).map(image => image.src)") == []
    assert page.evaluate(STICKING_OUT) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


@every_page
def test_every_internal_link_leads_somewhere(site, path):
    file, broken = site / f"{path}.html", []
    for link in parsed(file).select("a[href]"):
        address = urlsplit(link["href"])
        if address.scheme in ("http", "https", "mailto"):
            continue
        target = (file.parent / unquote(address.path)).resolve() if address.path else file
        found = target.is_file() and target.is_relative_to(site)
        if not found or (address.fragment and not parsed(target).find(id=unquote(address.fragment))):
            broken.append(link["href"])
    assert broken == []


@every_page
def test_images_have_alt_text_and_nothing_names_this_machine(site, path):
    page = parsed(site / f"{path}.html")
    # For want of one, Sphinx gives the file's name.
    assert [image["src"] for image in page.select("img") if " " not in image.get("alt", "").strip()] == []
    assert f"{ROOT}/" not in str(page)


@pytest.mark.parametrize("path", [page.path for page in notebooks().values()])
def test_a_notebook_and_its_figures_download(site, path):
    file = site / f"{path}.html"
    (button,) = parsed(file).select("a.btn-download-source-button")
    notebook = nbformat.read(file.parent / button["href"], 4)
    nbformat.validate(notebook)
    prose = [cell.source for cell in notebook.cells if cell.cell_type == "markdown"]
    prose += [
        o.data.get("text/markdown", "") for cell in notebook.cells for o in cell.get("outputs", []) if "data" in o
    ]
    assert re.findall(r"\{[a-z:]+\}`|```\{", "\n".join(prose)) == []
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert "%pip install" in code[0].source
    for solution in (cell for cell in code if "hide-cell" in cell.metadata.get("tags", [])):
        assert solution.source.startswith("# @title Solution") and solution.metadata.jupyter.source_hidden
    for figure in parsed(file).select("figure"):
        links = {link.text: link["href"] for link in figure.select(".downloads a")}
        assert links["Link"] == f"#{figure['id']}"
        assert "<svg" in (file.parent / links["SVG"]).read_text(encoding="utf-8")
        assert len(pd.read_csv(file.parent / links["CSV"])) > 0


def test_the_links_that_the_guide_promises_exist(site):
    promised = [code.get_text() for code in parsed(site / "guide/citing.html").select("td code")]
    assert len(promised) == 7
    for path, _, anchor in (link.partition("#") for link in promised):
        assert (site / path.partition("?")[0]).is_file()
        assert not anchor or parsed(site / path).find(id=anchor)


def test_search_finds_a_chapter(site, visit):
    page = visit(site / "index.html")
    page.click(".bd-sidebar-primary .search-button-field")
    page.fill("#pst-search-dialog input", "crossover")
    page.keyboard.press("Enter")
    page.wait_for_selector("#search-results p.context mark")
    assert page.inner_text("#search-results p.context mark >> nth=0").lower().startswith("crossov")
    page.click("#search-results a[href*='papers/emcl.html'] >> nth=0")
    page.wait_for_url("**/papers/emcl.html*")
    assert "EMCL" in page.inner_text("article h1")


def test_search_excerpts_are_prose(site):
    script = (site / "_static/search/prose.js").read_text(encoding="utf-8")
    prose = json.loads(script.removeprefix("window.mclstudyProse = ").removesuffix(";\n"))
    texts = [text for paragraphs in prose.values() for _, text in paragraphs]
    assert len(prose) == len(pages()) and len(texts) > 500
    assert [text for text in texts if re.search(r"\\[A-Za-z(]|</|show\.figure|^import ", text)] == []


def test_every_chapter_with_exercises_serves_its_worksheet(site):
    expected = {f"{page.name}.ipynb" for page in pages() if parsed(site / f"{page.path}.html").select("#exercises")}
    assert {path.name for path in site.glob("worksheets/*.ipynb")} == expected != set()
    with ZipFile(site / "worksheets/worksheets.zip") as archive:
        assert set(archive.namelist()) == {f"worksheets/{name}" for name in expected}

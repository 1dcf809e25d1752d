"""The lab, in which a reader edits and runs the plain methods in a browser."""

import hashlib
import io
import json
import shutil
import sys
from pathlib import Path
from string import Template
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from mclstudy.publishing.lab_catalogue import catalogue
from mclstudy.publishing.lab_runtime import FRONT_END, LabUnavailableError, write_runtime
from mclstudy.support.paths import PACKAGE

_ADDRESS = "_static/lab"
_FOLDERS = ("support", "observations", "world", "methods", "experiments", "evidence", "lab")
_MISSING = (
    '<p class="screen-only">This copy of the book was built without the lab. '
    '<a href="guide/your-method.html">Test your own method</a> shows how to do the same on your computer.</p>\n'
)


def write_lab(source: Path, work: Path) -> None:
    """Write the lab's files into the book's staged `source`, with `lab.txt`, which its page includes.

    If its parts cannot be fetched, say so, and leave the lab out.
    """
    try:
        markup = _write_files(source / "static" / "lab", work)
    except LabUnavailableError as error:
        print(f"The lab is missing from this build: {error}.", file=sys.stderr)
        shutil.rmtree(source / "static" / "lab")
        markup = _MISSING
    (source / "lab.txt").write_text(markup, encoding="utf-8")


def _write_files(folder: Path, work: Path) -> str:
    folder.mkdir()
    (folder / "mclstudy.zip").write_bytes(package_archive())
    pyodide = write_runtime(folder, work, folder / "mclstudy.zip")

    def address(name: str) -> str:
        """Named by its content, so that a browser never mixes one version's page with another's code."""
        file = folder / name
        renamed = file.rename(file.with_stem(f"{file.stem}-{hashlib.sha256(file.read_bytes()).hexdigest()[:10]}"))
        return f"{_ADDRESS}/{renamed.name}"

    files = {
        "pyodide": f"{_ADDRESS}/{pyodide}/",
        "archives": [address("numpy.zip"), address("mclstudy.zip")],
        "worker": address("worker.js"),
        "megabytes": round(sum(path.stat().st_size for path in folder.rglob("*.*")) / 1e6),
    }
    return Template((FRONT_END / "page.html").read_text(encoding="utf-8")).substitute(
        style=address("lab.css"),
        script=address("lab.js"),
        licences=f"{_ADDRESS}/licences.txt",
        catalogue=json.dumps(catalogue() | {"files": files}).replace("<", "\\u003c"),
    )


def package_archive() -> bytes:
    """The package's own source, without the folders that the lab has no use for."""
    paths = [*PACKAGE.glob("*.py"), *(path for name in _FOLDERS for path in (PACKAGE / name).rglob("*.py"))]
    content = io.BytesIO()
    with ZipFile(content, "w") as archive:
        for path in sorted(paths):  # with no dates, the same source gives the same file
            archive.writestr(ZipInfo(path.relative_to(PACKAGE.parent).as_posix()), path.read_bytes(), ZIP_DEFLATED)
    return content.getvalue()

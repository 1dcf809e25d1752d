"""The published results of the real recordings, in `data/recordings`.

A data set's results are one zip file, so that they are replaced together or not at all. It holds CSV tables,
pictures in the plain PBM format, and `manifest.json`: the format, what was asked, the code's fingerprint and
behaviour, and each member's checksum.
"""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mclstudy.atomic import replacing
from mclstudy.errors import InputError
from mclstudy.paths import DATA

__all__ = ["Findings", "encode", "publish", "read_published"]

FORMAT = 1
FOLDER = DATA / "recordings"
_MANIFEST = "manifest.json"


@dataclass(frozen=True)
class Findings:
    """Results as the text that is stored, so that computed and published ones are alike to the last digit."""

    request: dict[str, Any]
    code: str  # the fingerprint of the source
    behaviour: str  # a digest of its results on a made-up recording
    members: dict[str, str]
    notice: str = ""  # why these are not the results that were asked for

    def table(self, name: str) -> pd.DataFrame:
        """A table by name."""
        return pd.read_csv(io.StringIO(self.members[f"{name}.csv"]), dtype={"id": str})

    def picture(self, name: str) -> np.ndarray:
        """A picture by name."""
        return np.array([list(row) for row in self.members[f"{name}.pbm"].splitlines()[2:]]) == "1"

    def includes(self, part: Mapping[str, str]) -> bool:
        """Whether every line of every member of `part` stands here too."""
        return all(
            set(text.splitlines()) <= set(self.members.get(name, "").splitlines()) for name, text in part.items()
        )


def encode(tables: Mapping[str, pd.DataFrame], pictures: Mapping[str, np.ndarray]) -> dict[str, str]:
    """The members for tables, and for pictures that are boolean arrays (rows from the top, columns)."""
    members = {
        f"{name}.csv": table.to_csv(index=False, float_format="%.5g", lineterminator="\n")
        for name, table in tables.items()
    }
    for name, pixels in pictures.items():
        rows = "".join("".join(row) + "\n" for row in np.where(pixels, "1", "0"))
        members[f"{name}.pbm"] = f"P1\n{pixels.shape[1]} {pixels.shape[0]}\n{rows}"
    return members


def read_published(name: str) -> Findings | None:
    """A data set's published results, if there are any. Raise if they are not as they were published."""
    path, remedy = _path(name), "Restore it from git."
    if not path.exists():
        return None
    try:
        with zipfile.ZipFile(path) as archive:
            members = {member: archive.read(member).decode() for member in archive.namelist()}
        manifest = json.loads(members.pop(_MANIFEST))
    except (OSError, EOFError, ValueError, KeyError, zipfile.BadZipFile, zlib.error) as error:
        raise InputError(f"Cannot read {path}: {error}. {remedy}") from error
    if manifest.get("format") != FORMAT:
        raise InputError(f"{path} has format {manifest.get('format')}, and this release reads {FORMAT}.")
    if manifest.get("sha256") != _checksums(members):
        raise InputError(f"{path} does not match its checksums. {remedy}")
    return Findings(manifest["request"], manifest["code"], manifest["behaviour"], members)


def publish(name: str, findings: Findings) -> None:
    """Replace a data set's published results."""
    manifest = {"format": FORMAT, "request": findings.request, "code": findings.code, "behaviour": findings.behaviour}
    text = json.dumps(manifest | {"sha256": _checksums(findings.members)}, indent=2) + "\n"
    with replacing(_path(name)) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for member, content in ({_MANIFEST: text} | findings.members).items():
            entry = zipfile.ZipInfo(member)  # with no date, so that equal results make equal files
            entry.external_attr = 0o644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)


def _path(name: str) -> Path:
    return FOLDER / f"{name}.zip"


def _checksums(members: Mapping[str, str]) -> dict[str, str]:
    return {name: hashlib.sha256(text.encode()).hexdigest() for name, text in members.items()}

"""Where the published material and the reader's cache live."""

import os
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).resolve().parent
# A wheel carries the book and its data inside the package; a checkout keeps them at its top.
IN_CHECKOUT = not (PACKAGE / "_bundled").is_dir()
ROOT = PACKAGE.parents[1] if IN_CHECKOUT else PACKAGE / "_bundled"
BOOK = ROOT / "book"
DATA = ROOT / "data"


def cache_folder() -> Path:
    """The folder for a reader's own runs and downloads: `MCLSTUDY_CACHE`, or the platform's usual place."""
    return Path(os.environ.get("MCLSTUDY_CACHE") or user_cache_path("mclstudy"))

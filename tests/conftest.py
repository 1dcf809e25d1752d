import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from mclstudy.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    """Tests never read a reader's cached runs, and never publish."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("MCLSTUDY_CACHE", str(tmp_path_factory.mktemp("cache")))
        patch.setenv("MCLSTUDY_PUBLISH", "no")
        patch.setenv("MCLSTUDY_PROGRESS", "off")
        patch.setenv("MCLSTUDY_JOBS", "1")
        patch.delenv("MCLSTUDY_SCHEDULER", raising=False)
        yield


@pytest.fixture
def cli():
    """Run a command in this process. An exception that would reach the reader as a traceback fails the test."""
    return lambda *arguments: CliRunner().invoke(main, [str(a) for a in arguments], catch_exceptions=False)


@pytest.fixture(scope="session")
def public_data():
    """The folder of public recordings and traces."""
    if not os.environ.get("MCLSTUDY_DATA"):
        pytest.skip("MCLSTUDY_DATA is not set, so the public recordings and traces are not at hand")
    return Path(os.environ["MCLSTUDY_DATA"])

import os
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from mclstudy.cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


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

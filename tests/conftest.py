"""Fixtures and settings that all test modules share."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def stocks_dir():
    """The folder of the paper's 33 price files, which are not ours to commit."""
    folder = os.environ.get("MMLIB_TEST_STOCKS")
    if not folder:
        pytest.skip("MMLIB_TEST_STOCKS does not name a folder with the paper's 33 price files")
    return Path(folder)

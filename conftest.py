"""Rules for every test, doctests included: no outside host, no shared cache, and no skipping in CI."""

import os

import pytest

from tests import network_guard

os.environ["MPLBACKEND"] = "Agg"
network_guard.install()


@pytest.fixture(autouse=True, scope="session")
def _cache_for_wider_fixtures(tmp_path_factory):
    os.environ["MMLIB_CACHE"] = str(tmp_path_factory.mktemp("cache"))


@pytest.fixture(autouse=True)
def _empty_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("MMLIB_CACHE", str(tmp_path_factory.mktemp("cache")))


@pytest.fixture(autouse=True)
def _no_outside_host():
    yield
    hosts = sorted(set(network_guard.attempts))
    network_guard.attempts.clear()
    if hosts:
        pytest.fail(f"This test tried to contact {', '.join(hosts)}.", pytrace=False)


def _fail_a_skip_in_ci(report):
    if report.skipped and not hasattr(report, "wasxfail") and os.environ.get("CI", "").lower() == "true":
        report.outcome = "failed"
        report.longrepr = f"Nothing may skip when CI=true. {report.longrepr[-1]}"
    return report


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_makereport():
    return _fail_a_skip_in_ci((yield))


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_make_collect_report():
    return _fail_a_skip_in_ci((yield))

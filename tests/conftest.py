import json
import os
import shutil
from pathlib import Path

import polars as pl
import pytest
from click.testing import CliRunner
from hypothesis import settings

from ranksum.cli.main import cli
from tests.fleets import bursty_fleet, write_csv

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.register_profile("thorough", deadline=None, max_examples=20_000)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "seeded"))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark as slow every test that uses real data or an external tool, before `-m` selects."""
    for item in items:
        if {"real_data", "tool"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"Nothing may be skipped in CI: {report.longrepr}"
    return report


@pytest.fixture(scope="session")
def real_data():
    folder = os.environ.get("RANKSUM_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("RANKSUM_DATA does not name a folder of the public data sets")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def fleet_2018(real_data):
    return real_data / "backblaze-2018-st4000dm000.parquet"


@pytest.fixture(scope="session")
def tool():
    def find(name):
        return shutil.which(name) or pytest.skip(f"{name} is not installed")

    return find


class Command:
    """Runs `ranksum` in this process, so that a traceback fails the test."""

    def __call__(self, *words, status=0, **kwargs):
        result = CliRunner().invoke(cli, [str(w) for w in words], catch_exceptions=False, **kwargs)
        assert status in (None, result.exit_code), result.output
        return result

    def json(self, *words, **kwargs):
        return json.loads(self(*words, "--json", **kwargs).stdout)

    def error(self, *words, status=2):
        result = self(*words, status=status)
        assert result.stdout == ""
        return result.stderr


@pytest.fixture(scope="session")
def command():
    return Command()


@pytest.fixture(scope="session")
def days(tmp_path_factory):
    folder = tmp_path_factory.mktemp("days")
    whole = write_csv(bursty_fleet(1500, days=24, failed=40), folder / "whole.csv")
    table = pl.read_csv(whole).sample(fraction=0.97, seed=0, shuffle=True)
    whole.unlink()
    for number, day in enumerate(table.sort("date").partition_by("date")):
        # Formats, types and columns all change on the way.
        if number % 3 == 1:
            day.cast({"smart_5_raw": pl.Float64}).write_parquet(folder / f"{number:02}.parquet")
        else:
            day.drop(["smart_187_raw"] * (number < 4)).write_csv(folder / f"{number:02}.csv")
    return folder

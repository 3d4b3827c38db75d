"""A quick part of the manual's table of all fleets, measured again."""

import re
from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from tests.fleets import bursty_fleet
from tools.benchmarks.fleets import (
    METHODS,
    RIVALS,
    compared,
    detections,
    difference_cells,
    measured,
    read,
)
from tools.benchmarks.measure import cell
from tools.benchmarks.results import PAGE, with_tables


def numbers_in(text):
    return [float(number) for number in re.findall(r"[\d.]+", text)]


@pytest.mark.parametrize(
    ("name", "methods"),
    [("wd30efrx", ("weighted", "rarity", "threshold")), ("hds5c4040ale630", ("rarity",))],
)
def test_the_manual_has_what_is_measured(real_data, name, methods):
    [line] = re.findall(rf"^\| {name} \(\d+\) \|(.*)\|$", PAGE.read_text(), re.M)
    published = dict(zip(METHODS, line.split("|"), strict=True))
    for method, results in measured(read(name), methods).items():
        assert numbers_in(cell(results)) == pytest.approx(numbers_in(published[method]), rel=0.03)


def test_the_readme_repeats_the_means_of_that_table():
    [line] = re.findall(r"^\| \*\*Mean of seven\*\* \|(.*)\|$", PAGE.read_text(), re.M)
    means = dict(zip(METHODS, line.split("|"), strict=True))
    readme = (PAGE.parents[1] / "README.md").read_text()
    repeated = re.findall(r"^\| `([\w-]+)`.* ([\d.]+)% \|$", readme, re.M)
    assert len(repeated) >= 5
    for method, detection in repeated:
        assert float(detection) == numbers_in(means[method])[0]


def test_the_readme_repeats_the_intervals_by_fleet():
    readme = " ".join((PAGE.parents[1] / "README.md").read_text().split())
    rows = re.findall(r"^\| (`\w+`) less `threshold` \|(.*)\|$", PAGE.read_text(), re.M)
    assert len(rows) == 2
    for method, cells in rows:
        interval = cells.split("|")[2].strip()
        assert re.search(f"{re.escape(interval)} (points )?for {method}", readme)


def test_the_intervals_of_a_difference():
    """The standard errors are 25 and 0 by drive, and 12.5 by fleet, where t is 12.706."""
    gains = [np.array([100, 0, 0, 0]), np.zeros(9)]
    expected = ["+12.5", "-12.0 to +37.0", "-146.3 to +171.3", "+0.0 to +25.0"]
    assert difference_cells(gains) == expected


@pytest.mark.slow
def test_each_drive_is_paired_with_itself_across_seeds():
    fleet = bursty_fleet(300, failed=20)
    is_silent = np.arange(300) % 2 == 0
    sick = (fleet.columns + 10**4) * pl.Series(fleet.per_reading(fleet.failed & ~is_silent))
    fleet = replace(fleet, columns=sick)
    found = detections(fleet.failed, compared(fleet, RIVALS, far=5, per="drive", folds=2))
    assert found["threshold"].tolist() == [0, 100] * 10


def test_only_the_named_tables_are_replaced():
    page = "<!-- a -->\n| old |\n\ntext\n<!-- b -->\n| kept |\n<!-- a -->\n"
    expected = "<!-- a -->\n| 1 |\n\ntext\n<!-- b -->\n| kept |\n<!-- a -->\n| 2 |\n"
    assert with_tables(page, "a", ["| 1 |\n", "| 2 |\n"]) == expected

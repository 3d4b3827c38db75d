"""A quick part of the manual's table of all fleets, measured again."""

import re

import pytest

from tests.benchmarks.fleets import METHODS, measured, read
from tests.benchmarks.measure import cell
from tests.benchmarks.results import PAGE, with_tables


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


def test_only_the_named_tables_are_replaced():
    page = "<!-- a -->\n| old |\n\ntext\n<!-- b -->\n| kept |\n<!-- a -->\n"
    expected = "<!-- a -->\n| 1 |\n\ntext\n<!-- b -->\n| kept |\n<!-- a -->\n| 2 |\n"
    assert with_tables(page, "a", ["| 1 |\n", "| 2 |\n"]) == expected

"""A quick part of the manual's table of all fleets, measured again."""

import re
from pathlib import Path

import pytest

from tests.benchmarks.fleets import METHODS, measured, read

PAGE = Path(__file__).parents[2] / "docs" / "results.md"


@pytest.mark.parametrize(
    ("name", "methods"),
    [("wd30efrx", ("weighted", "rarity", "threshold")), ("hds5c4040ale630", ("rarity",))],
)
def test_the_manual_has_what_is_measured(real_data, name, methods):
    line = next(line for line in PAGE.read_text().splitlines() if line.startswith(f"| {name} |"))
    published = dict(zip(METHODS, re.findall(r"([\d.]+) at ([\d.]+)", line), strict=True))
    for method, (detection, far) in measured(read(name), methods).items():
        assert detection == pytest.approx(float(published[method][0]), abs=0.3)
        assert far == pytest.approx(float(published[method][1]), abs=0.02)

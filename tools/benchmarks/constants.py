"""Test the constants of `rarity` on unseen fleets: python -m tools.benchmarks.constants

Each fleet is measured with the constants that do best on the other six.

The data is found through RANKSUM_DATA.
"""

import logging
from itertools import product
from unittest.mock import patch

import numpy as np

import ranksum
from ranksum.calibration import rarity
from ranksum.calibration.calibrate import condensed_for_recipe
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.target import Target
from tools.benchmarks.fleets import FAR, SEEDS, SEVEN, read
from tools.benchmarks.measure import show

GRID = {
    "_POWER": (1, 2),
    "LEVEL_WEIGHT": (4, 16),
    "_SHARE_FOR_ANY_ERROR": (0.25, 1),
    "_SCORE_OF_SIZE": (0, 0.03),
}


def detection(fleet, constants):
    with patch.multiple(rarity, **constants):
        profiles = [
            ranksum.calibrate(fleet, FAR, method="rarity", per="year", seed=seed) for seed in SEEDS
        ]
    return np.mean([each.calibration["cross_validated"]["detection_percent"] for each in profiles])


def main():
    settings = [dict(zip(GRID, values, strict=True)) for values in product(*GRID.values())]
    shipped = settings.index({name: getattr(rarity, name) for name in GRID})
    recipe = Recipe(Target(FAR, "year", None), method="rarity")
    fleets = (condensed_for_recipe(recipe, read(name)) for name in SEVEN)
    found = np.array([[detection(fleet, each) for each in settings] for fleet in fleets])
    left_out = []
    for place, row in enumerate(found):
        best_on_others = np.delete(found, place, axis=0).mean(axis=0).argmax()
        left_out.append(row[best_on_others])
    means = found.mean(axis=0)
    show(
        ["Constants", "Mean detection"],
        [
            ["as shipped", f"{means[shipped]:.1f}"],
            ["the best on the six other fleets", f"{np.mean(left_out):.1f}"],
            [f"the worst of the {len(settings)} tried", f"{means.min():.1f}"],
        ],
    )


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    main()

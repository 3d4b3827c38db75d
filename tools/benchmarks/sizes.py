"""Vary the window and reference sizes: python -m tools.benchmarks.sizes

The sizes are those of Hughes et al.'s appendix A.3.

Each cell is detection at the FAR reached, as means over the seven fleets, with seed 0. The data is
found through RANKSUM_DATA.
"""

import logging
from dataclasses import replace

import numpy as np

from ranksum.calibration.calibrate import condensed_for_recipe
from ranksum.calibration.fitting import held_out_outcomes
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.target import Target
from ranksum.choices import DEFAULT_FOLDS
from ranksum.evaluation.rates import measure
from tools.benchmarks.fleets import FAR, SEVEN, read
from tools.benchmarks.measure import show

TARGET = Target(FAR, "year")
RECIPES = {
    "paper": Recipe(TARGET, reference="paper"),
    "multivariate": Recipe(TARGET),
    "rarity": Recipe(TARGET, method="rarity"),
}
# Window and reference. The paper's are 5 and 50, and one is varied at a time.
SIZES = ((5, 50), (1, 50), (10, 50), (20, 50), (5, 10), (5, 200))


def figures(fleet, recipe, window, reference_size):
    sized = replace(recipe, window=window, reference_size=reference_size)
    outcomes = held_out_outcomes(sized, fleet, DEFAULT_FOLDS)
    evaluation = measure(outcomes, TARGET.per, recipe.horizon)
    return evaluation.detection_percent, evaluation.far_percent


def sweep(name):
    longest = max(window for window, _ in SIZES)
    fleet = condensed_for_recipe(replace(RECIPES["rarity"], window=longest), read(name))
    return [[figures(fleet, recipe, *sizes) for recipe in RECIPES.values()] for sizes in SIZES]


def main():
    means = np.mean([sweep(name) for name in SEVEN], axis=0)
    rows = [
        [*sizes, *(f"{found:.1f} ({far:.2f})" for found, far in row)]
        for sizes, row in zip(SIZES, means, strict=True)
    ]
    show(["Window", "Reference", *(f"`{name}`" for name in RECIPES)], rows)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    main()

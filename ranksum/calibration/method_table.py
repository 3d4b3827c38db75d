"""The table of calibration methods. It imports no library, so `--help` can read it.

`calibrate --method`, `compare --methods` and their help all come from this table.
"""

from typing import NamedTuple


class CalibrationMethod(NamedTuple):
    """A calibration method's fitting function, help and options, named as in `Recipe`."""

    fit: str  # "module:function", imported on first use. It takes a `Training` and gives a `Fit`.
    help: str
    refused_options: tuple[str, ...] = ()  # options that the method sets itself
    extra_options: tuple[str, ...] = ()  # options that only the methods listing them take
    limit_per_channel: bool = False  # if false, one limit applies to the channels' sum
    ranks_by_rarity: bool = False  # whether its references come from good drives' peaks
    learns_weights: bool = False  # whether it learns weights from failures, and cross-fits


CALIBRATION_METHODS = {
    "single": CalibrationMethod(
        "ranksum.calibration.paper_methods:fit_best_attribute",
        "The paper's test on one attribute.",
    ),
    "ored": CalibrationMethod(
        "ranksum.calibration.paper_methods:fit_all_attributes",
        "The paper's test with a limit for each attribute. Any one of them can warn.",
        limit_per_channel=True,
    ),
    "multivariate": CalibrationMethod(
        "ranksum.calibration.paper_methods:fit_all_attributes",
        "The paper's test with one limit on the total over the attributes.",
    ),
    "rarity": CalibrationMethod(
        "ranksum.calibration.rarity:fit_rarity",
        "Ranks counts by how rare they are on good drives. It detects more on most fleets, "
        "and needs no failed drives.",
        refused_options=("reference", "ignore_zeros", "limit_from"),
        ranks_by_rarity=True,
    ),
    "weighted": CalibrationMethod(
        "ranksum.calibration.weighted:fit_weighted",
        "Learns from failed drives which attributes to watch, and their weights.",
        refused_options=("reference", "window", "ignore_zeros", "limit_from"),
        extra_options=("max_channels", "day_ahead"),
        ranks_by_rarity=True,
        learns_weights=True,
    ),
}

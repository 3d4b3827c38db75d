"""Build the built-in profile, and print what it does on each fleet: make builtin

Each row is measured with a profile that was built without that model. The data is found through
RANKSUM_DATA.
"""

import logging
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.optimize import isotonic_regression

import ranksum
from ranksum import Channel, Profile
from ranksum.calibration.calibrate import history_needed
from ranksum.calibration.measurements import peak_quantiles, watched_by
from ranksum.calibration.rarity import LEVEL_WEIGHT, rarity_reference
from ranksum.calibration.risk import FAILURES_IN_A_CELL, failing_percent
from ranksum.choices import DEFAULT_HORIZON_DAYS
from ranksum.core.constants import DEFAULT_REFERENCE, DEFAULT_WINDOW
from ranksum.durations import YEAR
from ranksum.evaluation.bands import (
    BAND_COUNT,
    GROWTH_CLASSES,
    exposure_of,
)
from ranksum.evaluation.prepare import with_missing_columns
from ranksum.evaluation.rates import measure
from ranksum.evaluation.scoring import outcomes_of, peak_samples, peaks
from ranksum.fleet.condense import condense, join_fleets
from ranksum.fleet.summary import summarize
from ranksum.profiles.profile import checksum
from tools.benchmarks.fleets import FAR, SEVEN, THIN, path_of
from tools.benchmarks.measure import show

FILE = Path(ranksum.__file__).parent / "profiles" / "builtin-profile.json"
FULL_WEIGHT = ("smart_5_raw", "smart_187_raw", "smart_197_raw")
# On Seagate's drives it repeats 197, and on others it does not.
HALF_WEIGHT = "smart_198_raw"
ATTRIBUTES = (*FULL_WEIGHT, HALF_WEIGHT)
# A model that the profile has not seen raises more false alarms than those that it has.
FAR_ON_SEEN_FLEETS = 0.25
FIRST_BAND_TO_WATCH = 2
# With fewer days than these, a fleet's figure is left out of a range. Growth lasts only for days.
DAYS_IN_A_BAND = 1000
DAYS_IN_A_CLASS = 50
FLEETS_IN_A_RANGE = 2
SMEARED_MODEL = "WD30EFRX"  # most of its dates are too rough to time a failure by


def read(name):
    fleet = ranksum.read_fleet(path_of(name), attributes=ATTRIBUTES.__contains__)
    return with_missing_columns(condense(fleet, history_needed(DEFAULT_WINDOW)), ATTRIBUTES)


def good(fleet):
    return fleet.select(~fleet.failed)


def pooled_channel(fleets, attribute, transform, window, weight):
    """Return a channel whose reference is the geometric mean of the fleets' own references.

    That gives each fleet the same weight, whatever its size.
    """
    references = []
    for fleet in fleets:
        samples = peak_samples(good(fleet), attribute, transform)
        if (samples >= 0).any():
            references.append(rarity_reference(samples[samples >= 0], DEFAULT_REFERENCE))
    reference = np.exp(np.log(references).mean(axis=0)).round().astype(int).tolist()
    return Channel(attribute, reference, transform=transform, window=window, weight=weight)


def typical_limit(channels, fleets):
    """Return the lowest limit at which the fleets' mean false-alarm rate meets the target.

    The two quietest and the two noisiest fleets are left out of the mean.
    """
    limits = np.arange(sum(2 * c.weight * c.window * (c.window + 50) for c in channels))
    rates = []
    for drives in map(good, fleets):
        quiet = np.searchsorted(np.sort(peaks(channels, drives)), limits, side="right")
        rates.append(100 * (drives.drive_count - quiet) / (drives.observed.sum() / YEAR))
    typical = np.sort(rates, axis=0)[2:-2].mean(axis=0)
    return int(np.argmax(typical <= FAR_ON_SEEN_FLEETS))


def pooled(fleets):
    channels = []
    for attribute in FULL_WEIGHT:
        channels.append(pooled_channel(fleets, attribute, "level", 1, LEVEL_WEIGHT))
        channels.append(pooled_channel(fleets, attribute, "increment", DEFAULT_WINDOW, 1))
    channels.append(pooled_channel(fleets, HALF_WEIGHT, "level", 1, LEVEL_WEIGHT // 2))
    return Profile(channels, typical_limit(channels, fleets))


def without_model_of(fleet, fleets):
    return pooled([other for other in fleets if other.models[0] != fleet.models[0]])


def exposures_of(profile, fleets):
    """Return the exposure of each fleet whose failures can be timed, by fleet."""
    return {
        fleet: exposure_of(profile, fleet, DEFAULT_HORIZON_DAYS)
        for fleet in fleets
        if SMEARED_MODEL not in fleet.models[0]
    }


def fleet_percents(exposures, band, least_days):
    """Return the percentage that failed in this band, on each fleet that has enough data in it."""
    return [
        failing_percent(exposure, range(band, band + 1))
        for exposure in exposures
        if np.count_nonzero(exposure.before_failure[:, band]) >= FAILURES_IN_A_CELL
        and exposure.at_risk[:, band].sum() >= least_days
    ]


def band_figures(exposures, least_days):
    """Return each band's risk on a typical fleet, and its range, or None if data is too scarce.

    The typical risk is the geometric mean over fleets, made to rise with the score.
    """
    percents = {band: fleet_percents(exposures, band, least_days) for band in range(BAND_COUNT)}
    percents = {band: each for band, each in percents.items() if len(each) >= FLEETS_IN_A_RANGE}
    logarithms = [np.log(each).mean() for each in percents.values()]
    typical = np.exp(isotonic_regression(logarithms, weights=list(map(len, percents.values()))).x)
    figures = [None] * BAND_COUNT
    for (band, each), percent in zip(percents.items(), typical, strict=True):
        figures[band] = {
            "percent": float(f"{percent:.2g}"),
            "low_percent": float(f"{min(percent, *each):.2g}"),
            "high_percent": float(f"{max(percent, *each):.2g}"),
        }
    return figures


def risk_record(exposures):
    risk = [
        figure | {"watch": band >= FIRST_BAND_TO_WATCH}
        for band, figure in enumerate(band_figures(exposures, DAYS_IN_A_BAND))
    ]
    by_growth = {
        name: band_figures([exposure.by_growth[growth] for exposure in exposures], DAYS_IN_A_CLASS)
        for growth, name in enumerate(GROWTH_CLASSES)
    }
    return {"risk": risk, "risk_by_growth": by_growth, "risk_basis": "builtin"}


def build(fleets):
    profile = pooled(fleets)
    whole = join_fleets(fleets)
    record = {
        "method": "rarity",
        "reference": "rarity",
        "target_far_percent": FAR,
        "per": "year",
        "horizon_days": DEFAULT_HORIZON_DAYS,
        "data": summarize(whole),
        "good_peaks": {
            watched.spec: peak_quantiles(peak_samples(good(whole), *watched))
            for watched in watched_by(profile)
        },
        **risk_record(exposures_of(profile, fleets).values()),
        "checksum": checksum(profile),
    }
    return replace(profile, calibration=record)


def held_out_rows(named, fleets):
    figures = []
    for fleet in named.values():
        outcomes = outcomes_of(without_model_of(fleet, fleets), fleet, DEFAULT_HORIZON_DAYS)
        result = measure(outcomes, "year", DEFAULT_HORIZON_DAYS)
        figures.append((result.detection_percent, result.far_percent))
    detections, rates = np.transpose(figures)
    figures.append((np.mean(detections), np.median(rates)))
    titles = [*named, "**Mean (median) of seven**"]
    return [
        [title, f"{found:.1f} ({far:.2f})"]
        for title, (found, far) in zip(titles, figures, strict=True)
    ]


def main():
    seven = {name: read(name) for name in SEVEN}
    fleets = list(seven.values())
    profile = build(fleets)
    profile.save(FILE)
    thin_rows = held_out_rows({name: read(name) for name in THIN}, fleets)[:-1]
    show(["Fleet left out", "Detection"], held_out_rows(seven, fleets) + thin_rows)


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    main()

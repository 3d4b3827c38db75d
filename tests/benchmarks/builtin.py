"""Builds the built-in profile, and prints what it does on each fleet: make builtin

Every figure is measured with a profile that was built without that model. The data is found
through RANKSUM_DATA.
"""

import logging
from dataclasses import replace
from pathlib import Path

import numpy as np

import ranksum
from ranksum import Channel, Profile
from ranksum.calibration.calibrate import history_needed
from ranksum.calibration.measurements import peak_quantiles, watched_by
from ranksum.calibration.rarity import LEVEL_WEIGHT, rarity_reference
from ranksum.calibration.risk import FAILURES_IN_A_CELL, failing_percent
from ranksum.choices import DEFAULT_HORIZON_DAYS
from ranksum.core.constants import DEFAULT_REFERENCE, DEFAULT_WINDOW
from ranksum.durations import DAY, YEAR
from ranksum.evaluation.bands import (
    BAND_COUNT,
    FIRST_BAND_OVER_LIMIT,
    GROWING,
    GROWTH_CLASSES,
    JUST_WARNED,
    RECENT,
    STILL,
    bands_of,
    exposure_of,
    first_warnings,
)
from ranksum.evaluation.prepare import with_blanks
from ranksum.evaluation.rates import measure
from ranksum.evaluation.scoring import outcomes_of, peak_samples, peaks
from ranksum.fleet.condense import condense, join_fleets
from ranksum.fleet.summary import summarize
from ranksum.profiles.profile import checksum
from ranksum.verdicts.scores import risk_figure
from tests.benchmarks.fleets import FAR, SEVEN, THIN, path_of
from tests.benchmarks.measure import show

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
CLASS_NAMES = ("Just warned", "Grew within 3 days", "4 to 30 days ago", "Longer ago, or never")


def read(name):
    fleet = ranksum.read_fleet(path_of(name), attributes=ATTRIBUTES.__contains__)
    return with_blanks(condense(fleet, history_needed(DEFAULT_WINDOW)), ATTRIBUTES)


def good(fleet):
    return fleet.select(~fleet.failed)


def pooled_channel(fleets, attribute, transform, window, weight):
    """The geometric mean of the fleets' own references, so that each has an equal say."""
    references = []
    for fleet in fleets:
        samples = peak_samples(good(fleet), attribute, transform)
        if (samples >= 0).any():
            references.append(rarity_reference(samples[samples >= 0], DEFAULT_REFERENCE))
    reference = np.exp(np.log(references).mean(axis=0)).round().astype(int).tolist()
    return Channel(attribute, reference, transform=transform, window=window, weight=weight)


def typical_limit(channels, fleets):
    """The lowest that meets the target on average, less the two quietest and noisiest fleets."""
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


def held_out_exposures(fleets):
    """By fleet, each under the profile that was built without its model."""
    return {
        fleet: exposure_of(without_model_of(fleet, fleets), fleet, DEFAULT_HORIZON_DAYS)
        for fleet in fleets
        if SMEARED_MODEL not in fleet.models[0]
    }


def risk_range(exposures, band, least_days):
    """From the lowest fleet to the highest, or None if too few have a figure."""
    percents = [
        failing_percent(exposure, range(band, band + 1))
        for exposure in exposures
        if np.count_nonzero(exposure.before_failure[:, band]) >= FAILURES_IN_A_CELL
        and exposure.at_risk[:, band].sum() >= least_days
    ]
    if len(percents) < FLEETS_IN_A_RANGE:
        return None
    return {
        "percent": None,
        "low_percent": float(f"{min(percents):.2g}"),
        "high_percent": float(f"{max(percents):.2g}"),
    }


def risk_record(exposures):
    risk = []
    for band in range(BAND_COUNT):
        figure = risk_range(exposures, band, DAYS_IN_A_BAND)
        risk.append(figure and figure | {"watch": band >= FIRST_BAND_TO_WATCH})
    by_growth = {}
    for growth, name in enumerate(GROWTH_CLASSES):
        own = [exposure.by_growth[growth] for exposure in exposures]
        by_growth[name] = [risk_range(own, band, DAYS_IN_A_CLASS) for band in range(BAND_COUNT)]
    return {"risk": risk, "risk_by_growth": by_growth}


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
        **risk_record(held_out_exposures(fleets).values()),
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


def first_warning_cells(profile, fleet):
    """As `class_cells`, in drives, on the day on which each first passed the limit."""
    bands = bands_of(profile, fleet)
    rows = first_warnings(fleet, bands >= FIRST_BAND_OVER_LIMIT)
    failed = fleet.failed[fleet.drives_of(rows)]
    horizons_left = fleet.time_left[rows] / (DEFAULT_HORIZON_DAYS * DAY)
    at_risk = np.where(failed, 1, np.minimum(horizons_left, 1))
    before_failure = failed & (horizons_left <= 1)
    for band in range(FIRST_BAND_OVER_LIMIT, BAND_COUNT):
        own = bands[rows] == band
        yield JUST_WARNED, band, at_risk[own].sum(), before_failure[own].sum()


def class_cells(exposure, *classes):
    """Yield the class, band, days at risk and days before a failure, of drives over the limit."""
    for growth in classes:
        own = exposure.by_growth[growth]
        for band in range(FIRST_BAND_OVER_LIMIT, BAND_COUNT):
            yield growth, band, own.at_risk[:, band].sum(), own.before_failure[:, band].sum()


def observed_and_stated(record, cells):
    """The percentage that failed and, in brackets, the mean of the ranges that `check` gives."""
    classes, bands, at_risk, before_failure = zip(*cells, strict=True)
    figures = [risk_figure(record, *cell) for cell in zip(classes, bands, strict=True)]
    low = np.average([figure["low_percent"] for figure in figures], weights=at_risk)
    high = np.average([figure["high_percent"] for figure in figures], weights=at_risk)
    return f"{100 * sum(before_failure) / sum(at_risk):.2g} ({low:.2g} to {high:.2g})"


def observed_rows(named):
    exposures = held_out_exposures(named.values())
    for name, fleet in named.items():
        if fleet not in exposures:
            continue
        others = [own for other, own in exposures.items() if other.models[0] != fleet.models[0]]
        record = risk_record(others)
        columns = [
            first_warning_cells(without_model_of(fleet, named.values()), fleet),
            class_cells(exposures[fleet], JUST_WARNED, GROWING),
            class_cells(exposures[fleet], RECENT),
            class_cells(exposures[fleet], STILL),
        ]
        yield [name, *(observed_and_stated(record, cells) for cells in columns)]


def main():
    seven = {name: read(name) for name in SEVEN}
    fleets = list(seven.values())
    profile = build(fleets)
    profile.save(FILE)
    thin_rows = held_out_rows({name: read(name) for name in THIN}, fleets)[:-1]
    show(["Fleet left out", "Detection"], held_out_rows(seven, fleets) + thin_rows)
    header = ["Fleet left out", "Day of first warning", *CLASS_NAMES[GROWING:]]
    show(header, observed_rows(seven))


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    main()

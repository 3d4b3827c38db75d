"""Estimate how much data loss a detector prevents, after section 6 of Li et al."""

import os
from dataclasses import dataclass, replace
from typing import Any, Literal, TypedDict

from ranksum.choices import (
    DEFAULT_ARRAY_DRIVES,
    DEFAULT_CAPACITY_TB,
    DEFAULT_MTTF_HOURS,
    DEFAULT_MTTR_HOURS,
)
from ranksum.documents import parse_json
from ranksum.durations import DAY
from ranksum.errors import InputError
from ranksum.evaluation.rates import SHORTEST_WATCH, tidy
from ranksum.notices import notify
from ranksum.studies.markov import Rates, mttdl_hours
from ranksum.studies.requirements import snapshot_error

RaidLevel = Literal["RAID-5", "RAID-6"]
Source = Literal["given", "evaluation", "Li et al."]

YEAR_HOURS = 8760  # the paper's
PARITY: dict[RaidLevel, int] = {"RAID-5": 1, "RAID-6": 2}
CURVE_DRIVES = (4, 6, 8, 12, 16, 24, 32, 64, 128, 256, 512, 1024)
_LEAST_LEAD_HOURS = 1e-6  # a shorter lead is none, and its rate could overflow

_REMEDY = "Save one with `ranksum evaluate --json`, or name a profile."


class _DefaultValue(int):
    """A default that can be told from the same number when a caller passes it."""


UNCHOSEN_MTTF_HOURS = _DefaultValue(DEFAULT_MTTF_HOURS)


class ArrayLosses(TypedDict):
    """The data loss of one RAID array. A key that ends in `_without` is for no prediction."""

    name: RaidLevel
    drives: int
    mttdl_hours: float
    losses_per_petabyte_year: float
    mttdl_hours_without: float
    losses_per_petabyte_year_without: float
    good_drives_replaced_per_petabyte_year: float | None


class ReliabilityStudy(TypedDict):
    detection_percent: float
    lead_hours: float
    far_per_year_percent: float | None
    far_source: Source | None
    mttf_hours: float
    mttf_source: Source
    mttr_hours: float
    capacity_tb: float
    simulated: bool
    single_drive_mttdl_hours: float
    single_drive_loss_percent: float
    single_drive_loss_percent_without: float
    failures_averted_per_1000_drive_years: float
    good_drives_replaced_per_1000_drive_years: float | None
    arrays: list[ArrayLosses]
    curve: list[ArrayLosses]


@dataclass(frozen=True)
class _Scenario:
    detection: float  # percent
    lead_hours: float
    far_per_year: float | None  # percent
    far_source: Source
    mttf_hours: float
    mttf_source: Source
    mttr_hours: float
    array_drives: int
    capacity_tb: float
    simulated: bool

    def check(self) -> None:
        _check_range("--detection", self.detection, 0, 100)
        _check_range("--lead-hours", self.lead_hours, 0, 1e7)
        if self.far_per_year is not None:
            _check_range("--far-per-year", self.far_per_year, 0, 1e6)
        _check_range("--mttf-hours", self.mttf_hours, 1, 1e10)
        _check_range("--mttr-hours", self.mttr_hours, 0.001, 1e7)
        _check_range("--array-drives", self.array_drives, 3, 100_000)
        _check_range("--capacity-tb", self.capacity_tb, 1e-6, 1e6)

    @property
    def rates(self) -> Rates:
        lead_hours = self.lead_hours if self.lead_hours > _LEAST_LEAD_HOURS else 0
        return Rates(self.mttf_hours, self.mttr_hours, self.detection / 100, lead_hours)


@dataclass(frozen=True)
class Performance:
    """A detector's figures, from a saved profile or evaluation. An unknown one is None."""

    detection: float | None = None  # percent of failures
    lead_hours: float | None = None
    far_per_year: float | None = None  # percent of good drives
    mttf_hours: float | None = None  # of the drives that it was measured on
    simulated: bool = False
    from_snapshot: bool = False  # if so, `mttf_hours` is spurious


def study_reliability(
    *,
    detection: float | None = None,
    lead_hours: float | None = None,
    far_per_year: float | None = None,
    evaluation: str | os.PathLike[str] | None = None,
    mttf_hours: float = UNCHOSEN_MTTF_HOURS,
    mttr_hours: float = DEFAULT_MTTR_HOURS,
    array_drives: int = DEFAULT_ARRAY_DRIVES,
    capacity_tb: float = DEFAULT_CAPACITY_TB,
) -> ReliabilityStudy:
    """Estimate the data loss prevented, and return the JSON of `ranksum study reliability`.

    Args:
        detection: The percentage of failures that are warned of.
        lead_hours: The mean hours from a warning to its failure.
        far_per_year: The percentage of good drives that are warned in a year. Without it, the
            good drives that would be replaced are not counted.
        evaluation: The file of a profile, or of `ranksum evaluate --json`. It gives those of the
            three figures above that are not passed.
        mttf_hours: A drive's mean time to failure, in hours. Unless it is passed, it is that of
            the drives in `evaluation`, or else that of Li et al.
        mttr_hours: The mean time to replace or rebuild one, in hours.
        array_drives: How many drives a RAID array has, parity included.
        capacity_tb: The terabytes of one drive.

    Raises:
        InputError: If the detector is not described, a number is out of range, or `evaluation`
            was measured on a snapshot that cannot give a figure.
    """
    if detection is not None and 0 < detection < 1:
        notify(f"--detection is a percentage: {detection:g} means {detection:g} in 100.")
    saved = read_performance(evaluation) if evaluation else Performance()
    if detection is None:
        detection = saved.detection
    if lead_hours is None:
        lead_hours = saved.lead_hours
    far_source: Source = "given"
    if far_per_year is None:
        far_per_year = saved.far_per_year
        far_source = "evaluation"
    mttf_source: Source = "given"
    if isinstance(mttf_hours, _DefaultValue):
        if saved.from_snapshot:
            remedy = "That shows no rate of failure, so give --mttf-hours."
            raise snapshot_error("reliability", f"the data behind {evaluation}", remedy)
        mttf_hours = saved.mttf_hours or DEFAULT_MTTF_HOURS
        mttf_source = "evaluation" if saved.mttf_hours else "Li et al."
    if detection is None or (detection != 0 and lead_hours is None):
        raise InputError(
            "describe the detector with --detection and --lead-hours, or with --evaluation."
        )
    scenario = _Scenario(
        detection=detection,
        lead_hours=0 if lead_hours is None else lead_hours,
        far_per_year=far_per_year,
        far_source=far_source,
        mttf_hours=mttf_hours,
        mttf_source=mttf_source,
        mttr_hours=mttr_hours,
        array_drives=array_drives,
        capacity_tb=capacity_tb,
        simulated=saved.simulated,
    )
    scenario.check()
    return _losses(scenario)


def _check_range(flag: str, value: float, least: float, most: float) -> None:
    if not least <= value <= most:
        raise InputError(f"{flag} is {value:g}; use a number from {least:,.10g} to {most:,.0f}.")


def _losses(scenario: _Scenario) -> ReliabilityStudy:
    lead = scenario.lead_hours
    far = scenario.far_per_year
    # Equation 10: a warning saves the drive if the replacement wins its race with the failure.
    saved_share = scenario.rates.detection * lead / (lead + scenario.mttr_hours)
    mttdl = scenario.mttf_hours / (1 - saved_share)
    averted = 1000 * saved_share * YEAR_HOURS / scenario.mttf_hours
    curve = []
    for level in PARITY:
        curve += [_array_losses(scenario, level, drives) for drives in CURVE_DRIVES]
    return {
        "detection_percent": scenario.detection,
        "lead_hours": lead,
        "far_per_year_percent": far,
        "far_source": None if far is None else scenario.far_source,
        "mttf_hours": scenario.mttf_hours,
        "mttf_source": scenario.mttf_source,
        "mttr_hours": scenario.mttr_hours,
        "capacity_tb": scenario.capacity_tb,
        "simulated": scenario.simulated,
        "single_drive_mttdl_hours": tidy(mttdl),
        "single_drive_loss_percent": _yearly_percent(mttdl),
        "single_drive_loss_percent_without": _yearly_percent(scenario.mttf_hours),
        "failures_averted_per_1000_drive_years": tidy(averted),
        "good_drives_replaced_per_1000_drive_years": None if far is None else tidy(10 * far),
        "arrays": [_array_losses(scenario, level, int(scenario.array_drives)) for level in PARITY],
        "curve": curve,
    }


def _array_losses(scenario: _Scenario, level: RaidLevel, drives: int) -> ArrayLosses:
    parity = PARITY[level]
    petabytes = (drives - parity) * scenario.capacity_tb / 1000
    hours = mttdl_hours(scenario.rates, drives, parity)
    hours_without = mttdl_hours(replace(scenario.rates, detection=0), drives, parity)
    replaced = None
    if scenario.far_per_year is not None:
        replaced = tidy(scenario.far_per_year / 100 * drives / petabytes)
    return {
        "name": level,
        "drives": drives,
        "mttdl_hours": tidy(hours),
        "losses_per_petabyte_year": tidy(YEAR_HOURS / hours / petabytes),
        "mttdl_hours_without": tidy(hours_without),
        "losses_per_petabyte_year_without": tidy(YEAR_HOURS / hours_without / petabytes),
        "good_drives_replaced_per_petabyte_year": replaced,
    }


def _yearly_percent(mttdl: float) -> float:
    """Return the yearly chance of loss by the paper's equation 11, which slightly overstates it."""
    return tidy(min(100, 100 * YEAR_HOURS / mttdl))


def read_performance(path: str | os.PathLike[str]) -> Performance:
    """Read a saved profile or evaluation. Only warnings a day or more ahead count."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"evaluation is a {type(path).__name__}; pass the name of its file.")
    document = parse_json(path, f"not an evaluation. {_REMEDY}")
    try:
        performance = _performance_in(document)
    except (AttributeError, KeyError, TypeError, ValueError, ArithmeticError):
        raise InputError(f"{path} is not an evaluation. {_REMEDY}") from None
    if performance.detection is None and performance.from_snapshot:
        remedy = "That shows no lead time, so give --detection and --lead-hours instead."
        raise snapshot_error("reliability", f"the data behind {path}", remedy)
    if performance.detection is None:
        raise InputError(f"{path} was measured on no failed drives, so its detection is unknown.")
    return performance


def _performance_in(document: Any) -> Performance:
    """Extract the figures from unchecked JSON. The caller handles errors of shape."""
    record = document.get("calibration", document)
    simulated = bool(record.get("data", {}).get("simulated"))
    figures = record.get("cross_validated") or record.get("in_sample") or record
    if figures["detection_percent"] is None:
        return Performance()
    if figures["day_ahead_percent"] is None:
        return Performance(from_snapshot=True)
    advance = figures["advance_days"]
    warned_ahead = figures["detected_day_ahead"]
    lead_days = 0
    if warned_ahead:
        # The model would spread a mean over the warnings that come on the day of failure too.
        mean_days = advance.get("mean", advance["median"])
        lead_days = mean_days * figures["detected"] / warned_ahead
    far = figures["far_per_year_percent"]
    return Performance(
        detection=float(figures["day_ahead_percent"]),
        lead_hours=tidy(24 * lead_days),
        far_per_year=None if far is None else float(far),
        mttf_hours=_mttf_hours(figures),
        simulated=simulated,
        from_snapshot=_is_of_snapshot(figures),
    )


def _is_of_snapshot(figures: Any) -> bool:
    """Return whether good drives were watched so briefly that the evaluation gave no precision."""
    days = figures.get("observed_days")
    return bool(days and days * DAY < SHORTEST_WATCH and figures.get("precision_percent") is None)


def _mttf_hours(figures: Any) -> float | None:
    """Estimate the MTTF, taking a failed drive as watched for half as long as a good one."""
    days = figures.get("observed_days")
    if not days:
        return None
    failures = figures["failed_drives"]
    drive_hours = 24 * days * (figures["good_drives"] + failures / 2)
    return tidy(drive_hours / failures)

"""The record that a profile keeps of its calibration. Each field is the JSON key of that name."""

from typing import Literal, NotRequired, TypedDict

from ranksum.choices import DEFAULT_PER, Basis, LimitSource, Per, ReferenceKind
from ranksum.fleet.summary import FleetSummary


class IfReturnsFailed(TypedDict):
    """The rates at the same limit, if the drives with no problem found are counted as failures."""

    drives: int
    far_percent: float | None
    far_interval: list[float] | None
    detection_percent: float | None
    detection_interval: list[float] | None


class Figures(TypedDict):
    """A detector's false alarms and detections. A rate that the data cannot support is None.

    Intervals are two-sided 95% Clopper-Pearson. `far_percent` repeats the rate that the target is
    for: that of new alarms, or else the one that `per` names.
    """

    good_drives: int
    failed_drives: int
    false_alarms: int
    detected: int
    detected_day_ahead: int
    per: Per
    far_percent: float | None
    far_interval: list[float] | None
    far_per_drive_percent: float | None
    far_per_drive_interval: list[float] | None
    far_per_year_percent: float | None
    far_per_year_interval: list[float] | None
    far_per_window_percent: float | None
    far_per_window_interval: list[float] | None
    observed_days: float | None  # the mean over good drives
    horizon_days: float
    detection_percent: float | None
    detection_interval: list[float] | None
    day_ahead_percent: float | None
    day_ahead_interval: list[float] | None
    advance_days: dict[str, float] | None
    over_on_arrival: int  # of the false alarms, those at a drive's first reading
    new_alarms_per_year_percent: float | None  # on the other good drives
    new_alarms_per_year_interval: list[float] | None
    # Two kinds of false alarm that may be failures not yet seen.
    false_alarms_left_early: int
    false_alarms_recent: int  # began within the data's last horizon
    precision_percent: float | None  # detections, of detections and false alarms
    precision_interval: list[float] | None
    failed_with_sign: int  # had a count of errors within the horizon
    detection_with_sign_percent: float | None
    detection_with_sign_interval: list[float] | None
    no_problem_found: IfReturnsFailed | None
    over_limit_now_percent: float | None  # of the good drives, at their last readings
    over_limit_now_interval: list[float] | None


class OtherLimit(TypedDict):
    """The rates on the same drives with a limit from another source: data, Gaussian or exact."""

    limit_from: LimitSource
    limit: int | list[int | None] | None  # a list when ORed
    false_alarms: int
    far_percent: float | None
    far_interval: list[float] | None
    detected: int
    detection_percent: float | None


class ChannelCount(TypedDict):
    """The memory and the cross-validated rates of a weighted detector with this many channels."""

    channels: int
    memory_bytes: int
    reference_bytes: int
    far_percent: float | None
    detection_percent: float | None
    day_ahead_percent: float | None


class Tradeoff(TypedDict):
    """The cross-validated rates of the same channels, with the limit set for one target."""

    target_far_percent: float
    far_per_drive_percent: float | None
    far_per_year_percent: float | None
    new_alarms_per_year_percent: NotRequired[float | None]  # if the target is for those
    detection_percent: float | None
    day_ahead_percent: float | None


class RiskFigure(TypedDict):
    """The percentage of drives of one kind that failed within the horizon."""

    percent: float | None  # None only in the built-in profile of 0.3.0 and earlier
    # A 95% interval or, if pooled, the least and the most of any model.
    low_percent: float
    high_percent: float


class RiskBand(RiskFigure):
    """The risk of drives with a score in one band, whether or not their counts are growing."""

    watch: bool


class GoodPeak(TypedDict):
    """A sample that at least `percent` of good drives never exceed."""

    percent: float
    sample: int


class Family(TypedDict):
    """The drives that one of the built-in profiles is for, and what it was measured on."""

    name: str
    kind: Literal["disk", "ssd", "nvme"]
    models: str  # a regular expression that is found in the name of each
    drives: int  # in service, each read once
    warned_percent: float  # of those


class CalibrationRecord(TypedDict, total=False):
    """The settings, data and results of a calibration. A hand-written profile may have no keys."""

    method: str
    reference: ReferenceKind | Literal["rarity", "logarithmic"]  # the last in older profiles
    aims_day_ahead: bool
    limit_from: LimitSource
    target_far_percent: float
    per: Per
    new_alarms: bool  # only there if it is true
    confidence_percent: float | None
    far_upper_bound_percent: float | None
    horizon_days: float
    folds: int
    seed: int
    data: FleetSummary
    in_sample: Figures
    cross_validated: Figures | None
    other_limits: list[OtherLimit]
    channel_curve: list[ChannelCount]
    tradeoff: list[Tradeoff]  # for the target and a few around it, or empty with no folds
    good_percentiles: dict[str, list[int]]  # of the non-zero samples, by ATTRIBUTE:TRANSFORM
    good_peaks: dict[str, list[GoodPeak]]  # by the same keys, ascending
    risk: list[RiskBand]  # for each band of score, or empty
    # By class of growth, and then by band. None where the drives were too few to tell.
    risk_by_growth: dict[str, list[RiskFigure | None]]
    risk_basis: Literal["builtin"]  # only in the pooled profile, whose risks span several models
    family: Family  # only in a built-in family's profile
    checksum: str


def basis_of(record: CalibrationRecord) -> Basis:
    """Return what the target rate is counted over: drives, years, windows or new alarms."""
    return "new_alarms" if record.get("new_alarms") else record.get("per", DEFAULT_PER)

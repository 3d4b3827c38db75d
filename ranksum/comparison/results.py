"""The results of a comparison. Each field of a TypedDict here is the JSON key of the same name."""

from dataclasses import dataclass, field
from typing import Literal, NotRequired, TypedDict

from ranksum.choices import Per
from ranksum.comparison.protocol import MethodRecord
from ranksum.fleet.summary import FleetSummary
from ranksum.methods.method import Findings
from ranksum.methods.rank_sums import RankingUsed
from ranksum.profiles.record import Figures

Significance = Literal["ahead", "behind", "unclear"]


class CurvePoint(TypedDict):
    target_far_percent: float
    far_percent: float | None
    detection_percent: float | None


class PairedTest(TypedDict):
    """A test of two methods on the failures that only one of them detects."""

    gained: int
    lost: int
    p_value: float


class EqualFarTest(PairedTest):
    """A paired test with both limits set again on held-out drives, to give equal false alarms."""

    false_alarms: int
    failed_drives: int  # in the folds that could be tested
    detected: int
    threshold_detected: int
    adjusted_p_value: float  # by Holm's method, for all the methods tested


class AtEqualFar(TypedDict):
    standing: Significance  # against the baseline
    tests: list[EqualFarTest]  # one a repeat


class Spread(TypedDict):
    mean: float
    standard_deviation: float
    least: float
    most: float


class MethodResult(Figures):
    """One method's result over the repeats.

    The figures, findings, curve and `against_threshold` are those of the first repeat.
    """

    name: str
    calibrated: bool  # False for a fixed rule
    model_size: int | None
    findings: Findings
    curve: list[CurvePoint]
    against_threshold: PairedTest | None  # with each method at its own limit
    at_equal_far: AtEqualFar | None
    spread: dict[str, Spread]  # of each figure over the repeats, if there are several
    impassable_limit: bool  # whether no score passes it, in any fold
    impassable_folds: int  # over all the repeats
    training_too_short: bool
    ranking: RankingUsed | None
    seconds: NotRequired[float]


class SplitKeys(TypedDict):
    split: Literal["drives", "time", "test"]
    folds: NotRequired[int]
    train_until: NotRequired[str]
    trained_days: NotRequired[float]
    test_data: NotRequired[FleetSummary]


class ProtocolKeys(SplitKeys):
    target_far_percent: float
    per: Per
    new_alarms: NotRequired[bool]  # only there if it is true
    horizon_days: float
    seed: int
    repeats: int
    attributes: list[str]
    without: list[str]
    literal: bool
    simulated: bool
    data: FleetSummary


class SkippedMethod(TypedDict):
    name: str
    reason: str


class ComparisonKeys(ProtocolKeys):
    methods: list[MethodResult]
    skipped: list[SkippedMethod]


@dataclass(frozen=True)
class Comparison:
    """The result of `compare`: the JSON of each method that ran, and why others were skipped."""

    methods: list[MethodResult]
    skipped: dict[str, str]
    protocol: ProtocolKeys
    records: dict[str, MethodRecord] = field(repr=False)  # of the first repeat
    seconds: dict[str, float] = field(repr=False)  # over all the repeats

    def to_dict(self) -> ComparisonKeys:
        """Return the JSON of `ranksum compare`."""
        return {
            "methods": self.methods,
            "skipped": [{"name": name, "reason": why} for name, why in self.skipped.items()],
            **self.protocol,
        }

"""What a comparison finds. Each field of a TypedDict here is the JSON key of the same name."""

from dataclasses import dataclass, field
from typing import Literal, NotRequired, TypedDict

from ranksum.choices import Per
from ranksum.comparison.record import MethodRecord
from ranksum.fleet.summary import FleetSummary
from ranksum.methods.method import Findings
from ranksum.profiles.record import Figures


class CurvePoint(TypedDict):
    target_far_percent: float
    far_percent: float | None
    detection_percent: float | None


class PairedTest(TypedDict):
    """On the failures that only one of two methods detects."""

    gained: int
    lost: int
    p_value: float


class MethodResult(Figures):
    name: str
    calibrated: bool  # False for a fixed rule
    model_size: int | None
    findings: Findings
    curve: list[CurvePoint]
    against_threshold: PairedTest | None
    seconds: NotRequired[float]


class SplitKeys(TypedDict):
    split: Literal["drives", "time", "test"]
    folds: NotRequired[int]
    train_until: NotRequired[str]
    test_data: NotRequired[FleetSummary]


class ProtocolKeys(SplitKeys):
    target_far_percent: float
    per: Per
    horizon_days: float
    seed: int
    attributes: list[str]
    without: list[str]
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
    """`methods` has the JSON of each method that ran, and `skipped` the reason for each other."""

    methods: list[MethodResult]
    skipped: dict[str, str]
    protocol: ProtocolKeys
    records: dict[str, MethodRecord] = field(repr=False)

    def to_dict(self) -> ComparisonKeys:
        """The JSON of `ranksum compare`."""
        return {
            "methods": self.methods,
            "skipped": [{"name": name, "reason": why} for name, why in self.skipped.items()],
            **self.protocol,
        }

"""What `simulate --json` prints. Each field is the JSON key of the same name."""

from typing import Literal, TypedDict

from ranksum.profiles.record import Figures

# A returned drive leaves early, but did not fail.
Fate = Literal["good", "returned", "failed"]


class Detection(Figures):
    """One method's cross-validated figures at one target."""

    name: str
    target_far_percent: float


class FleetShape(TypedDict):
    """How a fleet's counters grow. A list of quantiles is empty when there are no values."""

    drives: int
    good_grown_percent: float | None
    failed_grown_percent: float | None
    good_bursts: list[float]  # their sizes at 50, 90 and 99%
    failed_bursts: list[float]
    lead_days: list[float]  # at 25, 50 and 75%
    detection: list[Detection]


class Transfer(TypedDict):
    """The false-alarm rate, on the real drives, of a profile from the simulated ones."""

    target_far_percent: float
    far_percent: float | None
    far_interval: list[float] | None


class Fidelity(TypedDict):
    real: FleetShape
    simulated: FleetShape
    transfer: list[Transfer]


class ModeCount(TypedDict):
    name: str
    fate: Fate
    drives: int


class Written(TypedDict, total=False):
    """What the output holds. It is empty when there is no output."""

    drives: int
    days: float
    # For a fleet.
    failed_drives: int
    readings: int
    modes: list[ModeCount]
    # For a log of errors.
    errors: int
    logged_rows: int


class SimulationRecord(Written):
    simulated: Literal[True]
    output: str | None
    saved_preset: str | None
    fidelity: Fidelity | None

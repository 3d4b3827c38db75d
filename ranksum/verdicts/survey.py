"""Per-drive facts that are worked out for a whole shard at once, with NumPy."""

from dataclasses import dataclass

from ranksum.fleet.fleet import Fleet
from ranksum.profiles.profile import Profile
from ranksum.smart.attributes import may_count_errors
from ranksum.verdicts.drive import Drive, LatestTable, drive_at
from ranksum.verdicts.earlier_verdicts import earlier_failures
from ranksum.verdicts.growth import (
    ERROR_COUNTS,
    CounterHistory,
    Stillness,
    counter_growth,
    daily_power_cycles,
    stillness_by_drive,
)
from ranksum.verdicts.scores import Scores, score_fleet
from ranksum.verdicts.stale import StaleReadings, misdated_readings, stale_readings
from ranksum.verdicts.verdict import Finding


@dataclass(frozen=True, eq=False)
class Survey:
    """The lists and the dicts that have numbers for keys are by a drive's place in the fleet."""

    fleet: Fleet
    latest: LatestTable
    horizon: float  # seconds
    scores: Scores
    growth: dict[str, CounterHistory]  # for each counter that the fleet has
    stillness: list[Stillness | None]  # of each drive's error counts
    daily_power_cycles: list[float]
    earlier_failures: dict[int, Finding]
    stale: dict[int, StaleReadings]
    misdated: dict[int, int]  # the date of a reading that was really the last
    future_times: dict[int, int]  # the date of a reading that is still to come

    def drive(self, number: int) -> Drive:
        return drive_at(self.fleet, self.latest, number)


def survey_of(
    fleet: Fleet,
    latest: LatestTable,
    profile: Profile,
    horizon: float,
    future_times: dict[int, int] | None = None,
) -> Survey:
    scores = score_fleet(fleet, profile)
    counts = {*ERROR_COUNTS, *filter(may_count_errors, profile.attributes)}
    return Survey(
        fleet=fleet,
        latest=latest,
        horizon=horizon,
        scores=scores,
        growth=counter_growth(fleet, horizon),
        stillness=stillness_by_drive(fleet, counts),
        daily_power_cycles=daily_power_cycles(fleet),
        earlier_failures=earlier_failures(fleet),
        stale=stale_readings(fleet, scores),
        misdated=misdated_readings(fleet),
        future_times=future_times or {},
    )

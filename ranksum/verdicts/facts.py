"""The facts that the rules judge a drive by."""

from dataclasses import dataclass
from typing import NamedTuple

from ranksum.fleet.fleet import Fleet
from ranksum.profiles.profile import Profile
from ranksum.smart.attributes import may_count_errors
from ranksum.verdicts.drive import Drive, LatestTable
from ranksum.verdicts.earlier_verdicts import earlier_failures
from ranksum.verdicts.growth import (
    ERROR_COUNTS,
    CounterHistory,
    TimeSinceGrowth,
    counter_growth,
    daily_power_cycles,
    time_since_growth,
)
from ranksum.verdicts.scores import Scores, score_fleet
from ranksum.verdicts.service import Service
from ranksum.verdicts.stale import StaleReadings, misdated_readings, stale_readings
from ranksum.verdicts.verdict import Finding


@dataclass(frozen=True, eq=False)
class ShardFacts:
    """Per-drive facts, computed for a whole shard at once with NumPy.

    The lists, and the dicts with integer keys, are indexed by a drive's number in `fleet`.
    """

    fleet: Fleet
    latest: LatestTable
    horizon: float  # seconds
    scores: Scores
    growth: dict[str, CounterHistory]  # for each counter that the fleet has
    since_growth: list[TimeSinceGrowth | None]  # of any of the drive's error counts
    daily_power_cycles: list[float]
    earlier_failures: dict[int, Finding]
    stale: dict[int, StaleReadings]
    misdated: dict[int, int]  # the wrong date of a reading that was really the last
    future_times: dict[int, int]  # the date of a reading that is dated in the future

    def drive(self, number: int) -> Drive:
        fleet = self.fleet
        return Drive(
            number=number,
            serial=fleet.serials[number],
            model=fleet.models[number],
            source=None if fleet.sources is None else fleet.sources[number],
            kind=self.latest.kinds[number],
            values=self.latest.of(number),
            reading_count=int(fleet.lengths[number]),
            last_time=int(fleet.time[fleet.starts[number + 1] - 1]),
            undated=bool(self.latest.undated[number]),
            marked_failed=bool(fleet.failed[number]),
        )


class Facts(NamedTuple):
    """Everything that a rule is given to judge one drive by."""

    drive: Drive  # as it stood at its last reading
    shard: ShardFacts
    service: Service
    found: list[Finding]  # the findings of the rules that come before this one in RULES


def shard_facts_of(
    fleet: Fleet,
    latest: LatestTable,
    profile: Profile,
    horizon: float,
    future_times: dict[int, int] | None = None,
) -> ShardFacts:
    scores = score_fleet(fleet, profile)
    counts = {*ERROR_COUNTS, *filter(may_count_errors, profile.attributes)}
    return ShardFacts(
        fleet=fleet,
        latest=latest,
        horizon=horizon,
        scores=scores,
        growth=counter_growth(fleet, horizon),
        since_growth=time_since_growth(fleet, counts),
        daily_power_cycles=daily_power_cycles(fleet),
        earlier_failures=earlier_failures(fleet),
        stale=stale_readings(fleet, scores),
        misdated=misdated_readings(fleet),
        future_times=future_times or {},
    )

"""What arrays can tell of all the drives of a part at once, and which of them look alike."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ranksum.fleet.fleet import Fleet
from ranksum.profiles.profile import Profile
from ranksum.smart.attributes import COUNTED_THINGS, may_count_errors, smart_field
from ranksum.verdicts.drive import Drive, LatestTable, drive_at, first_equal
from ranksum.verdicts.findings import counters
from ranksum.verdicts.findings.counters import CounterGrowth, counter_growth
from ranksum.verdicts.findings.evidence import StaleReadings, stale_readings
from ranksum.verdicts.findings.self_reported import earlier_failures
from ranksum.verdicts.findings.thresholds import near_a_threshold
from ranksum.verdicts.findings.wear import may_be_wearing
from ranksum.verdicts.growth import Stillness, stillness_by_drive
from ranksum.verdicts.pace import usual_gap
from ranksum.verdicts.scores import Scores, score_fleet
from ranksum.verdicts.unread_drives import ReadStatus
from ranksum.verdicts.verdict import Finding


@dataclass(frozen=True, eq=False)
class Survey:
    """All that findings are drawn from. What is added here must be added to `first_alike`."""

    fleet: Fleet
    latest: LatestTable
    horizon: float  # seconds
    scores: Scores
    growth: CounterGrowth
    stillness: list[Stillness | None]  # of each drive's error counts
    earlier_failures: dict[int, Finding]
    stale: dict[int, StaleReadings]

    def drive(self, number: int) -> Drive:
        return drive_at(self.fleet, self.latest, number)


def survey_of(fleet: Fleet, latest: LatestTable, profile: Profile, horizon: float) -> Survey:
    scores = score_fleet(fleet, profile)
    counts = {*counters.ATTRIBUTES, *filter(may_count_errors, profile.attributes)}
    return Survey(
        fleet=fleet,
        latest=latest,
        horizon=horizon,
        scores=scores,
        growth=counter_growth(fleet, horizon),
        stillness=stillness_by_drive(fleet, counts),
        earlier_failures=earlier_failures(fleet),
        stale=stale_readings(fleet, scores),
    )


def first_alike(survey: Survey, read_status: ReadStatus, now: int) -> NDArray[np.int64]:
    """For each drive, the first that looks like it, which may be itself.

    If the first has no finding about its health, then neither has this one, and their verdicts
    differ only in the serial, the source and the readings.
    """
    firsts = np.arange(survey.fleet.drive_count)
    plain = np.flatnonzero(~_stands_out(survey, read_status))
    firsts[plain] = plain[first_equal(_looks(survey, plain, now))]
    return firsts


def _stands_out(survey: Survey, read_status: ReadStatus) -> NDArray[np.bool_]:
    """Marks the drives of which there is more to tell than `_looks` holds."""
    fleet = survey.fleet
    latest = survey.latest
    marked = near_a_threshold(latest, fleet.models) | may_be_wearing(latest) | latest.undated
    grown = [number for history in survey.growth.values() for number in history.growth]
    marked[[*grown, *survey.earlier_failures, *survey.stale]] = True
    named = {*read_status.attempts, *read_status.acknowledgements}
    marked |= [serial in named for serial in fleet.serials]
    return marked


def _looks(survey: Survey, numbers: NDArray[np.int64], now: int) -> Iterator[Hashable]:
    fleet = survey.fleet
    last_times = fleet.time[fleet.starts[1:] - 1]
    columns = [
        *_telling_values(survey.latest).T,
        last_times,
        _gaps_of_the_absent(fleet, numbers[last_times[numbers] < now]),
        fleet.failed,
        fleet.lengths > 1,
    ]
    stillnesses = [survey.stillness]
    for scores in filter(None, (survey.scores, survey.scores.builtin)):
        columns += [
            scores.latest_statistic,
            scores.latest_band,
            scores.just_warned,
            scores.ever_over_limit,
            np.minimum(scores.scored_readings, 2),
        ]
        stillnesses.append(scores.stillness)
    figures = map(bytes, np.column_stack(columns)[numbers])
    others = ([own[number] for number in numbers.tolist()] for own in stillnesses)
    return zip(fleet.models[numbers], figures, *others, strict=True)


def _telling_values(latest: LatestTable) -> NDArray[np.float64]:
    """Of an ATA value that counts no errors, such as hours, it only matters that it is there."""
    is_idle = [bool(smart_field(name)) and name not in COUNTED_THINGS for name in latest.names]
    return np.where(is_idle, np.isnan(latest.values), latest.values)


def _gaps_of_the_absent(fleet: Fleet, absent: NDArray[np.int64]) -> NDArray[np.int64]:
    gaps = np.zeros(fleet.drive_count, np.int64)
    for number in absent.tolist():
        gaps[number] = usual_gap(fleet.time[fleet.starts[number] : fleet.starts[number + 1]]) or 0
    return gaps

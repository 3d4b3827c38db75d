"""Run a whole check, from the data to the result, for the command and for `ranksum.check`."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from typing import TypedDict

import numpy as np

from ranksum.choices import DEFAULT_HORIZON_DAYS
from ranksum.collecting.machine import Machine
from ranksum.collecting.poll import live_fleet
from ranksum.durations import DAY
from ranksum.errors import InputError, describe_error, listed
from ranksum.evaluation.outcomes import check_horizon
from ranksum.fleet.diagnostics import (
    NoReadingsError,
    ReadDiagnostics,
    SourceNote,
    is_never_fatal,
)
from ranksum.fleet.fleet import Drives, Fleet
from ranksum.notices import notify
from ranksum.profiles.folder import ProfileSet, builtin_profiles, load_profiles
from ranksum.profiles.profile import Profile, check_profile
from ranksum.reading.options import HistoryRequest, ReadOptions, ScaleOptions
from ranksum.reading.read_fleet import PathName
from ranksum.shards.sharding import open_drives
from ranksum.smart.attributes import natural_order
from ranksum.verdicts.acknowledge import Acknowledgement, parse_acknowledgement, stored_under
from ranksum.verdicts.judge import check_drives, is_judged_by
from ranksum.verdicts.profile_summary import ProfileSummary, summarize_profile
from ranksum.verdicts.unread_drives import read_status_of
from ranksum.verdicts.verdict import STATUSES, ExpectedFailures, Status, Verdict
from ranksum.verdicts.verdict_list import Verdicts

_LEAST_EXTRA_HISTORY = 14 * DAY  # enough to show how often drives are read, and which have gone


@dataclass(frozen=True)
class CheckResult:
    """The result of a check, from which every form of output is made."""

    verdicts: Verdicts
    problems: list[str]  # what could not be read
    skipped: list[str]  # what holds no reading
    profile: ProfileSummary
    error: str | None = None  # what stopped the check; it is also the one problem
    histories: Fleet | None = None  # the readings of the worst drives, if they were asked for
    past_problems: list[str] = field(default_factory=list)  # cleared, too old or acknowledged
    asleep: list[str] = field(default_factory=list)  # serials, or else devices
    ignored: list[str] = field(default_factory=list)  # serials, or else devices
    lacks_self_tests: bool = False  # an `ok` drive lacks them, and `skipped` does not say so
    newest_time: int | None = None  # in the data, in seconds since 1970

    @property
    def counts(self) -> Counter[Status]:
        """The number of drives with each status, leaving out those that have long been gone."""
        return self.verdicts.counts

    @property
    def status(self) -> Status:
        """The status of the worst drive. A problem, or no drives, makes it `unknown` at best."""
        statuses = set(self.counts)
        if self.problems or not statuses:
            statuses.add("unknown")
        return min(statuses, key=STATUSES.index)

    def document(self, drives: list[Verdict]) -> "CheckDocument":
        """Return the JSON document. A caller that streams the drives passes an empty list."""
        return {
            "status": self.status,
            "drives": drives,
            "problems": self.problems,
            "past_problems": self.past_problems,
            "skipped": self.skipped,
            "asleep": self.asleep,
            "ignored": self.ignored,
            "expected_failures": self.verdicts.expected_failures,
            "profile": self.profile,
        }


class CheckDocument(TypedDict):
    """The JSON of `ranksum check`."""

    status: Status
    drives: list[Verdict]
    problems: list[str]
    past_problems: list[str]
    skipped: list[str]
    asleep: list[str]
    ignored: list[str]
    expected_failures: ExpectedFailures | None  # None if no drive in service has a risk
    profile: ProfileSummary


@dataclass(frozen=True)
class _Request:
    """The arguments of a check, loaded and validated."""

    profiles: ProfileSet
    summary: ProfileSummary
    horizon_days: float
    acknowledgements: list[Acknowledgement]
    ignore: Sequence[str]
    history_count: int = 0


def check(
    fleet: Fleet | PathName | Iterable[PathName],
    profile: Profile | PathName | None = None,
    *,
    horizon: float | None = None,
    acknowledge: str | Iterable[str] = (),
    ignore: str | Iterable[str] = (),
) -> CheckDocument:
    """Find which drives to back up now and why, and return the JSON of `ranksum check` as a dict.

    Args:
        fleet: The drives, from `read_fleet`. Or the command's DATA, as a path or a list of paths:
            then a bad file is one of the result's `problems`, where `read_fleet` would raise.
        profile: The detector, or the path of a profile or of a folder from `calibrate --by-model`.
            By default, the built-in profile of each drive's family.
        horizon: How many days a warning lasts. By default, the profile's horizon.
        acknowledge: Each "SERIAL@DATE" turns what was known of a drive by that day into a note.
            A device may stand for the serial.
        ignore: Globs. A drive whose device, serial or model matches one is only counted.

    Raises:
        InputError: An argument is bad, or the data names no drive.
    """
    request = _request(profile, horizon, _as_list(acknowledge), _as_list(ignore))
    if isinstance(fleet, Drives):
        result = _check_fleet_in_memory(fleet, request)
    else:
        result = _read_and_check(_as_list(fleet), ReadOptions(), ScaleOptions(), request)
    return result.document(list(result.verdicts))


def check_data(
    data: Sequence[str] | Machine,
    profile_path: str | None,
    horizon_days: float | None,
    reading: ReadOptions,
    scaling: ScaleOptions,
    history_count: int = 0,
    acknowledged: Sequence[str | Acknowledgement] = (),
    ignore: Sequence[str] = (),
) -> CheckResult:
    """Read the files, folders and globs in `data`, or ask the machine, and judge every drive.

    With no `profile_path` the built-in profile is used, and with no `horizon_days` the profile's
    own. Bad input gives a result and raises nothing, because a monitor must always get an answer.
    The readings of the `history_count` worst drives are kept in the result. A text in
    `acknowledged` is SERIAL@DATE.
    """
    summary = None
    try:
        request = _request(profile_path, horizon_days, acknowledged, ignore)
        summary = request.summary
        return _read_and_check(
            data, reading, scaling, replace(request, history_count=history_count)
        )
    except (InputError, MemoryError, OSError) as error:
        return stopped_check(describe_error(error), summary)


def stopped_check(error: str, profile: ProfileSummary | None = None) -> CheckResult:
    """Return the result of a check that `error` stopped, with the `profile` if one was loaded."""
    if profile is None:
        profile = ProfileSummary(description="", limit=None)
    return CheckResult(Verdicts(), problems=[error], skipped=[], profile=profile, error=error)


def _as_list(given: PathName | Iterable[PathName]) -> list[str]:
    items = [given] if isinstance(given, str | os.PathLike) else given
    return [os.fspath(item) for item in items]


def _request(
    profile: Profile | PathName | None,
    horizon_days: float | None,
    acknowledged: Sequence[str | Acknowledgement],
    ignore: Sequence[str],
) -> _Request:
    if profile is None:
        profiles = builtin_profiles()
    elif isinstance(profile, str | os.PathLike):
        profiles = load_profiles(os.fspath(profile))
    else:
        check_profile(profile)
        profiles = ProfileSet(profile)
    if horizon_days is None:
        horizon_days = profiles.others.calibration.get("horizon_days", DEFAULT_HORIZON_DAYS)
    check_horizon(horizon_days)
    summary = summarize_profile(profiles, horizon_days)
    acknowledgements = [
        parse_acknowledgement(each) if isinstance(each, str) else each for each in acknowledged
    ]
    return _Request(profiles, summary, horizon_days, acknowledgements, ignore)


def _check_fleet_in_memory(fleet: Fleet, request: _Request) -> CheckResult:
    """Check a fleet that is already read, and report the columns that `read_fleet` left out.

    The command reads every column, and one that was left out may hide a fault.
    """
    result = _check(fleet, fleet.diagnostics, request)
    unread = sorted(fleet.diagnostics.unread_columns, key=natural_order)
    if unread:
        notify(f"attributes= left out {listed(unread, 5)}, so the verdicts do not rest on them.")
    needed = [name for name in unread if is_judged_by(name, request.profiles)]
    if not needed:
        return result
    problem = f"read_fleet's attributes= left out {listed(needed, 5)}, which may show a fault."
    return replace(result, problems=[*result.problems, problem])


def _read_and_check(
    data: Sequence[str] | Machine, reading: ReadOptions, scaling: ScaleOptions, request: _Request
) -> CheckResult:
    reading = replace(reading, is_fatal=is_never_fatal, past=_history_needed(request))
    if not isinstance(data, Machine):
        request = replace(request, acknowledgements=request.acknowledgements + stored_under(data))
    try:
        with _open(data, reading, scaling) as drives:
            return _check(drives, drives.diagnostics, request)
    except NoReadingsError as error:
        # Drives that could not be read are a result. Files that are no reports at all are not.
        attempts = error.diagnostics.attempts.without_reading
        result = _check(None, error.diagnostics, request)
        if not result.verdicts and not any(attempt.location.name for attempt in attempts):
            raise
        return result


def _history_needed(request: _Request) -> HistoryRequest:
    """Return how much history to ask a server for: the horizon, plus every channel's window."""
    profiles = request.profiles.profiles
    window_spans = [
        (channel.window + 1) * profile.interval
        for profile in profiles
        for channel in profile.channels
    ]
    interval = min(DAY, *(profile.interval for profile in profiles))
    return HistoryRequest(
        round(request.horizon_days * DAY) + max(_LEAST_EXTRA_HISTORY, *window_spans), interval
    )


def _open(
    data: Sequence[str] | Machine, reading: ReadOptions, scaling: ScaleOptions
) -> AbstractContextManager[Drives]:
    if isinstance(data, Machine):
        return nullcontext(live_fleet(data, reading))
    return open_drives(data, reading, scaling)


def _check(drives: Drives | None, diagnostics: ReadDiagnostics, request: _Request) -> CheckResult:
    """Judge the drives and gather the problems. `drives` is None if nothing gave a reading."""
    # A bad cell that could change no status is only listed as skipped.
    harmful = []
    harmless = []
    for problem in diagnostics.problems:
        if problem.attribute is None or is_judged_by(problem.attribute, request.profiles):
            harmful.append(problem)
        else:
            harmless.append(problem.message)
    diagnostics = replace(diagnostics, problems=harmful)
    read_status = read_status_of(
        drives, diagnostics, request.horizon_days * DAY, request.acknowledgements, request.ignore
    )
    verdicts = check_drives(drives, request.profiles, request.horizon_days, read_status)
    has_source_notes = any(isinstance(skip, SourceNote) for skip in diagnostics.skips)
    return CheckResult(
        verdicts=verdicts,
        problems=read_status.problems,
        skipped=read_status.skipped + harmless,
        profile=request.summary,
        histories=None if drives is None else _worst_histories(drives, verdicts, request),
        past_problems=read_status.past_problems,
        asleep=sorted(read_status.asleep),
        ignored=sorted(read_status.ignored),
        lacks_self_tests=verdicts.any_ok_lacks_self_tests and not has_source_notes,
        newest_time=read_status.now if drives is None or drives.dated else None,
    )


def _worst_histories(drives: Drives, verdicts: Verdicts, request: _Request) -> Fleet | None:
    """Return the readings of the worst drives for plotting, or None if they have none."""
    shown = verdicts.worth_plotting.first(request.history_count)
    wanted = {(verdict["serial"], verdict["model"]) for verdict in shown}
    if not wanted:
        return None
    chosen = np.array(
        [drive in wanted for drive in zip(drives.serials, drives.models, strict=True)]
    )
    return drives.select(chosen).load() if chosen.any() else None

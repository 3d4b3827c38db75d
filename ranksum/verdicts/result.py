"""A whole check: from the files that a user names to all that there is to say of them."""

from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace

from ranksum.choices import DEFAULT_HORIZON_DAYS
from ranksum.collecting.machine import Machine
from ranksum.collecting.present import read_machine
from ranksum.durations import DAY
from ranksum.errors import InputError, describe_error
from ranksum.evaluation.outcomes import check_horizon
from ranksum.fleet.diagnostics import NoReadingsError, ReadDiagnostics
from ranksum.fleet.drives import Drives
from ranksum.fleet.fleet import Fleet
from ranksum.profiles.folder import ProfileSet, load_profiles
from ranksum.profiles.profile import builtin_profile
from ranksum.reading.assemble import is_of_model
from ranksum.reading.options import ReadOptions, ScaleOptions
from ranksum.shards.sharding import open_drives
from ranksum.verdicts.acknowledge import Acknowledgements, parse_acknowledgements, unmatched
from ranksum.verdicts.contacts import Survey, survey_of
from ranksum.verdicts.histories import worst_histories
from ranksum.verdicts.judge import check_drives
from ranksum.verdicts.never_read import never_read_verdicts
from ranksum.verdicts.packed import Verdicts, join_parts, pack
from ranksum.verdicts.past import past_needed
from ranksum.verdicts.profile_summary import ProfileSummary, summarize_profile
from ranksum.verdicts.verdict import STATUSES, Status


@dataclass(frozen=True)
class CheckResult:
    """What every form of `check`'s output is made from."""

    verdicts: Verdicts
    problems: list[str]  # what could not be read
    skipped: list[str]  # what holds no reading
    profile: ProfileSummary
    error: str | None = None  # what stopped the check; it is also the one problem
    histories: Fleet | None = None  # the readings of the worst drives, if they were asked for
    past_problems: list[str] = field(default_factory=list)  # cleared, too old or acknowledged

    @property
    def counts(self) -> Counter[Status]:
        """How many drives have each status, leaving out those that have long been gone."""
        return self.verdicts.counts

    @property
    def status(self) -> Status:
        """The worst drive's. With a problem or with no drives, it is `unknown` at best."""
        statuses = set(self.counts)
        if self.problems or not statuses:
            statuses.add("unknown")
        return min(statuses, key=STATUSES.index)


@dataclass(frozen=True)
class _Request:
    profiles: ProfileSet
    summary: ProfileSummary
    horizon_days: float
    acknowledgements: Acknowledgements
    model: str | None  # the only one to be checked
    history_count: int


def check_data(
    data: Sequence[str] | Machine,
    profile_path: str | None,
    horizon_days: float | None,
    reading: ReadOptions,
    scaling: ScaleOptions,
    history_count: int = 0,
    acknowledged: Sequence[str] = (),
) -> CheckResult:
    """Read the files, folders and globs in `data`, or ask the machine, and judge every drive.

    With no `profile_path` the built-in profile is used, and with no `horizon_days` the profile's
    own. Bad input gives a result and raises nothing, because a monitor must always get an answer.
    The readings of the `history_count` worst drives are kept in the result. Each of `acknowledged`
    is SERIAL@DATE.
    """
    summary = None
    try:
        profiles = (
            ProfileSet(builtin_profile()) if profile_path is None else load_profiles(profile_path)
        )
        horizon_days = _horizon(profiles, horizon_days)
        summary = summarize_profile(profiles, horizon_days)
        request = _Request(
            profiles=profiles,
            summary=summary,
            horizon_days=horizon_days,
            acknowledgements=parse_acknowledgements(acknowledged),
            model=reading.model,
            history_count=history_count,
        )
        reading = replace(reading, past=past_needed(profiles, horizon_days))
        try:
            with _open(data, replace(reading, tolerant=True), scaling) as drives:
                return _check(drives, request)
        except NoReadingsError as error:
            return _check_without_readings(error, request)
    except (InputError, MemoryError, OSError) as error:
        return stopped_check(describe_error(error), summary)


def check_in_memory(fleet: Fleet, profiles: ProfileSet, horizon_days: float | None) -> CheckResult:
    """As `check_data`, for drives that have been read. Bad input raises InputError."""
    horizon_days = _horizon(profiles, horizon_days)
    request = _Request(
        profiles=profiles,
        summary=summarize_profile(profiles, horizon_days),
        horizon_days=horizon_days,
        acknowledgements=parse_acknowledgements(()),
        model=None,
        history_count=0,
    )
    return _check(fleet, request)


def _horizon(profiles: ProfileSet, days: float | None) -> float:
    if days is None:
        days = profiles.others.calibration.get("horizon_days", DEFAULT_HORIZON_DAYS)
    check_horizon(days)
    return days


def _open(
    data: Sequence[str] | Machine, reading: ReadOptions, scaling: ScaleOptions
) -> AbstractContextManager[Drives]:
    if isinstance(data, Machine):
        return nullcontext(read_machine(data, reading))
    return open_drives(data, reading, scaling)


def _check(drives: Drives, request: _Request) -> CheckResult:
    survey = _survey(drives, drives.diagnostics, request)
    verdicts = check_drives(
        drives, request.profiles, request.horizon_days, survey, request.acknowledgements
    )
    result = _result(verdicts, survey, drives.serials, request)
    return replace(result, histories=worst_histories(drives, verdicts, request.history_count))


def _check_without_readings(error: NoReadingsError, request: _Request) -> CheckResult:
    """Drives that could not be read are a result. Files that are no reports at all are not."""
    survey = _survey(None, error.diagnostics, request)
    if not survey.never_read and not survey.devices:
        raise error
    unread = never_read_verdicts(survey, request.horizon_days * DAY, request.acknowledgements)
    return _result(join_parts([pack(unread)]), survey, [], request)


def _survey(drives: Drives | None, diagnostics: ReadDiagnostics, request: _Request) -> Survey:
    survey = survey_of(drives, diagnostics, request.horizon_days * DAY, request.acknowledgements)
    if request.model is not None:
        # A drive that gave a reading and is not in the fleet is of another model.
        read = {attachment.serial for attachment in diagnostics.attachments}
        survey.never_read = [
            contact
            for contact in survey.never_read
            if contact.serial not in read
            and (not contact.model or is_of_model(contact.model, request.model))
        ]
    return survey


def _result(
    verdicts: Verdicts, survey: Survey, serials: Iterable[str], request: _Request
) -> CheckResult:
    names = [*serials, *(contact.serial for contact in survey.never_read), *sorted(survey.devices)]
    return CheckResult(
        verdicts=verdicts,
        problems=survey.problems + unmatched(request.acknowledgements, names),
        skipped=survey.skipped,
        profile=request.summary,
        past_problems=survey.past_problems,
    )


def stopped_check(error: str, profile: ProfileSummary | None = None) -> CheckResult:
    """The result of a check that `error` stopped. `profile` is given if one was loaded by then."""
    if profile is None:
        profile = ProfileSummary(description="", limit=None)
    return CheckResult(Verdicts(), problems=[error], skipped=[], profile=profile, error=error)

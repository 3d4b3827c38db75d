"""A whole check: from the files that a user names to all that there is to say of them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from ranksum.choices import DEFAULT_HORIZON_DAYS
from ranksum.errors import InputError, describe_error
from ranksum.evaluation.outcomes import check_horizon
from ranksum.fleet.fleet import Fleet
from ranksum.profiles.builtin import builtin_profile
from ranksum.profiles.folder import ProfileSet, load_profiles
from ranksum.reading.options import ReadOptions, ScaleOptions
from ranksum.shards.sharding import open_drives
from ranksum.verdicts.histories import worst_histories
from ranksum.verdicts.judge import check_drives
from ranksum.verdicts.packed import Verdicts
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
        if self.problems or not self.verdicts:
            statuses.add("unknown")
        return min(statuses, key=STATUSES.index)


def check_data(
    data: Sequence[str],
    profile_path: str | None,
    horizon_days: float | None,
    reading: ReadOptions,
    scaling: ScaleOptions,
    history_count: int = 0,
) -> CheckResult:
    """Read the files, folders and globs in `data`, and judge every drive in them.

    With no `profile_path` the built-in profile is used, and with no `horizon_days` the profile's
    own. Bad input gives a result and raises nothing, because a monitor must always get an answer.
    The readings of the `history_count` worst drives are kept in the result.
    """
    summary = None
    try:
        profiles = (
            ProfileSet(builtin_profile()) if profile_path is None else load_profiles(profile_path)
        )
        if horizon_days is None:
            horizon_days = profiles.others.calibration.get("horizon_days", DEFAULT_HORIZON_DAYS)
        check_horizon(horizon_days)
        summary = summarize_profile(profiles, horizon_days)
        with open_drives(data, replace(reading, tolerant=True), scaling) as drives:
            verdicts = check_drives(drives, profiles, horizon_days)
            histories = worst_histories(drives, verdicts, history_count)
    except (InputError, MemoryError, OSError) as error:
        return stopped_check(describe_error(error), summary)
    intake = drives.intake
    skipped = [*intake.skipped_files.values(), *intake.text_columns.values()]
    return CheckResult(verdicts, intake.problems, skipped, summary, histories=histories)


def stopped_check(error: str, profile: ProfileSummary | None = None) -> CheckResult:
    """The result of a check that `error` stopped. `profile` is given if one was loaded by then."""
    if profile is None:
        profile = ProfileSummary(description="", limit=None)
    return CheckResult(Verdicts(), problems=[error], skipped=[], profile=profile, error=error)

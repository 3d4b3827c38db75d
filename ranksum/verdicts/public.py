"""`check`, for a fleet that is already in memory."""

from dataclasses import replace
from typing import Any, TypedDict

from ranksum.errors import listed
from ranksum.fleet.diagnostics import ReadDiagnostics
from ranksum.fleet.drives import check_fleet, natural_order
from ranksum.fleet.fleet import Fleet
from ranksum.notices import notify
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import Profile, builtin_profile, check_profile
from ranksum.reading.frames import SkippedDrive
from ranksum.verdicts.attention import each_judged
from ranksum.verdicts.profile_summary import ProfileSummary
from ranksum.verdicts.result import check_in_memory
from ranksum.verdicts.verdict import Status


class CheckDocument(TypedDict):
    status: Status
    drives: list[dict[str, Any]]  # each is a Verdict, with `gone`
    problems: list[str]
    past_problems: list[str]
    skipped: list[str]
    profile: ProfileSummary


def check(
    fleet: Fleet, profile: Profile | None = None, *, horizon: float | None = None
) -> CheckDocument:
    """Which drives to back up now, and why: the JSON of `ranksum check`, as a dict.

    Args:
        fleet: The drives, from `read_fleet`.
        profile: The detector, from `calibrate` or `Profile.load`. By default, the built-in one.
        horizon: How many days a warning lasts. By default, the profile's horizon.

    Raises:
        InputError: `horizon` is negative.
    """
    check_fleet(fleet)
    if profile is None:
        profile = builtin_profile()
    check_profile(profile)
    if unread := sorted(fleet.diagnostics.unread_columns, key=natural_order):
        notify(f"attributes= left out {listed(unread, 5)}, so the verdicts do not rest on them.")
    fleet = replace(fleet, diagnostics=_as_check_reads(fleet))
    result = check_in_memory(fleet, ProfileSet(profile), horizon)
    return {
        "status": result.status,
        "drives": [{**verdict, "gone": gone} for verdict, gone in each_judged(result.verdicts)],
        "problems": result.problems,
        "past_problems": result.past_problems,
        "skipped": result.skipped,
        "profile": result.profile,
    }


def _as_check_reads(fleet: Fleet) -> ReadDiagnostics:
    """A drive that would not open is a fault here, and one that was selected away is not."""
    diagnostics = fleet.diagnostics
    unread = [skip.drive for skip in diagnostics.skips if isinstance(skip, SkippedDrive)]
    serials = set(fleet.serials)
    return replace(
        diagnostics,
        skips=[skip for skip in diagnostics.skips if not isinstance(skip, SkippedDrive)],
        tolerated=[*diagnostics.tolerated, *unread],
        attachments={
            attachment: period
            for attachment, period in diagnostics.attachments.items()
            if attachment.serial in serials or attachment.blanked
        },
    )

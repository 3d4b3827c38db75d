"""What an operator should make of each drive, as of its own last reading."""

from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import DAY, format_time
from ranksum.fleet.fleet import Drives, Fleet
from ranksum.profiles.folder import ProfileSet
from ranksum.smart.attributes import attribute_key, smart_field
from ranksum.smart.shortfall import stored_attribute
from ranksum.verdicts.acknowledge import Acknowledgement, acknowledged, begun_by
from ranksum.verdicts.drive import Drive, drive_kind, latest_table
from ranksum.verdicts.findings import counters, self_reported, wear
from ranksum.verdicts.findings.advice import advice_of, growth_findings
from ranksum.verdicts.findings.counters import counter_findings
from ranksum.verdicts.findings.evidence import (
    basis_findings,
    not_a_drive_findings,
    not_recent_findings,
)
from ranksum.verdicts.findings.limit import limit_findings
from ranksum.verdicts.findings.self_reported import self_reported_findings
from ranksum.verdicts.findings.service import service_of, service_of_never_read
from ranksum.verdicts.findings.wear import life_used_percent, wear_findings
from ranksum.verdicts.scores import risk_of
from ranksum.verdicts.survey import Survey, first_alike, survey_of
from ranksum.verdicts.unread_drives import ReadAttempts, ReadStatus
from ranksum.verdicts.verdict import LIMIT, STATUSES, UNWATCHED, DriveKind, Finding, Verdict
from ranksum.verdicts.verdict_list import Judged, Part, Verdicts, join_parts, pack, spread

_NO_ATTEMPTS = ReadAttempts(serial="")  # for a drive of which readings are all that is known


def is_judged_by(attribute: str, profiles: ProfileSet) -> bool:
    """Whether a drive's status can depend on this attribute."""
    field = smart_field(attribute)
    if field is not None and field.kind != "raw":
        return True  # any attribute can reach its threshold
    watched = [name for profile in profiles.profiles for name in profile.attributes]
    used = [*map(stored_attribute, watched), *counters.ATTRIBUTES, *self_reported.ATTRIBUTES]
    used += wear.ATTRIBUTES
    return attribute_key(attribute) in map(attribute_key, used)


def check_drives(
    drives: Drives | None,
    profiles: ProfileSet,
    horizon_days: float,
    read_status: ReadStatus | None = None,
) -> Verdicts:
    """A verdict on each drive, by its model's profile. A warning lasts for `horizon_days`.

    With a `read_status`, the reports that hold no reading count too, and may be all there is.
    """
    horizon = horizon_days * DAY
    read_status = read_status or ReadStatus(now=None)
    never_read = pack(
        _judge_never_read(each, read_status, horizon) for each in read_status.never_read
    )
    if drives is not None and read_status.watched is not None:
        drives = drives.select(read_status.watched) if read_status.watched.any() else None
    if drives is None:
        return join_parts([never_read])
    now = read_status.now or drives.span.last

    def by_profile(fleet: Fleet) -> list[Part]:
        latest = latest_table(fleet)
        surveys = (
            survey_of(fleet.select(each.drives), latest.select(each.drives), each.profile, horizon)
            for each in profiles.assign(fleet.models, latest.kinds.tolist())
        )
        return [_judge_all(survey, read_status, now) for survey in surveys]

    return join_parts([*chain(*drives.map(by_profile)), never_read])


def _judge_all(survey: Survey, read_status: ReadStatus, now: int) -> Part:
    judged, places = np.unique(_stand_ins(survey, read_status, now), return_inverse=True)
    drives = map(survey.drive, judged.tolist())
    verdicts = (_judge(drive, survey, read_status, now) for drive in drives)
    return spread(pack(verdicts), places, survey.fleet, survey.latest)


def _stand_ins(survey: Survey, read_status: ReadStatus, now: int) -> NDArray[np.int64]:
    """For each drive, the one that is judged for it. Only sound drives stand in for others."""
    firsts = first_alike(survey, read_status, now)
    shared = np.flatnonzero(np.bincount(firsts) > 1).tolist()
    unsound = [first for first in shared if _health_findings(survey.drive(first), survey)]
    return np.where(np.isin(firsts, unsound), np.arange(len(firsts)), firsts)


def _judge(drive: Drive, survey: Survey, read_status: ReadStatus, now: int) -> Judged:
    attempts = read_status.attempts.get(drive.serial, _NO_ATTEMPTS)
    service = service_of(drive, survey.fleet, attempts, now, survey.horizon)
    # That it is not being read matters more than that it has too few readings.
    unwatched = [finding for finding in service.findings if finding.status != "ok"]
    notes = [finding for finding in service.findings if finding.status == "ok"]
    if service.in_service and not unwatched:
        stale = survey.stale.get(drive.number)
        unwatched = not_recent_findings(drive, stale, attempts, survey.horizon)
    findings = [*unwatched, *_health_findings(drive, survey), *notes]
    acknowledgement = read_status.acknowledgements.get(drive.serial)
    if acknowledgement is not None:
        known = _health_when_acknowledged(acknowledgement, drive, survey)
        known += begun_by(unwatched, acknowledgement)
        findings = acknowledged(_worst_first(findings), known, acknowledgement)
    return Judged(_verdict(drive, survey, findings, service.in_service), service.gone)


def _health_when_acknowledged(
    acknowledgement: Acknowledgement, drive: Drive, survey: Survey
) -> list[Finding]:
    """What its readings showed at the end of that day. An undated one may have come later."""
    history = survey.fleet.one_drive(drive.number)
    by_then = history.time <= acknowledgement.until
    if drive.undated or not history.dated or not by_then.any():
        return []
    then = history.keep(by_then)
    earlier = survey_of(then, latest_table(then), survey.scores.profile, survey.horizon)
    return _health_findings(earlier.drive(0), earlier)


def _verdict(drive: Drive, survey: Survey, findings: list[Finding], in_service: bool) -> Verdict:
    fleet = survey.fleet
    calibrated = survey.scores.covers(drive)
    stillness = survey.stillness[drive.number]
    if in_service and findings:
        findings = findings + growth_findings(drive, findings, stillness, survey.scores)
    findings = _worst_first(findings)
    status = findings[0].status if findings else "ok"
    since = findings[0].since if findings else None
    return Verdict(
        serial=drive.serial,
        model=drive.model,
        source=drive.source,
        status=status,
        watch=status == "ok" and any(finding.watch for finding in findings),
        risk=risk_of(drive, survey.scores) if calibrated and _risk_applies(findings) else None,
        growing=None if stillness is None else stillness.is_growing,
        advice=advice_of(findings) if findings else None,
        reasons=list(dict.fromkeys(finding.reason for finding in findings)),
        since=None if drive.undated or since is None else fleet.format_time(since),
        last_reading=None if drive.undated else fleet.format_time(drive.last_time),
        last_reading_seconds=None if drive.undated or not fleet.dated else drive.last_time,
        in_service=in_service,
        kind=drive.kind,
        family=survey.scores.family if calibrated else None,
        life_used_percent=life_used_percent(drive),
        calibrated=calibrated,
        statistic=survey.scores.latest_statistic[drive.number] if calibrated else None,
        limit=survey.scores.profile.limit if calibrated else None,
        readings=drive.values,
    )


def _risk_applies(findings: list[Finding]) -> bool:
    """A risk comes from the counts alone, so it would understate any other trouble."""
    if any(finding.status == "failing" for finding in findings):
        return False
    topics = {finding.topic for finding in findings if finding.topic}
    return LIMIT in topics or not topics


def _health_findings(drive: Drive, survey: Survey) -> list[Finding]:
    """What its readings show. Findings of one status are shown in the order that they have here."""
    findings = self_reported_findings(drive, survey.earlier_failures.get(drive.number))
    if not_a_drive := not_a_drive_findings(drive):
        return not_a_drive + [finding for finding in findings if finding.status != "ok"]
    calibrated = survey.scores.covers(drive)
    by_profile = limit_findings(drive, survey.scores, survey.horizon) if calibrated else []
    warned = any(finding.status == "warning" or finding.watch for finding in by_profile)
    findings += by_profile
    findings += wear_findings(drive, survey.fleet, survey.horizon)
    findings += counter_findings(drive, survey.growth, survey.horizon, survey.scores, warned)
    return findings + basis_findings(drive, survey.scores)


def _worst_first(findings: list[Finding]) -> list[Finding]:
    """Once a drive is failing, nobody needs to be told to collect more readings of it."""
    ranked = sorted(findings, key=lambda finding: STATUSES.index(finding.status))
    if ranked and ranked[0].status == "failing":
        return [
            finding
            for finding in ranked
            if finding.status != "unknown" or finding.topic == UNWATCHED
        ]
    return ranked


def _judge_never_read(attempts: ReadAttempts, read_status: ReadStatus, horizon: float) -> Judged:
    """For a drive that the data names, but has no reading of."""
    findings, in_service, gone = service_of_never_read(attempts, read_status.now, horizon)
    acknowledgement = read_status.acknowledgements.get(attempts.serial)
    if acknowledgement is not None:
        findings = acknowledged(findings, begun_by(findings, acknowledgement), acknowledgement)
    since = findings[0].since
    verdict = Verdict(
        serial=attempts.serial,
        model=attempts.model,
        source=attempts.unread[-1].place.file,
        status=findings[0].status,
        watch=False,
        risk=None,
        growing=None,
        advice=None,
        reasons=[finding.reason for finding in findings],
        since=None if since is None else format_time(since, dated=True),
        last_reading=None,
        last_reading_seconds=None,
        in_service=in_service,
        kind=_kind_by_names(attempts),
        family=None,
        life_used_percent=None,
        calibrated=False,
        statistic=None,
        limit=None,
        readings={},
    )
    return Judged(verdict, gone)


def _kind_by_names(attempts: ReadAttempts) -> DriveKind:
    """As far as the names of its device, its state file and its model tell."""
    report = attempts.unread[-1]
    if "nvme" in (report.device or "") or ".nvme.state" in report.place.file:
        return "nvme"
    if ".scsi.state" in report.place.file:
        return "scsi"
    return drive_kind(attempts.model, {})

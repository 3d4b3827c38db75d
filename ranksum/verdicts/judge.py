"""What an operator should make of each drive, as of its own last reading."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress

from ranksum.durations import DAY, format_time
from ranksum.fleet.fleet import Drives, Fleet
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import Profile
from ranksum.smart.attributes import attribute_key, may_count_errors, smart_field
from ranksum.smart.shortfall import stored_attribute
from ranksum.verdicts.acknowledge import Acknowledgement, acknowledged, begun_by
from ranksum.verdicts.drive import Drive, drive_kind, each_drive
from ranksum.verdicts.findings import counters, self_reported, wear
from ranksum.verdicts.findings.advice import advice_of, growth_findings
from ranksum.verdicts.findings.counters import CounterGrowth, counter_findings, counter_growth
from ranksum.verdicts.findings.evidence import (
    StaleReadings,
    basis_findings,
    not_a_drive_findings,
    not_recent_findings,
    stale_readings,
)
from ranksum.verdicts.findings.limit import limit_findings
from ranksum.verdicts.findings.self_reported import earlier_failures, self_reported_findings
from ranksum.verdicts.findings.service import service_of, service_of_never_read
from ranksum.verdicts.findings.wear import life_used_percent, wear_findings
from ranksum.verdicts.growth import Stillness, stillness_by_drive
from ranksum.verdicts.scores import Scores, risk_of, score_fleet
from ranksum.verdicts.unread_drives import ReadAttempts, ReadStatus
from ranksum.verdicts.verdict import LIMIT, STATUSES, UNWATCHED, DriveKind, Finding, Verdict
from ranksum.verdicts.verdict_list import Judged, Verdicts, join_parts, pack

_NO_ATTEMPTS = ReadAttempts(serial="")  # for a drive of which readings are all that is known


@dataclass(frozen=True, eq=False)
class _Evidence:
    """What is worked out for all the drives of a part at once, since arrays make that quick."""

    fleet: Fleet
    horizon: float  # seconds
    scores: Scores
    growth: CounterGrowth
    stillness: list[Stillness | None]  # of each drive's error counts
    earlier_failures: dict[int, Finding]
    stale: dict[int, StaleReadings]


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

    def verdicts(part: Fleet) -> Iterator[Judged]:
        each = list(each_drive(part))
        for assigned in profiles.assign(part.models, [drive.kind for drive in each]):
            evidence = _gather_evidence(part.select(assigned.drives), assigned.profile, horizon)
            for number, drive in enumerate(compress(each, assigned.drives)):
                yield _judge(drive._replace(number=number), evidence, read_status, now)

    return join_parts([*drives.map(lambda part: pack(verdicts(part))), never_read])


def _gather_evidence(fleet: Fleet, profile: Profile, horizon: float) -> _Evidence:
    scores = score_fleet(fleet, profile)
    counts = {*counters.ATTRIBUTES, *filter(may_count_errors, profile.attributes)}
    return _Evidence(
        fleet=fleet,
        horizon=horizon,
        scores=scores,
        growth=counter_growth(fleet, horizon),
        stillness=stillness_by_drive(fleet, counts),
        earlier_failures=earlier_failures(fleet),
        stale=stale_readings(fleet, scores),
    )


def _judge(drive: Drive, evidence: _Evidence, read_status: ReadStatus, now: int) -> Judged:
    attempts = read_status.attempts.get(drive.serial, _NO_ATTEMPTS)
    service = service_of(drive, evidence.fleet, attempts, now, evidence.horizon)
    # That it is not being read matters more than that it has too few readings.
    unwatched = [finding for finding in service.findings if finding.status != "ok"]
    notes = [finding for finding in service.findings if finding.status == "ok"]
    if service.in_service and not unwatched:
        stale = evidence.stale.get(drive.number)
        unwatched = not_recent_findings(drive, stale, attempts, evidence.horizon)
    findings = [*unwatched, *_health_findings(drive, evidence), *notes]
    acknowledgement = read_status.acknowledgements.get(drive.serial)
    if acknowledgement is not None:
        known = _health_when_acknowledged(acknowledgement, drive, evidence)
        known += begun_by(unwatched, acknowledgement)
        findings = acknowledged(_worst_first(findings), known, acknowledgement)
    return Judged(_verdict(drive, evidence, findings, service.in_service), service.gone)


def _health_when_acknowledged(
    acknowledgement: Acknowledgement, drive: Drive, evidence: _Evidence
) -> list[Finding]:
    """What its readings showed at the end of that day. An undated one may have come later."""
    history = evidence.fleet.one_drive(drive.number)
    by_then = history.time <= acknowledgement.until
    if drive.undated or not history.dated or not by_then.any():
        return []
    earlier = _gather_evidence(history.keep(by_then), evidence.scores.profile, evidence.horizon)
    [then] = each_drive(earlier.fleet)
    return _health_findings(then, earlier)


def _verdict(
    drive: Drive, evidence: _Evidence, findings: list[Finding], in_service: bool
) -> Verdict:
    fleet = evidence.fleet
    calibrated = evidence.scores.covers(drive)
    stillness = evidence.stillness[drive.number]
    if in_service and findings:
        findings = findings + growth_findings(drive, findings, stillness, evidence.scores)
    findings = _worst_first(findings)
    status = findings[0].status if findings else "ok"
    since = findings[0].since if findings else None
    return Verdict(
        serial=drive.serial,
        model=drive.model,
        source=drive.source,
        status=status,
        watch=status == "ok" and any(finding.watch for finding in findings),
        risk=risk_of(drive, evidence.scores) if calibrated and _risk_applies(findings) else None,
        growing=None if stillness is None else stillness.is_growing,
        advice=advice_of(findings) if findings else None,
        reasons=list(dict.fromkeys(finding.reason for finding in findings)),
        since=None if drive.undated or since is None else fleet.format_time(since),
        last_reading=None if drive.undated else fleet.format_time(drive.last_time),
        last_reading_seconds=None if drive.undated or not fleet.dated else drive.last_time,
        in_service=in_service,
        kind=drive.kind,
        family=evidence.scores.family if calibrated else None,
        life_used_percent=life_used_percent(drive),
        calibrated=calibrated,
        statistic=evidence.scores.latest_statistic(drive) if calibrated else None,
        limit=evidence.scores.profile.limit if calibrated else None,
        readings=drive.values,
    )


def _risk_applies(findings: list[Finding]) -> bool:
    """A risk comes from the counts alone, so it would understate any other trouble."""
    if any(finding.status == "failing" for finding in findings):
        return False
    topics = {finding.topic for finding in findings if finding.topic}
    return LIMIT in topics or not topics


def _health_findings(drive: Drive, evidence: _Evidence) -> list[Finding]:
    """What its readings show. Findings of one status are shown in the order that they have here."""
    findings = self_reported_findings(drive, evidence.earlier_failures.get(drive.number))
    if not_a_drive := not_a_drive_findings(drive):
        return not_a_drive + [finding for finding in findings if finding.status != "ok"]
    calibrated = evidence.scores.covers(drive)
    by_profile = limit_findings(drive, evidence.scores, evidence.horizon) if calibrated else []
    warned = any(finding.status == "warning" or finding.watch for finding in by_profile)
    findings += by_profile
    findings += wear_findings(drive, evidence.fleet, evidence.horizon)
    findings += counter_findings(drive, evidence.growth, evidence.horizon, evidence.scores, warned)
    return findings + basis_findings(drive, evidence.scores)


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

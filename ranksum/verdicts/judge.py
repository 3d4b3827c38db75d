"""Run the rules on each drive, and draw its verdict from their findings."""

from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ranksum.durations import DAY, format_duration, format_time, latest_possible_time
from ranksum.fleet.fleet import Drives, Fleet
from ranksum.profiles.folder import ProfileSet
from ranksum.smart.attributes import PASSED, attribute_key
from ranksum.smart.shortfall import stored_attribute
from ranksum.verdicts.acknowledge import Acknowledgement, acknowledged, begun_by
from ranksum.verdicts.drive import Drive, drive_kind, latest_table, power_on_hours
from ranksum.verdicts.facts import Facts, ShardFacts, shard_facts_of
from ranksum.verdicts.findings.advice import advice_of
from ranksum.verdicts.findings.watching import unread_findings
from ranksum.verdicts.findings.wear import life_used_percent
from ranksum.verdicts.rules import GROWTH_RULE, LEFT, UNREAD, apply_rules, can_raise_alarm
from ranksum.verdicts.scores import risk_of
from ranksum.verdicts.service import Service, service_of, service_of_never_read
from ranksum.verdicts.unread_drives import ReadAttempts, ReadStatus
from ranksum.verdicts.verdict import (
    LIMIT,
    STATUSES,
    UNWATCHED,
    DriveKind,
    Finding,
    FindingFields,
    Verdict,
)
from ranksum.verdicts.verdict_list import Part, Verdicts, join_parts, pack

_NO_ATTEMPTS = ReadAttempts(serial="")  # for a drive of which readings are all that is known


def is_judged_by(attribute: str, profiles: ProfileSet) -> bool:
    """Return whether a drive's status can depend on this attribute."""
    watched = (name for profile in profiles.profiles for name in profile.attributes)
    keys = {attribute_key(stored_attribute(name)) for name in watched}
    return attribute_key(attribute) in keys or can_raise_alarm(attribute)


def check_drives(
    drives: Drives | None,
    profiles: ProfileSet,
    horizon_days: float,
    read_status: ReadStatus | None = None,
) -> Verdicts:
    """Judge each drive by its model's profile. A warning lasts for `horizon_days`.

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

    def judge_shard(readings: Fleet) -> list[Part]:
        fleet, future_times = _without_future(readings)
        latest = latest_table(fleet)
        parts = []
        for each in profiles.assign(fleet.models, latest.kinds.tolist()):
            own_times = future_times[each.drives]
            in_future = {
                number: int(own_times[number]) for number in np.flatnonzero(own_times).tolist()
            }
            own = fleet.select(each.drives)
            shard = shard_facts_of(
                own, latest.select(each.drives), each.profile, horizon, in_future
            )
            verdicts = (
                _judge(shard.drive(n), shard, read_status, now) for n in range(own.drive_count)
            )
            parts.append(pack(verdicts, shard.latest))
        return parts

    return join_parts([*chain(*drives.map(judge_shard)), never_read])


def _without_future(fleet: Fleet) -> tuple[Fleet, NDArray[np.int64]]:
    """Leave out the readings that are dated in the future, which would pass for the last ones.

    Also return each drive's latest such date, or 0. A drive keeps them if it has no others, if
    their hours show that they really are its last, or if the last says that it is failing.
    """
    last_rows = fleet.starts[1:] - 1
    last_times = fleet.time[last_rows]
    future_times = np.where(fleet.dated & (last_times > latest_possible_time()), last_times, 0)
    if not future_times.any():
        return fleet, future_times
    is_past = fleet.time <= latest_possible_time()
    last_past_rows = fleet.last_marked(is_past)
    keeps_all = power_on_hours(fleet, last_rows) > power_on_hours(fleet, last_past_rows)
    keeps_all |= last_past_rows < 0
    if fleet.has(PASSED):
        keeps_all |= fleet.values(PASSED)[last_rows] == 0
    return fleet.keep(is_past | fleet.per_reading(keeps_all)), future_times


def _judge(drive: Drive, shard: ShardFacts, read_status: ReadStatus, now: int) -> Verdict:
    attempts = read_status.attempts.get(drive.serial, _NO_ATTEMPTS)
    service = service_of(drive, shard.fleet, attempts, now, shard.horizon)
    findings = apply_rules(Facts(drive, shard, service, []))
    has_risk = shard.scores.covers(drive) and _risk_applies(findings)
    acknowledgement = read_status.acknowledgements.get(drive.serial)
    if acknowledgement is not None:
        known = _health_when_acknowledged(acknowledgement, drive, shard)
        known += begun_by([each for each in findings if each.topic == UNWATCHED], acknowledgement)
        findings = acknowledged(_worst_first(findings), known, acknowledgement)
    if findings and service.in_service:
        findings = apply_rules(Facts(drive, shard, service, findings), [GROWTH_RULE])
    verdict = _verdict(drive, shard, service, _worst_first(findings))
    verdict["risk"] = risk_of(drive, shard.scores) if has_risk else None
    return verdict


def _health_when_acknowledged(
    acknowledgement: Acknowledgement, drive: Drive, shard: ShardFacts
) -> list[Finding]:
    """Return the findings that the drive's readings gave at the end of the acknowledged day.

    A drive with an undated report has none, since that report may be from a later day.
    """
    history = shard.fleet.one_drive(drive.number)
    by_then = history.time <= acknowledgement.until
    if drive.undated or not history.dated or not by_then.any():
        return []
    then = history.keep(by_then)
    earlier = shard_facts_of(then, latest_table(then), shard.scores.profile, shard.horizon)
    findings = apply_rules(Facts(earlier.drive(0), earlier, Service(_NO_ATTEMPTS), []))
    return [finding for finding in findings if finding.topic != UNWATCHED]


def _verdict(drive: Drive, shard: ShardFacts, service: Service, findings: list[Finding]) -> Verdict:
    fleet = shard.fleet
    scores = shard.scores
    calibrated = scores.covers(drive)
    since_growth = shard.since_growth[drive.number]
    since = findings[0].since if findings else None
    verdict = _bare_verdict(drive.serial, drive.model, drive.kind, service, findings)
    verdict["source"] = drive.source
    verdict["growing"] = None if since_growth is None else since_growth.is_growing
    verdict["life_used_percent"] = life_used_percent(drive)
    verdict["readings"] = drive.values
    if findings and service.state != "replaced":
        verdict["advice"] = advice_of(findings, service.attempts.location.pools)
    if not drive.undated:
        verdict["since"] = None if since is None else fleet.format_time(since)
        verdict["last_reading"] = fleet.format_time(drive.last_time)
        verdict["last_reading_seconds"] = drive.last_time if fleet.dated else None
    if calibrated:
        verdict["calibrated"] = True
        verdict["family"] = scores.family
        verdict["statistic"] = scores.latest_statistic[drive.number]
        verdict["limit"] = scores.profile.limit
    return verdict


def _bare_verdict(
    serial: str, model: str, kind: DriveKind, service: Service, findings: list[Finding]
) -> Verdict:
    """Return a verdict in which every field that needs a reading is left empty."""
    location = service.attempts.location
    status = findings[0].status if findings else "ok"
    by_reason = {
        each.reason: FindingFields(
            code=each.code,
            status=each.status,
            watch=each.watch,
            attribute=each.attribute or None,
            reason=each.reason,
        )
        for each in findings
    }
    return Verdict(
        serial=serial,
        model=model,
        host=location.host or None,
        device=location.device or None,
        by_id=location.by_id or None,
        use=location.use or None,
        pools=list(location.pools),
        source=None,
        status=status,
        watch=status == "ok" and any(finding.watch for finding in findings),
        risk=None,
        growing=None,
        advice=None,
        findings=list(by_reason.values()),
        reasons=list(by_reason),
        since=None,
        last_reading=None,
        last_reading_seconds=None,
        in_service=service.in_service,
        gone=service.gone,
        kind=kind,
        family=None,
        life_used_percent=None,
        calibrated=False,
        statistic=None,
        limit=None,
        readings={},
    )


def _risk_applies(findings: list[Finding]) -> bool:
    """Return whether to state a risk for a drive with these findings.

    A risk comes from the counts alone, so it would understate any other trouble.
    """
    if any(finding.status == "failing" for finding in findings):
        return False
    topics = {finding.topic for finding in findings if finding.topic}
    return LIMIT in topics or not topics


def _worst_first(findings: list[Finding]) -> list[Finding]:
    """Sort the findings, worst first. On a failing drive, drop those that ask for more data."""
    ranked = sorted(findings, key=lambda each: (STATUSES.index(each.status), not each.watch))
    if ranked and ranked[0].status == "failing":
        return [
            finding
            for finding in ranked
            if finding.status != "unknown" or finding.topic == UNWATCHED
        ]
    return ranked


def _judge_never_read(attempts: ReadAttempts, read_status: ReadStatus, horizon: float) -> Verdict:
    """Judge a drive that the data names, but has no reading of."""
    service = service_of_never_read(attempts, read_status.now, horizon)
    findings = [finding._replace(code=UNREAD) for finding in unread_findings(service)]
    if service.state == "left":
        absence = format_duration(service.present - service.last_seen)
        findings.append(Finding("ok", f"it is not in the data's last {absence}", code=LEFT))
    acknowledgement = read_status.acknowledgements.get(attempts.serial)
    if acknowledgement is not None:
        findings = acknowledged(findings, begun_by(findings, acknowledgement), acknowledgement)
    kind = _kind_by_names(attempts)
    verdict = _bare_verdict(attempts.serial, attempts.model, kind, service, findings)
    verdict["advice"] = advice_of(findings, attempts.location.pools)
    verdict["source"] = attempts.unread[-1].place.file
    if findings[0].since is not None:
        verdict["since"] = format_time(findings[0].since, dated=True)
    return verdict


def _kind_by_names(attempts: ReadAttempts) -> DriveKind:
    """Return the drive's kind, as far as the names of its device, state file and model tell."""
    attempt = attempts.unread[-1]
    if "nvme" in attempt.location.name or ".nvme.state" in attempt.place.file:
        return "nvme"
    if ".scsi.state" in attempt.place.file:
        return "scsi"
    return drive_kind(attempts.model, {})

"""What an operator should make of each drive, as of its own last reading."""

from collections.abc import Iterator
from dataclasses import dataclass

from ranksum.durations import DAY
from ranksum.fleet.drives import Drives
from ranksum.fleet.fleet import Fleet
from ranksum.profiles.folder import ProfileSet
from ranksum.profiles.profile import Profile
from ranksum.verdicts.drive import Drive, each_drive
from ranksum.verdicts.findings.counters import CounterGrowth, counter_findings, counter_growth
from ranksum.verdicts.findings.coverage import not_covered_finding, short_history_findings
from ranksum.verdicts.findings.limit import limit_findings
from ranksum.verdicts.findings.own_word import earlier_failures, own_findings
from ranksum.verdicts.findings.service import out_of_service_finding
from ranksum.verdicts.outlook import risk_of
from ranksum.verdicts.packed import Verdicts, join_parts, pack
from ranksum.verdicts.scores import Scores, score_fleet
from ranksum.verdicts.verdict import STATUSES, Finding, Verdict


@dataclass(frozen=True, eq=False)
class _Evidence:
    """What is worked out for all the drives of a part at once, since arrays make that quick."""

    fleet: Fleet
    horizon: float  # seconds
    newest_time: int  # of any reading, in any part
    scores: Scores
    growth: CounterGrowth
    earlier_failures: dict[int, Finding]


def check_drives(drives: Drives, profiles: ProfileSet, horizon_days: float) -> Verdicts:
    """A verdict on each drive, by its model's profile. A warning lasts for `horizon_days`."""
    horizon = horizon_days * DAY
    newest_time = drives.span.last

    def verdicts(part: Fleet) -> Iterator[Verdict]:
        for assigned in profiles.assign(part.models):
            own = part.select(assigned.drives)
            yield from _judge_part(own, assigned.profile, horizon, newest_time)

    return join_parts(drives.map(lambda part: pack(verdicts(part))))


def _judge_part(
    fleet: Fleet, profile: Profile, horizon: float, newest_time: int
) -> Iterator[Verdict]:
    evidence = _Evidence(
        fleet=fleet,
        horizon=horizon,
        newest_time=newest_time,
        scores=score_fleet(fleet, profile),
        growth=counter_growth(fleet, horizon),
        earlier_failures=earlier_failures(fleet),
    )
    for drive in each_drive(fleet):
        yield _verdict(drive, evidence)


def _verdict(drive: Drive, evidence: _Evidence) -> Verdict:
    fleet = evidence.fleet
    calibrated = evidence.scores.covers(drive)
    findings = _health_findings(drive, evidence, calibrated)
    out_of_service = out_of_service_finding(drive, evidence.newest_time, evidence.horizon)
    if out_of_service is not None:
        findings.append(out_of_service)
    findings = _worst_first(findings)
    status = findings[0].status if findings else "ok"
    since = findings[0].since if findings else None
    return Verdict(
        serial=drive.serial,
        model=drive.model,
        source=drive.source,
        status=status,
        watch=status == "ok" and any(finding.watch for finding in findings),
        risk=risk_of(drive, evidence.scores) if calibrated else None,
        reasons=[finding.reason for finding in findings],
        since=None if drive.undated or since is None else fleet.format_time(since),
        last_reading=None if drive.undated else fleet.format_time(drive.last_time),
        last_reading_seconds=None if drive.undated or not fleet.dated else drive.last_time,
        in_service=out_of_service is None,
        kind=drive.kind,
        calibrated=calibrated,
        statistic=evidence.scores.latest_statistic(drive) if calibrated else None,
        limit=evidence.scores.profile.limit if calibrated else None,
        readings=drive.values,
    )


def _health_findings(drive: Drive, evidence: _Evidence, calibrated: bool) -> list[Finding]:
    """Findings of one status are shown in the order that they have here."""
    findings = own_findings(drive, evidence.earlier_failures.get(drive.number))
    if calibrated:
        findings += limit_findings(drive, evidence.scores, evidence.horizon)
        findings += short_history_findings(drive, evidence.scores)
    warned = any(finding.status == "warning" for finding in findings)
    findings += counter_findings(drive, evidence.growth, evidence.horizon, warned=warned)
    if not calibrated:
        findings.append(not_covered_finding(drive, evidence.scores.profile))
    return findings


def _worst_first(findings: list[Finding]) -> list[Finding]:
    """Once a drive is failing, nobody needs to be told to collect more readings of it."""
    ranked = sorted(findings, key=lambda finding: STATUSES.index(finding.status))
    if ranked and ranked[0].status == "failing":
        return [finding for finding in ranked if finding.status != "unknown"]
    return ranked

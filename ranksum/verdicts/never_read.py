"""Verdicts on drives that the data names, but has no reading of."""

from collections.abc import Iterator

from ranksum.fleet.drives import format_time
from ranksum.reading.formats.smartd import smartd_spelled
from ranksum.verdicts.acknowledge import Acknowledgements, acknowledged, begun_by
from ranksum.verdicts.contacts import Contact, Survey
from ranksum.verdicts.findings.service import Service, service_of_never_read
from ranksum.verdicts.kind import drive_kind
from ranksum.verdicts.packed import Judged
from ranksum.verdicts.verdict import DriveKind, Verdict


def never_read_verdicts(
    survey: Survey, horizon: float, acknowledgements: Acknowledgements
) -> Iterator[Judged]:
    for contact in survey.never_read:
        service = service_of_never_read(contact, survey.now, horizon)
        acknowledgement = acknowledgements.get(smartd_spelled(contact.serial))
        if acknowledgement is not None:
            known = begun_by(service.findings, acknowledgement)
            findings = acknowledged(service.findings, known, acknowledgement)
            service = service._replace(findings=findings)
        yield Judged(_verdict(contact, service), service.gone)


def _verdict(contact: Contact, service: Service) -> Verdict:
    first = service.findings[0]
    return Verdict(
        serial=contact.serial,
        model=contact.model,
        source=contact.unread[-1].place.file,
        status=first.status,
        watch=False,
        risk=None,
        reasons=[finding.reason for finding in service.findings],
        since=None if first.since is None else format_time(first.since, dated=True),
        last_reading=None,
        last_reading_seconds=None,
        in_service=service.in_service,
        kind=_kind(contact),
        calibrated=False,
        statistic=None,
        limit=None,
        readings={},
    )


def _kind(contact: Contact) -> DriveKind:
    """As far as the names of its device, its state file and its model tell."""
    report = contact.unread[-1]
    if "nvme" in (report.device or "") or ".nvme.state" in report.place.file:
        return "nvme"
    if ".scsi.state" in report.place.file:
        return "scsi"
    return drive_kind(contact.model, {})

"""Store and apply acknowledgements, which turn the alarms known by a given day into notes."""

import glob
import os
import re
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from ranksum.documents import dump_document, load_document, record_schema
from ranksum.durations import DAY, is_in_future
from ranksum.errors import InputError, listed, printable, quoted, suggestion
from ranksum.fleet.attempts import Attempt
from ranksum.fleet.fleet import Drives
from ranksum.fleet.identity import canonical_serials, own_serial
from ranksum.notices import notify
from ranksum.output import readable_by_all, write_text
from ranksum.verdicts.devices import Devices
from ranksum.verdicts.verdict import Finding

ACKNOWLEDGED = "acknowledged"  # the code of the note that says what an acknowledgement covers
_FILE = ".acknowledged.json"  # readers of the history pass over a name that starts with a dot
_HEADER = {"format": "ranksum-acknowledgements", "version": 1}
_ENTRY = record_schema(name={"type": "string"}, date={"type": "string"}, until={"type": "integer"})
_SCHEMA = record_schema(
    format={"const": _HEADER["format"]},
    version={"enum": [1]},
    acknowledged={"type": "array", "items": _ENTRY},
)


class Acknowledgement(NamedTuple):
    name: str  # a serial or a device
    date: str
    until: int  # the last second of that day, or the time of the last reading that was seen
    is_stored: bool = False  # a stored one is no problem if its drive is no longer in the data


Acknowledgements = dict[str, Acknowledgement]  # by the serial or device, as the data spells it


def stored_in(folder: Path) -> list[Acknowledgement]:
    """Return the acknowledgements that are stored in a history's folder.

    If their file is damaged there are none, so the drives alarm again. One that a wrong clock has
    dated in the future is left out, since it would cover new faults.
    """
    path = folder / _FILE
    if not os.path.lexists(path):
        return []
    try:
        document = load_document(path, _SCHEMA, "Acknowledge the drives again.")
    except InputError as error:
        notify(f"No stored acknowledgement counts: {error}")
        return []
    entries = (each for each in document["acknowledged"] if not is_in_future(each["until"]))
    return [Acknowledgement(each["name"], each["date"], each["until"], True) for each in entries]


def stored_under(data: Sequence[str]) -> list[Acknowledgement]:
    """Return the acknowledgements in each folder that DATA names, and in its hosts' folders."""
    folders = (match for each in data for match in (each, *glob.glob(each)))  # noqa: PTH207
    patterns = (f"{glob.escape(each)}/{inner}{_FILE}" for each in folders for inner in ("", "*/"))
    paths = {path for pattern in patterns for path in glob.glob(pattern)}  # noqa: PTH207
    return [each for path in sorted(paths) for each in stored_in(Path(path).parent)]


def store_acknowledgements(folder: Path, acknowledgements: Sequence[Acknowledgement]) -> None:
    """Replace a history's acknowledgements, in a file that every user can read."""
    entries = [
        {"name": each.name, "date": each.date, "until": each.until} for each in acknowledgements
    ]
    with readable_by_all():
        write_text(folder / _FILE, dump_document(_HEADER | {"acknowledged": entries}))


def match_names(
    given: Sequence[Acknowledgement],
    drives: Drives | None,
    reads: Sequence[Attempt],
    unread: Sequence[Attempt],
    devices: Devices,
) -> tuple[Acknowledgements, list[str]]:
    """Return the acknowledgements by drive, and a problem for each that matches no drive.

    A device stands for the drives that were last on it by that day. Of several acknowledgements of
    one drive, the latest counts.
    """
    if not given:
        return {}, []
    serials = [] if drives is None else drives.serials.tolist()
    serials += [attempt.serial for attempt in unread if attempt.serial]
    twins = [serial for serial in serials if serial != own_serial(serial)]
    known = [*serials, *map(own_serial, twins)]
    known += [name for attempt in (*reads, *unread) for name in attempt.location.names]
    spellings = canonical_serials((acknowledgement.name for acknowledgement in given), known)
    matched: Acknowledgements = {}
    problems = []
    for acknowledgement in sorted(given, key=lambda each: each.until):
        name = spellings[acknowledgement.name]
        typed = f"--acknowledge {printable(acknowledgement.name)}@{acknowledgement.date}"
        until = acknowledgement.until
        hosts = {each.serial: each.job for each in devices.drives_last_on(name, until)}
        for attempt in unread:
            was_there = name in attempt.location.names and (attempt.time or 0) <= until
            if was_there and (serial := devices.serial_of(attempt)):
                hosts.setdefault(serial, attempt.job)
        is_ambiguous = len(set(hosts.values())) > 1
        if acknowledgement.is_stored and (name not in known or is_ambiguous):
            continue
        if name not in known:
            hint = suggestion(acknowledgement.name, known)
            problems.append(f"{typed}: no drive in the data has that serial.{hint}")
        elif is_ambiguous:
            problems.append(
                f"{typed}: several hosts have a device of that name, with the drives "
                f"{listed(sorted(hosts), 5)}. Give the serial."
            )
        else:
            sharing = [twin for twin in twins if own_serial(twin) == name]
            matched |= dict.fromkeys([name, *hosts, *sharing], acknowledgement)
    return matched, problems


def parse_acknowledgement(text: str) -> Acknowledgement:
    """Parse SERIAL@DATE, or raise InputError."""
    name, _, date = text.strip().rpartition("@")
    if not name or not re.fullmatch(r"\d{4}-\d\d-\d\d", date, re.ASCII):
        raise InputError(
            f"--acknowledge is {quoted(text)}; write SERIAL@DATE or DEVICE@DATE, as in "
            "Z300ABCD@2025-03-01."
        )
    try:
        start = datetime.strptime(date, "%Y-%m-%d").replace(tzinfo=UTC)
    except ValueError:
        raise InputError(f"--acknowledge is {quoted(text)}, but there is no such date.") from None
    return Acknowledgement(name, date, int(start.timestamp()) + DAY - 1)


def begun_by(findings: Sequence[Finding], acknowledgement: Acknowledgement) -> list[Finding]:
    """Return the findings that had begun by the acknowledged day, or that have no time."""
    return [finding for finding in findings if (finding.since or 0) <= acknowledgement.until]


def acknowledged(
    findings: Sequence[Finding], known: Sequence[Finding], acknowledgement: Acknowledgement
) -> list[Finding]:
    """Return the `findings`, with the alarms that were already `known` turned into notes."""
    alarms = [finding for finding in findings if finding.status != "ok"]
    # If any alarm on a topic is new, all the alarms on that topic stay.
    new_topics = {
        _topic(alarm) for alarm in alarms if not _was_known(alarm, known, acknowledgement)
    }
    result = []
    for finding in findings:
        if finding.status != "ok" and _topic(finding) not in new_topics:
            result.append(_as_note(finding, acknowledgement))
        else:
            result.append(finding)
    if new_topics:
        note = f"this is new since it was acknowledged on {acknowledgement.date}"
        if all(finding.status == "ok" for finding in known):
            note = f"the data shows no alarm by {acknowledgement.date}, so none is acknowledged"
        result.append(Finding("ok", note, code=ACKNOWLEDGED))
    elif alarms:
        result.append(Finding("ok", "anything new or worse will alarm again", code=ACKNOWLEDGED))
    return result


def _was_known(alarm: Finding, known: Sequence[Finding], acknowledgement: Acknowledgement) -> bool:
    """Return whether one of `known` is the same alarm, and was at least as bad."""
    # Whole days are compared, since a profile sees only the last reading of each day.
    if alarm.since is not None and alarm.since // DAY > acknowledgement.until // DAY:
        return False
    return any(
        earlier.status == alarm.status
        and _topic(earlier) == _topic(alarm)
        and len(earlier.extent) == len(alarm.extent)
        and all(now <= then for now, then in zip(alarm.extent, earlier.extent, strict=True))
        for earlier in known
    )


def _topic(finding: Finding) -> str:
    return finding.topic or finding.reason


def _as_note(alarm: Finding, acknowledgement: Acknowledgement) -> Finding:
    reason = f"acknowledged as {alarm.status} on {acknowledgement.date}: {alarm.reason}"
    watch = alarm.status != "unknown"
    return Finding(
        "ok", reason, alarm.since, watch, alarm.topic, attribute=alarm.attribute, code=alarm.code
    )

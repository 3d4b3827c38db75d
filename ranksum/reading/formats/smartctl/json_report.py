"""Read smartctl's JSON: one document, a list, JSON Lines, several in a row, or Ceph's metrics."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from ranksum.documents import Json
from ranksum.errors import InputError, Place, UnknownFormatError
from ranksum.fleet.diagnostics import Problem, Skip
from ranksum.reading.files.text import FileStart, text_pieces, utf8_text
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.drive_reports import (
    BAD_CHECKSUM_MESSAGE,
    COUNT_MAX,
    ENDURANCE_STATISTIC,
    TEMPERATURE_LIMIT_STATISTIC,
    TENTHS_OF_A_DEGREE,
    ReportItem,
    ata_values,
    fill_missing_serials,
    report_place,
    serial_of_actuator,
    utc_seconds,
)
from ranksum.reading.formats.smartctl.drive_logs import json_logs
from ranksum.reading.formats.smartctl.json_values import ITEMS_MAX, Document, Node, split_documents
from ranksum.reading.formats.smartd import json_state_name
from ranksum.reading.formats.unread import ReportedDevice, not_the_drive, why_no_reading
from ranksum.reading.formats.unsupported import mentions_drive_data, unsupported_data
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.times import LATEST
from ranksum.smart.attributes import (
    BAD_CHECKSUM,
    CAPACITY,
    CRITICAL_WARNING,
    HOURS_MASK,
    IN_UTC,
    LIFE_USED,
    PASSED,
    ROTATION_RATE,
    SCSI_ASC,
    SCSI_ASCQ,
    SELF_TEST_FAILURES,
    SMART_OFF,
    ata_names,
)
from ranksum.smart.devices import Location, device_location
from ranksum.smart.flash import corrected_by_names
from ranksum.smart.logs import NVME_NAMES, SCSI_COUNTERS, temperature_limit

DOCUMENT_BYTES_MAX = 32 << 20
OWN_KEY = "ranksum"  # the key under which `collect` adds its own facts to a report
SCAN = "smartctl --scan"  # stands for a device, in the report of a scan that was not understood
_OTHER_VALUES_MAX = 10_000  # the most values in one file that are not a drive's report
_OPENS_JSON = re.compile(r'\s*(\{\s*("|\}|\Z)|\[\s*[\[{\]])')
_HOLDS_JSON = re.compile(
    r'^\{\s*"(json_format_version|smartctl)"'
    r'|\{\s*"json_format_version" ?: ?\[\s*\d|Pending defect count:\s*\{',
    re.MULTILINE,
)
_CEPH_KEY = re.compile(r"\d{8}-\d{6}")
_DEVICE = re.compile(r"/dev/[\w/.-]*\w")
_ASKS_FOR_HEALTH = re.compile(r"-[a-zA-Z]*[axHA][a-zA-Z]*|--(x?all|health|attributes)")
_NOT_ANSWERED = 0b111  # in smartctl's exit status: it did not ask, could not open, or got an error
_PREAMBLE = {"json_format_version", "smartctl", "local_time", "device", OWN_KEY}
_MARKS = (
    "smartctl",
    "json_format_version",
    "ata_smart_attributes",
    "smart_status",
    "serial_number",
    "nvme_smart_health_information_log",
)


class _Snapshot(NamedTuple):
    """The output of one run of smartctl."""

    value: Json
    time: int | None  # as Ceph recorded it
    neighbour: Json = None  # Ceph's nearest snapshot of the same drive that has a serial


def is_json(file: FileStart) -> bool:
    if file.source.name.lower().endswith((".json", ".jsonl")) or _OPENS_JSON.match(file.text):
        return True
    return "{" in file.text and _HOLDS_JSON.search(file.text) is not None


def read_json(source: Source, options: ReadOptions) -> Iterator[ReportItem]:
    return fill_missing_serials(_read_documents(source, options))


def _read_documents(source: Source, options: ReadOptions) -> Iterator[ReportItem]:
    if not source.data.strip(b"\0 \t\r\n"):
        raise InputError(f"{source.name} is empty. Whatever wrote it may have failed.")
    first_line = source.data[: max(0, source.data.find(b"\n"))].strip()
    by_line = first_line.endswith(b"}")
    pieces = text_pieces(source) if by_line else [source.whole(DOCUMENT_BYTES_MAX)]
    found = False
    has_foreign_data = False
    other_values = 0
    for piece in pieces:
        text = utf8_text(piece, options.encoding, keep_nuls=True).decode()
        for document in split_documents(source.name, text, piece.first_line):
            if isinstance(document, Problem):
                found = True
                yield document
                continue
            foreign = list(islice(_foreign_values(document.value), _OTHER_VALUES_MAX + 1))
            other_values += len(foreign)
            _check_other_values(source.name, other_values, has_reports=found)
            for item in _reports(source.name, document):
                found = True
                other_values += isinstance(item, Skip)
                _check_other_values(source.name, other_values, has_reports=True)
                yield item
            if foreign and not has_foreign_data:
                has_foreign_data = mentions_drive_data(json.dumps(foreign))
    if not found:
        raise UnknownFormatError(f"{source.name} is JSON, but not smartctl's or Ceph's.")
    if has_foreign_data:
        yield unsupported_data(Place(source.name))


def _foreign_values(document: Json) -> Iterator[Json]:
    """Yield the document, or each item of its list, that is not smartctl's or Ceph's."""
    items = document if isinstance(document, list) else [document]
    return (item for item in items if not any(_snapshots(item)))


def _check_other_values(file: str, count: int, *, has_reports: bool) -> None:
    """Refuse a file that is mostly something else, since a small one can unpack to millions."""
    if count > _OTHER_VALUES_MAX:
        kind = InputError if has_reports else UnknownFormatError
        raise kind(f"{file} has over {_OTHER_VALUES_MAX:,} JSON values that are no drive's report.")


def read_document(file: str, report: Json) -> Iterator[ReportItem]:
    """Yield what one of smartctl's reports says of its drive, and then any bad values in it."""
    return _reports(file, Document(1, report))


def _reports(file: str, document: Document) -> Iterator[ReportItem]:
    for position, snapshot in enumerate(_snapshots(document.value)):
        place = report_place(file, document.line)
        if snapshot.value is not document.value:
            place = place.within(f"report {position + 1:,}")
        if not isinstance(snapshot.value, dict):
            yield Problem(place, f"{place}: this entry of Ceph's is not a report.")
            continue
        root = Node(snapshot.value, place)
        yield _report(root, snapshot, document.line, position)
        yield from root.bad_values.values()


def _snapshots(document: Json) -> Iterator[_Snapshot]:
    items = document if isinstance(document, list) else [document]
    for item in items:
        if not isinstance(item, dict):
            continue
        if any(mark in item for mark in _MARKS):
            yield _Snapshot(item, time=None)
        else:
            yield from _ceph_snapshots(item)


def _ceph_snapshots(metrics: dict[str, Json]) -> Iterator[_Snapshot]:
    """Yield each run of smartctl in Ceph's metrics for one drive.

    A failed run does not name the drive, so each run comes with a neighbour that does.
    """
    runs = {key: value for key, value in metrics.items() if _CEPH_KEY.fullmatch(key)}
    named = {
        key: run for key, run in runs.items() if isinstance(run, dict) and "serial_number" in run
    }
    neighbour = next(iter(named.values()), None)
    for key, run in runs.items():
        if key in named:
            neighbour = run
        yield _Snapshot(run, utc_seconds(key, "%Y%m%d-%H%M%S"), neighbour)


def _report(root: Node, snapshot: _Snapshot, line: int, position: int) -> ReportItem:
    reported = _reported_device(root, snapshot)
    values = _ata(root) | _nvme(root)
    is_scsi = not values and _is_scsi(root)
    values |= _scsi(root)
    passed = root["smart_status"]["passed"].flag()
    logs = json_logs(root)
    if passed is not False and not logs.get(SELF_TEST_FAILURES):
        if problem := not_the_drive(reported, has_counters=bool(values), is_scsi=is_scsi):
            return problem
        if not values and (not passed or not reported.serial or _failure(root)):
            return _no_reading(root, reported)
    values = _verdict(root) | values | _life_used(root) | logs | _report_details(root, reported)
    return reported.reading(line, values, position)


def _verdict(root: Node) -> dict[str, float]:
    """Return the drive's own verdict, with the cause that it gives."""
    status = root["smart_status"]
    passed = status["passed"].flag()
    if passed is None:
        return {}
    values: dict[str, float] = {PASSED: int(passed)}
    warning_bits = status["nvme"]["value"].count(255)
    if warning_bits is not None:
        values[CRITICAL_WARNING] = warning_bits
    if not passed and (status["scsi"].value is not None or _is_scsi(root)):
        values[SCSI_ASC] = status["scsi"]["asc"].count(255) or 0
        values[SCSI_ASCQ] = status["scsi"]["ascq"].count(255) or 0
    return values


def _report_details(root: Node, reported: ReportedDevice) -> dict[str, float]:
    values = _temperature_limit(root)
    rotation_rate = root["rotation_rate"].count()
    if rotation_rate is not None:
        values[ROTATION_RATE] = rotation_rate
    sizes = (root["user_capacity"]["bytes"].value, root["nvme_total_capacity"].value)
    if size := next((each for each in sizes if type(each) is int and 0 < each < COUNT_MAX), 0):
        values[CAPACITY] = round(size / 10**9)
    if reported.time:
        values[IN_UTC] = 1
    if BAD_CHECKSUM_MESSAGE in _messages(root):
        values[BAD_CHECKSUM] = 1
    if _is_smart_off(root) and _is_scsi(root):
        values[SMART_OFF] = 1
    return values


def _reported_device(root: Node, snapshot: _Snapshot) -> ReportedDevice:
    named = root
    if not root["serial_number"].text() and snapshot.neighbour:
        named = Node(snapshot.neighbour, root.place)
    serial = serial_of_actuator(named["serial_number"].text(), named["logical_unit_id"].text())
    model = _model(named)
    if not serial and (state := json_state_name(root.place.file, root["device_info"].text())):
        serial = state.serial
        model = model.strip() or state.model
    location = _location(root)
    return ReportedDevice(
        place=root.place,
        location=location if location.name else _location(named),
        serial=serial,
        model=model,
        time=root["local_time"]["time_t"].count(LATEST) or snapshot.time,
    )


def _location(root: Node) -> Location:
    """Return where the report's device is, with any details that `collect` added.

    A device that would not open is named only in the command line or in a message.
    """
    arguments = " ".join(argument.text() for argument in root["smartctl"]["argv"].items())
    path = root["device"]["name"].text() or root["dev"].text()
    if not path and (mentioned := _DEVICE.search(f"{arguments} {_messages(root)}")):
        path = mentioned[0]
    location = device_location(path, f"{root['device']['type'].text()} {arguments}")
    own = root[OWN_KEY]
    if own.value is None:
        return location
    return location._replace(
        host=own["host"].text(),
        use=own["use"].text(),
        pools=tuple(pool.text() for pool in own["pools"].items()),
        by_id=own["by_id"].text() or location.by_id,
        scsi_host=own["scsi_host"].count() if location.scsi_host is None else location.scsi_host,
    )


def _is_scsi(root: Node) -> bool:
    if protocol := root["device"]["protocol"].text():
        return protocol == "SCSI"
    names = ("scsi_vendor", "scsi_model_name", "vendor")
    return any(root[key].text() for key in names)


def _model(root: Node) -> str:
    name = root["model_name"].text() or root["scsi_model_name"].text()
    if name:
        return name
    parts = ("scsi_vendor", "scsi_product", "vendor", "product")
    return " ".join(root[key].text() for key in parts)


def _no_reading(root: Node, reported: ReportedDevice) -> ReportItem:
    if root["devices"].value is not None:
        return Skip(root.place, f"{root.place}: it is a scan for devices, and has no reading.")
    if reported.location.name == SCAN:
        why = f"may have left out a drive ({_messages(root).strip()}). Name it with --device"
        return replace(reported.unread(why), outcome="unnamed")
    is_smartctls = root["smartctl"].value is not None or root["error"].value is not None
    if not is_smartctls and mentions_drive_data(json.dumps(root.value)):
        return unsupported_data(root.place)
    return why_no_reading(reported, _messages(root), _failure(root))


def _messages(root: Node) -> str:
    """Return smartctl's messages, from which the advice for an unread drive is chosen.

    If SMART is unavailable or off, this adds the line that smartctl's text would have had.
    """
    lines = [message["string"].text() for message in root["smartctl"]["messages"].items()]
    lines.append(root["smartctl_output"].text())
    support = root["smart_support"].value
    if isinstance(support, dict) and support.get("available") is False:
        lines.append("SMART support is: Unavailable")
    elif _is_smart_off(root) or _stopped_at_smart_off(root):
        lines.append("SMART support is: Disabled")
    return "\n".join(lines)


def _is_smart_off(root: Node) -> bool:
    support = root["smart_support"].value
    return isinstance(support, dict) and support.get("enabled") is False


def _stopped_at_smart_off(root: Node) -> bool:
    """Return whether smartctl was asked for an ATA drive's health, and succeeded without it.

    Before smartctl 7.3, nothing else in the JSON shows that SMART is off.
    """
    if root["smart_support"].value is not None or root["device"]["protocol"].text() != "ATA":
        return False
    arguments = (argument.text() for argument in root["smartctl"]["argv"].items())
    was_asked = any(map(_ASKS_FOR_HEALTH.fullmatch, arguments))
    has_health = any(root[key].value for key in ("smart_status", "ata_smart_attributes"))
    status = root["smartctl"]["exit_status"].count()
    return was_asked and not has_health and status == 0 and bool(root["model_name"].text())


def _failure(root: Node) -> str | None:
    """Describe the command that failed, or return None if none did.

    For ATA and SCSI, the JSON has no message of its own that says so.
    """
    if ceph_error := root["error"].text():
        return f"Ceph got no reading: {ceph_error}"
    status = root["smartctl"]["exit_status"].count() or 0
    if status & _NOT_ANSWERED:
        return f"it did not answer, and smartctl's exit status was {status}"
    # A dead SATA disk is taken for a SCSI one, and then smartctl stops with a status of 0.
    if _is_scsi(root) and root.value.keys() <= _PREAMBLE:
        return "its report is empty"
    return None


def _ata(root: Node) -> dict[str, float]:
    values: dict[str, float] = {}
    names: dict[int, str] = {}
    for entry in root["ata_smart_attributes"]["table"].items():
        number = entry["id"].count(255)
        if number is None:
            entry.reject("an attribute with an id")
            continue
        columns = ata_names(number)
        own = ata_values(
            number,
            normalized=entry["value"].as_attribute(columns.normalized).count(255),
            worst=entry["worst"].as_attribute(columns.worst).count(255),
            threshold=entry["thresh"].as_attribute(columns.threshold).count(255),
            prefailure=entry["flags"]["prefailure"].flag(),
            raw=_raw(entry["raw"], columns.raw),
        )
        values = own | values  # of two entries with one id, the first stands
        names.setdefault(number, entry["name"].text())
    # Some drives count minutes or seconds in attribute 9, and smartctl knows which.
    hours = root["power_on_time"]["hours"].count()
    if (
        hours is not None
        and int(values.get("smart_9_raw", hours)) & HOURS_MASK != hours & HOURS_MASK
    ):
        values["smart_9_raw"] = hours
    return corrected_by_names(values, names)


def _device_statistics(root: Node, name: str) -> list[Node]:
    """Return the values of the rows of ATA's Device Statistics that have this name."""
    return [
        row["value"]
        for page in root["ata_device_statistics"]["pages"].items()
        for row in page["table"].items()
        if row["name"].text() == name
    ]


def _temperature_limit(root: Node) -> dict[str, float]:
    stated = [
        *_device_statistics(root, TEMPERATURE_LIMIT_STATISTIC),
        root["ata_sct_temperature_history"]["temperature"]["op_limit_max"],
        root["temperature"]["op_limit_max"],
        root["temperature"]["drive_trip"],
    ]
    return temperature_limit(node.value for node in stated if type(node.value) is int)


def _life_used(root: Node) -> dict[str, float]:
    """Return the life used, from ATA's Device Statistics or from SCSI's own indicator."""
    figures = _device_statistics(root, ENDURANCE_STATISTIC)
    figures.append(root["scsi_percentage_used_endurance_indicator"])
    if _is_scsi(root):
        figures.append(root["endurance_used"]["current_percent"])  # from smartctl 7.5
    percents = (figure.as_attribute(LIFE_USED).count() for figure in figures)
    return next(({LIFE_USED: percent} for percent in percents if percent is not None), {})


def _raw(raw: Node, attribute: str) -> int | None:
    shown = raw["string"].value
    if isinstance(shown, str) and (degrees := re.fullmatch(TENTHS_OF_A_DEGREE, shown)):
        return int(degrees[1])
    return raw["value"].as_attribute(attribute).capped_count()


def _nvme(root: Node) -> dict[str, float]:
    log = root["nvme_smart_health_information_log"]
    members = log.of(dict, "an object") or {}
    if len(members) > ITEMS_MAX:
        log.reject("a health log")
        return {}
    values: dict[str, float] = {}
    for key, value in members.items():
        name = f"nvme_{key}"
        if type(value) is int and re.fullmatch(r"[a-z0-9_]{1,60}", key):
            # The counters have 128 bits, and a faulty drive can fill them.
            values[name] = max(-COUNT_MAX, min(value, COUNT_MAX))
        elif key in NVME_NAMES.values():
            count = log[key].as_attribute(name).capped_count()
            if count is not None:
                values[name] = count
    return values


def _scsi(root: Node) -> dict[str, float]:
    defects = root["scsi_grown_defect_list"].as_attribute("scsi_grown_defects")
    values: dict[str, float | None] = {"scsi_grown_defects": defects.count()}
    for key in ("pending_defects", "scsi_pending_defects"):  # the first is smartctl 7.2's
        if root[key].value is not None:
            pending = root[key]["count"].as_attribute("scsi_pending_defects")
            values["scsi_pending_defects"] = pending.count()
    for operation in ("read", "write", "verify"):
        counters = root["scsi_error_counter_log"][operation]
        if counters.value is None:
            continue
        for key, name in SCSI_COUNTERS.items():
            attribute = f"scsi_{operation}_{name}"
            node = counters[key].as_attribute(attribute)
            value = node.decimal() if name == "gb_processed" else node.capped_count()
            values[attribute] = value
    if any(value is not None for value in values.values()):
        values["scsi_power_on_hours"] = root["power_on_time"]["hours"].count()
        values["scsi_temperature"] = (
            root["temperature"]["current"].as_attribute("scsi_temperature").count()
        )
    return {name: value for name, value in values.items() if value is not None}

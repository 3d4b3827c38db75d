"""Get a report from each of this machine's devices, whether or not it answers."""

import re
import socket
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

from ranksum.collecting.kernel import by_id_names, has_node, kernel_disks, scsi_host_of
from ranksum.collecting.machine import Device, Machine
from ranksum.collecting.programs import Output, Program, find_smartctl
from ranksum.collecting.reports import THIS_MACHINE, Report, report_of
from ranksum.collecting.uses import Use, uses_of_disks
from ranksum.documents import Json
from ranksum.errors import InputError, quoted
from ranksum.fleet.attempts import Attempt
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.identity import is_ignored
from ranksum.reading.assemble import fleet_in_memory
from ranksum.reading.files.unpack import HeldFile
from ranksum.reading.formats.drive_reports import DriveReport, is_blanked
from ranksum.reading.formats.smartctl.json_report import OWN_KEY, SCAN
from ranksum.reading.formats.smartctl.json_values import Document, split_documents
from ranksum.reading.frames import HeldFrames, read_frames
from ranksum.reading.options import ReadOptions
from ranksum.reading.read_state import ReadState

_AT_ONCE = 4
_SCANNED = re.compile(r"(\S.*?) -d (\S+)(?: .*)?")  # on macOS, a path can hold spaces
_DENIED = re.compile(r"Permission denied|Operation not permitted|as root or administrator")
_NO_JSON = re.compile(r"UNRECOGNIZED OPTION: j")
_BAD_TYPE = re.compile(r"VALID ARGUMENTS ARE|Unknown device type")
_NO_POWER_MODE = "Device is in SLEEP mode"  # what smartctl says when asking for the mode fails
_NO_NODE = "it has no device node"
_DID_NOT_OPEN = 2  # smartctl's exit status


def poll_drives(machine: Machine) -> list[Report]:
    """Run smartctl on every device, and return a report for each.

    Raise InputError if there is no smartctl, no permission, or no drive that is not ignored.
    """
    machine.check()
    smartctl = find_smartctl(machine.timeout)
    found, unparsed_lines = _scan(smartctl)
    # Of the namespaces of one NVMe drive, one that has a node is preferred.
    devices = machine.with_scanned(found, sorted(kernel_disks(), key=has_node, reverse=True))
    only_listed = set(devices) - set(machine.with_scanned(found))
    no_node = {device for device in only_listed if not has_node(device.path)}
    if len(no_node) == len(devices):
        raise InputError(
            "smartctl found no drives. In a virtual machine or a container, run ranksum on the "
            "host. Name a drive that a scan cannot find with --device, as in /dev/sda:cciss,0."
        )
    uses = uses_of_disks(machine.timeout)
    ask = partial(_report, smartctl, machine, no_node, by_id_names(), uses)
    with ThreadPoolExecutor(_AT_ONCE) as pool:
        try:
            reports = list(pool.map(ask, devices))
        finally:
            smartctl.stop()
    if all(report.ignored for report in reports):
        raise InputError("--ignore leaves out every drive. Give a narrower pattern.")
    _check_permission(reports)
    return reports + _scan_failures(unparsed_lines)


def _scan(smartctl: Program) -> tuple[list[Device], list[str]]:
    """Return the devices that smartctl finds, and the lines of its list that are not understood.

    --scan-open would find the types, but one device that hung in it would hide all the rest.
    """
    output = smartctl.run("--scan")
    if output is None:
        raise InputError(
            f"{smartctl.path} --scan did not finish in {smartctl.timeout:g} s. See the kernel's "
            "log, or give a longer --timeout."
        )
    lines = [line for line in map(str.strip, output.text.splitlines()) if line[:1] not in "#"]
    matches = {line: _SCANNED.fullmatch(line) for line in lines}
    found = [match.groups() for match in matches.values() if match]
    if output.status != 0 and not found:
        _check_denial(output.text + output.errors)
        raise InputError(f"{smartctl.path} --scan failed ({output.last_line}). Try it by hand.")
    # A scan calls SATA disks scsi too, and passing that on would hide their health.
    devices = [Device(path, "" if kind == "scsi" else kind) for path, kind in found]
    return devices, [line for line, match in matches.items() if match is None]


def _scan_failures(unparsed_lines: list[str]) -> list[Report]:
    """Return a failure of the scan if it had a line that was not understood, and may be a drive."""
    if not unparsed_lines:
        return []
    cause = f"its scan lists {quoted(unparsed_lines[0])}, which is not understood"
    return [_failure(Device(SCAN), cause)]


def _report(
    smartctl: Program,
    machine: Machine,
    no_node: set[Device],
    by_id: Mapping[str, str],
    uses: Mapping[str, Use],
    device: Device,
) -> Report:
    """Return a device's report. One that is ignored by name, or has no node, is not asked."""
    path, slot = device.address
    by_id_path = None if slot else by_id.get(path)
    own_fields: dict[str, Json] = {
        "host": socket.gethostname(),
        "by_id": by_id_path,
        "scsi_host": scsi_host_of(device.path),
    }
    report = _failure(device, _NO_NODE)
    names = [*report.location.names, by_id_path]
    if device not in no_node and not is_ignored(machine.ignore_globs, *names):
        report = _ask(smartctl, device, machine.wake)
    # A disk in a controller's slot shares its path with others, so only its serial finds it.
    if use := uses.get((report.serial or "") if slot else path):
        own_fields |= {"use": use.description, "pools": use.pools}
    report = report_of(report.document | {OWN_KEY: own_fields})
    names = [*report.location.names, report.serial, report.model]
    return replace(report, ignored=is_ignored(machine.ignore_globs, *names))


def _ask(smartctl: Program, device: Device, wake: bool) -> Report:
    typed = ["-d", device.type] if device.type else []
    unless_asleep = [] if wake else ["-n", "standby"]
    output = smartctl.run("-j", "-a", "-l", "devstat", *unless_asleep, *typed, device.path)
    if output is None:
        return _failure(device, f"timed out after {smartctl.timeout:g} s")
    if _NO_POWER_MODE in output.text and not wake:
        return _ask(smartctl, device, wake=True)
    if _NO_JSON.search(output.text + output.errors):
        raise InputError(f"{smartctl.path} writes no JSON. Install smartmontools 7.0 or later.")
    if _BAD_TYPE.search(output.text):
        return _failure(device, "it knows no such type. Correct --device; smartctl -h lists them")
    document = _document(output)
    if document is None:
        return _failure(device, output.last_line)
    report = report_of(_with_time_and_device(document, device))
    if isinstance(report.parsed, DriveReport | Attempt):
        return report
    # Unless it is made a failure, this report would be skipped as a file with no readings.
    return _failure(device, str(report.reason).removesuffix("."))


def _document(output: Output) -> Json:
    """Return smartctl's report, as it would be read from a file, or None if it printed none."""
    documents = split_documents(THIS_MACHINE, output.text, first_line=1)
    values = (each.value for each in documents if isinstance(each, Document))
    return next(
        (value for value in values if isinstance(value, dict) and "smartctl" in value), None
    )


def _failure(device: Device, cause: str) -> Report:
    """Make up a report in smartctl's own form, for a run of smartctl that gave none."""
    message = {"string": f"smartctl failed: {cause}", "severity": "error"}
    document = {"smartctl": {"messages": [message], "exit_status": _DID_NOT_OPEN}}
    return report_of(_with_time_and_device(document, device))


def _with_time_and_device(document: dict[str, Json], device: Device) -> Json:
    """Fill in the time, device and serial that a history needs, where smartctl gave none."""
    completed: dict[str, Json] = {"smartctl": {}} | document
    if not isinstance(_member(document, "local_time", "time_t"), int):
        completed["local_time"] = {"time_t": int(time.time())}
    if not _member(document, "device", "name"):
        completed["device"] = {"name": device.path, "type": device.type}
    parsed = report_of(completed).parsed
    if isinstance(parsed, DriveReport) and is_blanked(parsed.serial):
        completed["serial_number"] = f"unnamed {device}"
    return completed


def _member(document: dict[str, Json], outer: str, inner: str) -> Json:
    members = document.get(outer)
    return members.get(inner) if isinstance(members, dict) else None


def _check_permission(reports: list[Report]) -> None:
    if all(report.outcome in ("unread", "ignored") for report in reports):
        _check_denial("\n".join(str(report.reason) for report in reports))


def _check_denial(output: str) -> None:
    if _DENIED.search(output):
        raise InputError(
            "smartctl has no permission to open the drives. Run ranksum as root, with sudo. In a "
            "container, root also needs the devices, and CAP_SYS_RAWIO and CAP_SYS_ADMIN."
        )


def live_fleet(machine: Machine, options: ReadOptions) -> Fleet:
    """Read this machine's drives into a fleet of one reading each, and write nothing to disk."""
    options.check()
    reports = poll_drives(machine)
    if all(report.outcome == "asleep" for report in reports):
        raise InputError(
            "every drive is asleep, and was left so. Try again when one is in use, or check a "
            "history from `ranksum collect --wake`."
        )
    files = [HeldFile.of(THIS_MACHINE, report.line) for report in reports]
    state = ReadState(options, [THIS_MACHINE])
    return fleet_in_memory(HeldFrames(read_frames(files, state)), state)

"""smartd names a drive's log and its state file after the drive."""

import re
from pathlib import PurePath
from typing import NamedTuple

from ranksum.errors import Place
from ranksum.fleet.diagnostics import StateFile

# smartd puts _ for every mark in a model and a serial, but leaves a SCSI vendor as it is.
_NAME = re.compile(
    r"(?:(?:attrlog|smartd)\.(?P<vendor>[^-]{1,8}-)|.*\.)?(?P<drive>\w[\w ]*(?:-[\w ]*)*?)(-n\d+)?"
    r"\.(?P<protocol>ata|scsi|nvme)\.(?:csv|state|json)(?:[.~-].*)?",
    re.ASCII | re.IGNORECASE,
)


class SmartdName(NamedTuple):
    serial: str
    model: str
    protocol: str


def smartd_name(file: str) -> SmartdName | None:
    """None if the file's name has no serial."""
    found = _NAME.fullmatch(PurePath(file).name)
    if found is None:
        return None
    drive = (found["vendor"] or "") + found["drive"]
    if not found.string.lower().startswith(("attrlog.", "smartd.")):
        drive = _without_prefix(drive, found["protocol"].lower())
    model, dash, serial = drive.rpartition("-")
    if not dash or not serial:
        return None
    return SmartdName(smartd_spelled(serial), smartd_spelled(model), found["protocol"].lower())


def _without_prefix(drive: str, protocol: str) -> str:
    """smartd's -A and -s take any prefix, and put nothing between it and the model."""
    parts = re.sub("^(attrlog|smartd)[_-]?", "", drive).split("-")
    own_parts = 3 if protocol == "scsi" else 2
    # Marks in a model become _, so what stands before such a model is no part of it.
    while len(parts) > own_parts and (
        parts[0] == parts[0].lower() or (protocol != "scsi" and "_" in parts[-2])
    ):
        del parts[0]
    return "-".join(parts)


def json_state_name(file: str, device_info: str) -> SmartdName | None:
    """smartd's state as JSON names its drive in one line of text, and in the file's name."""
    if not device_info:
        return None
    name = smartd_name(file)
    serial = re.search(r"S/N: ?([^,]+)", device_info)
    if serial is None:
        return name
    if name is None:
        return SmartdName(serial[1].strip(), device_info.partition(",")[0].strip("[] "), "")
    return name._replace(serial=serial[1].strip())


def smartd_spelled(text: str) -> str:
    return re.sub("[^A-Za-z0-9]", "_", text)


def state_file(file: str) -> StateFile | None:
    """None if its name does not say whose it is."""
    name = smartd_name(file)
    if name is None:
        return None
    message = f"{file} is smartd's state file, which holds no history."
    return StateFile(Place(file), message, name.serial, name.model, name.protocol)

"""smartd names a drive's log and its state file after the drive."""

import re
from pathlib import PurePath
from typing import NamedTuple

from ranksum.errors import Place
from ranksum.fleet.intake import StateFile

# smartd puts _ for every mark in a model and a serial, but leaves a SCSI vendor as it is.
_NAME = re.compile(
    r"(?:(?:attrlog|smartd)\.(?P<vendor>[^-]{1,8}-)|.*\.)?(?P<drive>\w[\w ]*(?:-[\w ]*)*?)(-n\d+)?"
    r"\.(?P<protocol>ata|scsi|nvme)\.(?:csv|state)(?:[.~-].*)?",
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
    model, dash, serial = ((found["vendor"] or "") + found["drive"]).rpartition("-")
    if not dash or not serial:
        return None
    return SmartdName(smartd_spelled(serial), smartd_spelled(model), found["protocol"].lower())


def smartd_spelled(text: str) -> str:
    return re.sub("[^A-Za-z0-9]", "_", text)


def state_file(file: str) -> StateFile | None:
    """None if its name does not say whose it is."""
    name = smartd_name(file)
    if name is None:
        return None
    message = f"{file} is smartd's state file, which holds no history."
    return StateFile(Place(file), message, name.serial, name.model, name.protocol)

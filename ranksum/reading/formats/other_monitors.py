"""SMART data in a form that is not read, named for what it is."""

import re
from typing import NamedTuple

from ranksum.errors import Place
from ranksum.fleet.intake import UnreadDrive

INFLUX_HEADERS = ("_measurement", "raw_value")  # of its CSV, which looks like a plain table
_SMARTCTL = "Save the output of `smartctl -j -a DEVICE` for each drive instead"


class _Format(NamedTuple):
    sign: str  # a pattern for the file's first lines
    name: str
    advice: str


_FORMATS = (
    _Format(
        r"^[^,\n]{0,200}\bsmartd(\[\d+\])?: (Device: |smartd \d)|^Device: /dev/\S+( \[\w+\])*, "
        r'|"SYSLOG_IDENTIFIER" ?: ?"smartd"',
        "smartd's messages, which tell of some changes but hold no whole reading",
        "Name smartd's attribute logs instead, which `smartd -A PREFIX` writes and Debian keeps "
        "in /var/lib/smartmontools, or start a history with `ranksum collect DIR`",
    ),
    _Format(
        r'"name" ?: ?"smart_(attribute|device)"',
        "Telegraf's SMART data as JSON",
        'Have Telegraf write it with data_format = "influx", which is read',
    ),
    _Format(
        rf"\b({'|'.join(INFLUX_HEADERS)})\b(?s:.*?)\bsmart_(attribute|device),",
        "Telegraf's SMART data as CSV, with a row for each value",
        "Export it as line protocol, which is read: `influxd inspect export-lp`, or "
        "`influx_inspect export` in InfluxDB 1",
    ),
    _Format(r"^Smart Log for NVME device", "the output of nvme-cli", _SMARTCTL),
    _Format(r'\A\s*\{\s*"critical_warning" ?:', "the JSON of nvme-cli", _SMARTCTL),
    _Format(
        r"^\W{0,20}(Hard Disk Sentinel|HDSentinel)\b", "Hard Disk Sentinel's report", _SMARTCTL
    ),
    _Format(r"^SMART Disk Health Good: ", "the output of skdump", _SMARTCTL),
)
_OPENING_LENGTH = 1 << 14


def other_monitor(file: str, text: str) -> UnreadDrive | None:
    """The drives in such a file are not being watched, which `check` must not pass over."""
    for known in _FORMATS:
        if re.search(known.sign, text[:_OPENING_LENGTH], re.MULTILINE):
            return UnreadDrive(Place(file), f"{file} is {known.name}. {known.advice}.")
    return None

"""SMART data in a form that is not read, named for what it is."""

import re
from typing import NamedTuple

from ranksum.errors import Place
from ranksum.fleet.diagnostics import UnreadDrive

INFLUX_HEADERS = ("_measurement", "raw_value")  # of its CSV, which looks like a plain table
_MESSAGES = "smartd's messages, which tell of some changes but hold no whole reading"
_LOGS = (
    "Name smartd's attribute logs instead, which `smartd -A PREFIX` writes and Debian keeps in "
    "/var/lib/smartmontools, or start a history with `ranksum collect DIR`"
)
_SMARTCTL = "Save the output of `smartctl -j -a DEVICE` for each drive instead"


class _Format(NamedTuple):
    word: str  # that every such file has, and that is quick to look for
    sign: str  # a pattern for the file's first lines
    name: str
    advice: str


_FORMATS = (
    _Format(
        "smartd",
        r"^[^,\n]{0,200}\bsmartd(\[\d+\])?: (Device: |smartd \d)"
        r'|"SYSLOG_IDENTIFIER" ?: ?"smartd"',
        _MESSAGES,
        _LOGS,
    ),
    _Format("Device: /", r"^Device: /dev/\S+( \[\w+\])*, ", _MESSAGES, _LOGS),
    _Format(
        "smart_",
        r'"name" ?: ?"smart_(attribute|device)"',
        "Telegraf's SMART data as JSON",
        'Have Telegraf write it with data_format = "influx", which is read',
    ),
    _Format(
        "smart_",
        rf"\b({'|'.join(INFLUX_HEADERS)})\b(?s:.*?)\bsmart_(attribute|device),",
        "Telegraf's SMART data as CSV, with a row for each value",
        "Export it as line protocol, which is read: `influxd inspect export-lp`, or "
        "`influx_inspect export` in InfluxDB 1",
    ),
    _Format("NVME", r"^Smart Log for NVME device", "the output of nvme-cli", _SMARTCTL),
    _Format(
        "critical_warning", r'\A\s*\{\s*"critical_warning" ?:', "the JSON of nvme-cli", _SMARTCTL
    ),
    _Format(
        "Sentinel",
        r"^\W{0,20}(Hard Disk Sentinel|HDSentinel)\b",
        "Hard Disk Sentinel's report",
        _SMARTCTL,
    ),
    _Format("Health Good", r"^SMART Disk Health Good: ", "the output of skdump", _SMARTCTL),
)
_OPENING_LENGTH = 1 << 14


def other_monitor(file: str, text: str) -> UnreadDrive | None:
    """The drives in such a file are not being watched, which `check` must not pass over."""
    start = text[:_OPENING_LENGTH]
    for known in _FORMATS:
        if known.word in start and re.search(known.sign, start, re.MULTILINE):
            return UnreadDrive(Place(file), f"{file} is {known.name}. {known.advice}.")
    return None

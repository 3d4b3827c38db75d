"""Recognise drive data in forms that are not read, so that it is reported and never skipped."""

import re
from collections.abc import Iterator
from pathlib import PurePath
from typing import NamedTuple

from ranksum.errors import Place
from ranksum.fleet.diagnostics import UnreadFile
from ranksum.reading.files.text import FileStart, is_binary, lenient_text
from ranksum.reading.files.unpack import Source
from ranksum.reading.options import ReadOptions

INFLUX_HEADERS = ("_measurement", "raw_value")  # in InfluxDB's CSV, which looks like a table
_MESSAGES = "smartd's messages, which tell of some changes but hold no whole reading"
_LOGS = (
    "Name smartd's attribute logs instead, which `smartd -A PREFIX` writes and Debian keeps in "
    "/var/lib/smartmontools, or start a history with `ranksum collect DIR`"
)
_SMARTCTL = "Save the output of `smartctl -j -a DEVICE` for each drive instead"

# Patterns for text in lower case. In a name, a dot stands for a space, a hyphen or an underscore.
_ATTRIBUTE_NAME = (
    r"realloc[a-z]*.?(?:sector|event|nand)|pending.?sector|offline.?uncorrect|reported.?uncorrect"
    r"|uncorrectable.?sector|power.?on.?hours|udma.?crc|raw.?read.?error|wear.?leveling"
    r"|media.?error(?:s|.count)|data.integrity.errors|critical_warning|available.spare"
    r"|grown.defect|predictive.failure.count|smart_\d{1,3}_raw(?:[,;\t]|\W?[:=] ?\d)"
)
_HEALTH_WORDS = (
    r"(?:smart|s\.m\.a\.r\.t)[\w .-]{0,40}(?:status|health|healthy|result|passed|alert)"
    r"|health_?ok|health.?status|predictfailure"
)
_VERDICT = r"(?:pass(?:ed)?|fail(?:ed|ing)?|ok|true|false|yes|no|verified|good|bad|healthy|[01])\b"
_DRIVE_DATA = re.compile(
    rf"(?:{_ATTRIBUTE_NAME})(?=(?s:.){{0,2000}}\d)|failing_now"
    rf"|(?:{_HEALTH_WORDS})(?:\{{[^}}\n]{{0,400}}\}})?\W{{1,40}}{_VERDICT}"
)
_PROSE_OR_CODE = re.compile(
    r"^\s*(#|//)|[$`]|[=!]=| [<>] \d|\b(the|if|when|we|you|which|should|e?grep|awk|sed|echo)\s"
)
_DOCUMENT_OR_SCRIPT = re.compile(
    r"(readme|changelog|news|license)\b.*|.*\.(sh|bash|py|pl|ps1|bat|cmd|awk|c|h|go|conf)"
)
# The start of a script or of C, or words that ranksum's own output has.
_NEVER_DATA = re.compile(
    r'\A(#!|/\*)|false-alarm rate|^ranksum_|"ranksum[ "]|"good_drives"|\d good and \d', re.MULTILINE
)


class _Format(NamedTuple):
    word: str  # a pattern that every such file has, and that is quick since it starts with text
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
        "smart_(attribute|device)",
        r'"name" ?: ?"smart_(attribute|device)"',
        "Telegraf's SMART data as JSON",
        'Have Telegraf write it with data_format = "influx", which is read',
    ),
    _Format(
        "smart_(attribute|device),",
        rf"\b({'|'.join(INFLUX_HEADERS)})\b(?s:.*?)\bsmart_(attribute|device),",
        "Telegraf's SMART data as CSV, with a row for each value",
        "Export it as line protocol, which is read: `influxd inspect export-lp`, or "
        "`influx_inspect export` in InfluxDB 1",
    ),
    _Format(
        r'smartctl((_\w+)?,|(?<=:"smartctl)|(?<=: "smartctl))',
        r'^(> )?smartctl(_\w+)?,\w+=|"name" ?: ?"smartctl(_\w+)?"|^\d+,smartctl(_\w+)?,'
        r"|\b_measurement\b(?s:.*?)\bsmartctl(_\w+)?,",
        "the output of Telegraf's smartctl input",
        "Use its smart input instead, with attributes = true",
    ),
    _Format("<<<smart", r"^<<<smart>>>", "the output of checkmk's agent", _SMARTCTL),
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
    _Format(
        "HDD Device",
        r"^HDD Device +\d+: (?s:.*?)^Health +:",
        "Hard Disk Sentinel's report",
        _SMARTCTL,
    ),
    _Format(
        "state:",
        r"^\s*pool: \S+\n\s*state: [A-Z]+",
        "the output of zpool status, which tells of a pool and not of its drives' health",
        f"Keep ZED for the pool. {_SMARTCTL}",
    ),
    _Format(
        "EXT_CSD",
        r"\[EXT_CSD_(DEVICE_LIFE_TIME_EST|PRE_EOL_INFO)",
        "the health of an eMMC card, from mmc-utils",
        "ranksum does not judge eMMC, so keep the file apart from the drives' reports",
    ),
    _Format("Health Good", r"^SMART Disk Health Good: ", "the output of skdump", _SMARTCTL),
)
_OPENING_LENGTH = 1 << 14


def is_unsupported(file: FileStart) -> bool:
    return any(_unsupported_formats(file))


def read_unsupported(source: Source, options: ReadOptions) -> Iterator[UnreadFile]:
    """Yield a problem that names the file's format.

    Its drives are not being watched, which `check` must not ignore.
    """
    known = next(_unsupported_formats(FileStart(source, options)))
    yield UnreadFile(Place(source.name), f"{source.name} is {known.name}. {known.advice}.")


def _unsupported_formats(file: FileStart) -> Iterator[_Format]:
    start = file.text[:_OPENING_LENGTH]
    for known in _FORMATS:
        if re.search(known.word, start) and re.search(known.sign, start, re.MULTILINE):
            yield known


def mentions_drive_data(text: str) -> bool:
    """Return whether a SMART attribute or a verdict has a value here, outside prose and code."""
    text = text.lower()
    for found in _DRIVE_DATA.finditer(text):
        before = text[max(0, found.start() - 100) : found.start()].rpartition("\n")[2]
        after = text[found.start() : found.end() + 100].partition("\n")[0]
        if not _PROSE_OR_CODE.search(before + after):
            return True
    return False


def holds_drive_data(source: Source) -> bool:
    """Return whether the first piece of a file that no reader understood has SMART data in it."""
    if is_binary(source) or _DOCUMENT_OR_SCRIPT.fullmatch(PurePath(source.name).name.lower()):
        return False
    text = lenient_text(source)
    return _NEVER_DATA.search(text) is None and mentions_drive_data(text)


def unsupported_data(place: Place) -> UnreadFile:
    """Return the problem for a file, or a part of one, that `mentions_drive_data`."""
    return UnreadFile(place, f"{place} holds SMART data in a form that is not read. {_SMARTCTL}.")

"""Telegraf's `smart` input, in InfluxDB's line protocol. Other measurements are passed over."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from ranksum.durations import HOUR
from ranksum.errors import Place, counted
from ranksum.fleet.diagnostics import Problem, Skip
from ranksum.reading.files.text import FileStart, check_line_lengths, text_pieces, utf8_text
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.drive_reports import (
    COUNT_MAX,
    DriveReport,
    ReportItem,
    ata_values,
    name_by_device,
)
from ranksum.reading.formats.unread import ReportedDevice
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.times import LATEST
from ranksum.smart.attributes import HOURS_MASK, IN_UTC, PASSED
from ranksum.smart.plain_names import plain_attribute

# `telegraf --test` starts each line with "> ".
_START = r"(?:> )?smart_(attribute|device),"
_SIGN = re.compile(rf"^{_START}\w+=", re.MULTILINE)
_LINE = re.compile(rf"{_START}((?:[^ \\]|\\.)++) (\S++)(?: ([0-9]{{9,19}}))?")
_PAIR = re.compile(r"(\w+)=((?:[^,\\]|\\.)*+)(?:,|$)")
_COUNT = re.compile(r"(-?[0-9]{1,30})(?:[iu]|\.0+)?")
_TRUTHS = {"true": 1, "t": 1, "false": 0, "f": 0}
_RUN_SECONDS = 5  # the points of one run of smartctl may be stamped this far apart


class _Drive(NamedTuple):
    serial: str
    model: str
    host: str
    device: str


@dataclass
class _Run:
    line: int
    values: dict[str, float] = field(default_factory=dict)
    asleep: bool = False


def is_line_protocol(file: FileStart) -> bool:
    return "smart_" in file.text and _SIGN.search(file.text) is not None


def read_line_protocol(source: Source, _options: ReadOptions) -> Iterator[ReportItem]:
    """An export is sorted by series, so a reading is whole only at the end of the file."""
    drives: dict[_Drive, dict[int, _Run]] = defaultdict(dict)
    damaged = []
    for number, line in _smart_lines(source):
        try:
            _add_point(line, number, drives)
        except ValueError:
            damaged.append(number)
    if damaged:
        place = Place(source.name).at_line(damaged[0])
        lines = counted(len(damaged), "line")
        yield Problem(place, f"{place}: this is no whole point of line protocol ({lines} in all).")
    for drive, runs in drives.items():
        for time, run in _whole_runs(runs).items():
            yield _report(source.name, drive, time or None, run)


def _smart_lines(source: Source) -> Iterator[tuple[int, str]]:
    for piece in text_pieces(source):
        data = utf8_text(piece, None)
        check_line_lengths(piece, data)
        for number, line in enumerate(data.decode().split("\n"), piece.first_line):
            if re.match(_START, line.lstrip()):
                yield number, line.strip()


def _add_point(line: str, number: int, drives: dict[_Drive, dict[int, _Run]]) -> None:
    """Raises ValueError if the line is damaged."""
    point = _LINE.fullmatch(line)
    # Seconds have 10 digits, and each finer unit three more. Any other length was cut short.
    if point is None or len(point[4] or "0") % 3 != 1:
        raise ValueError(line)
    time = int((point[4] or "0")[:10])
    tags = _pairs(point[2])
    fields = _pairs(point[3])
    if not fields or time >= LATEST:
        raise ValueError(line)
    values = _attribute(tags, fields) if point[1] == "attribute" else _device(fields)
    drive = _Drive(*(tags.get(tag, "") for tag in ("serial_no", "model", "host", "device")))
    run = drives[drive].setdefault(time, _Run(number))
    run.values = run.values | values if point[1] == "attribute" else values | run.values
    run.asleep |= tags.get("power", "").upper().startswith(("STANDBY", "SLEEP"))


def _pairs(text: str) -> dict[str, str]:
    return {key: re.sub(r"\\(.)", r"\1", value) for key, value in _PAIR.findall(text)}


def _count(fields: dict[str, str], key: str) -> int | None:
    if key not in fields:
        return None
    found = _COUNT.fullmatch(fields[key])
    if found is None:
        raise ValueError(fields[key])
    count = int(found[1])
    return count & 0xFF if count < 0 else min(count, COUNT_MAX)  # only a frost is negative


def _attribute(tags: dict[str, str], fields: dict[str, str]) -> dict[str, float]:
    raw = _count(fields, "raw_value")
    if "id" not in tags:
        name = plain_attribute(tags.get("name", ""))
        return {name: raw} if name and raw is not None else {}
    number = int(tags["id"])
    if not 0 < number < 256:
        raise ValueError(number)
    # Telegraf turns smartctl's 22523h+52m into seconds.
    if number in (9, 240) and raw is not None and HOURS_MASK < raw <= HOURS_MASK * HOUR:
        raw //= HOUR
    normalized, worst, threshold = (_count(fields, key) for key in ("value", "worst", "threshold"))
    prefailure = tags["flags"].startswith("P") if "flags" in tags else None
    return ata_values(number, raw, normalized, worst, threshold, prefailure)


def _device(fields: dict[str, str]) -> dict[str, float]:
    values: dict[str, float] = {}
    for key in fields:
        name = plain_attribute(key)
        if name and (count := _count(fields, key)) is not None:
            values[name] = count
    if "health_ok" in fields:
        if fields["health_ok"].lower() not in _TRUTHS:
            raise ValueError(fields["health_ok"])
        values[PASSED] = _TRUTHS[fields["health_ok"].lower()]
    return values


def _whole_runs(runs: dict[int, _Run]) -> dict[int, _Run]:
    whole: dict[int, _Run] = {}
    start = -LATEST
    for time, run in sorted(runs.items()):
        if time - start > _RUN_SECONDS:
            start = time
            whole[start] = run
        else:
            whole[start].values |= run.values
    return whole


def _report(file: str, drive: _Drive, time: int | None, run: _Run) -> DriveReport | Skip | Problem:
    # One file may hold many hosts, which share their devices' names.
    device = ":".join(filter(None, (drive.host, drive.device)))
    if not run.values:
        reported = ReportedDevice(
            Place(file).at_line(run.line), device, drive.serial, drive.model, time
        )
        if run.asleep:
            return reported.asleep()
        return reported.unread("gave Telegraf no reading. Run smartctl -a on it to see why")
    values = run.values
    if any(name.startswith("nvme_") for name in values):
        values = _as_nvme(values)
    if time:
        values[IN_UTC] = 1
    serial = drive.serial or name_by_device(file, device)
    return DriveReport(file, run.line, serial, drive.model, time, values, device=device)


def _as_nvme(values: dict[str, float]) -> dict[str, float]:
    """Telegraf gives some of an NVMe drive's values the numbers of ATA's attributes."""
    names = {
        "smart_9_raw": "nvme_power_on_hours",
        "smart_12_raw": "nvme_power_cycles",
        "smart_194_raw": "nvme_temperature",
    }
    return {names.get(name, name): value for name, value in values.items()}

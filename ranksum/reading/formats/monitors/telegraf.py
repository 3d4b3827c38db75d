"""Read Telegraf's `smart` input, in InfluxDB's line protocol. Other measurements are not read."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from ranksum.durations import HOUR
from ranksum.errors import Place, counted
from ranksum.fleet.diagnostics import Problem
from ranksum.reading.files.text import FileStart, check_line_lengths, text_pieces, utf8_text
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.drive_reports import (
    COUNT_MAX,
    BadValues,
    DriveReport,
    ReportItem,
    level_texts,
    name_by_device,
)
from ranksum.reading.formats.unread import ReportedDevice
from ranksum.reading.formats.unsupported import mentions_drive_data, unsupported_data
from ranksum.reading.options import ReadOptions
from ranksum.reading.tables.times import LATEST
from ranksum.smart.attributes import HOURS_MASK, IN_UTC, PASSED
from ranksum.smart.devices import exported_location
from ranksum.smart.flash import corrected_by_names
from ranksum.smart.plain_names import plain_attribute

# `telegraf --test` starts each line with "> ".
_START = r"(?:> )?smart_(attribute|device),"
_SIGN = re.compile(rf"^{_START}\w+=", re.MULTILINE)
_FIELDS = r'(?:[^\s"]|"(?:[^"\\]|\\.)*+")++'
_LINE = re.compile(rf"{_START}((?:[^ \\]|\\.)++) ({_FIELDS})(?: ([0-9]{{9,19}}))?")
_PAIR = re.compile(r"(\w+)=((?:[^,\\]|\\.)*+)(?:,|$)")
_NUMBER = re.compile(r"(-?[0-9]{1,30}(?:\.[0-9]{1,30})?(?:[eE][-+]?[0-9]{1,2})?)[iu]?")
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
    names: dict[int, str] = field(default_factory=dict)  # of its ATA attributes, by number
    asleep: bool = False


def is_line_protocol(file: FileStart) -> bool:
    words = ("smart_attribute,", "smart_device,")  # quicker than the pattern
    return any(word in file.text for word in words) and _SIGN.search(file.text) is not None


def read_line_protocol(source: Source, _options: ReadOptions) -> Iterator[ReportItem]:
    """Yield the file's problems, and then a report for each run of smartctl on each drive.

    An export is sorted by series, so no reading is whole until the end of the file.
    """
    drives: dict[_Drive, dict[int, _Run]] = defaultdict(dict)
    damaged = []
    bad_values = BadValues(source.name)
    unread_line = None  # the first with SMART data from another input, such as `smartctl`
    for number, line in _lines(source):
        if "\0" in line:  # a crash left NUL bytes, and the next point was written after them
            damaged.append(number)
        point = line.rpartition("\0")[2]
        if re.match(_START, point):
            try:
                _add_point(point, number, drives, bad_values)
            except ValueError:
                damaged.append(number)
        elif unread_line is None and _is_other_smart_data(point):
            unread_line = number
    if unread_line is not None:
        yield unsupported_data(Place(source.name).at_line(unread_line))
    yield from bad_values.problems()
    if damaged:
        place = Place(source.name).at_line(damaged[0])
        lines = counted(len(damaged), "line")
        yield Problem(place, f"{place}: this is no whole point of line protocol ({lines} in all).")
    for drive, runs in drives.items():
        for time, run in _merged_runs(runs).items():
            yield _report(source.name, drive, time or None, run)


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    for piece in text_pieces(source):
        data = utf8_text(piece, None, keep_nuls=True)
        check_line_lengths(piece, data)
        yield from enumerate(map(str.strip, data.decode().split("\n")), piece.first_line)


def _is_other_smart_data(point: str) -> bool:
    """Return whether the point holds SMART data from another of Telegraf's inputs.

    The measurement's name is tested first, since most lines are not about drives.
    """
    if re.match(r"(> )?smartctl\w*[, ]", point):
        return True
    return re.match(r"(> )?\w*(smart|nvme)", point) is not None and mentions_drive_data(point)


def _add_point(
    line: str, number: int, drives: dict[_Drive, dict[int, _Run]], bad_values: BadValues
) -> None:
    """Add a line's values to its drive's run, or raise ValueError if the line is damaged."""
    point = _LINE.fullmatch(line)
    # Seconds have 10 digits, and each finer unit three more. Any other length was cut short.
    if point is None or len(point[4] or "0") % 3 != 1:
        raise ValueError(line)
    time = int((point[4] or "0")[:10])
    tags = _pairs(point[2])
    fields = _pairs(point[3])
    if not fields or time >= LATEST:
        raise ValueError(line)
    if point[1] == "attribute":
        values = _attribute(tags, fields, number, bad_values)
    else:
        values = _device(fields, number, bad_values)
    drive = _Drive(*(tags.get(tag, "") for tag in ("serial_no", "model", "host", "device")))
    run = drives[drive].setdefault(time, _Run(number))
    run.values = run.values | values if point[1] == "attribute" else values | run.values
    if point[1] == "attribute" and "id" in tags:
        run.names[int(tags["id"])] = tags.get("name", "")
    # SLEEP is left out, since smartctl says that when the drive fails to give its power mode.
    run.asleep |= tags.get("power", "").upper().startswith(("STANDBY", "IDLE"))


def _pairs(text: str) -> dict[str, str]:
    return {key: re.sub(r"\\(.)", r"\1", value) for key, value in _PAIR.findall(text)}


def _count(text: str) -> int | None:
    """Parse a count, or return None if the text is not a number.

    A fraction is cut off, as smartctl's own JSON does for a temperature in tenths of a degree.
    """
    found = _NUMBER.fullmatch(text)
    if found is None:
        return None
    count = int(Decimal(found[1]))
    return count & 0xFF if count < 0 else min(count, COUNT_MAX)  # a temperature below zero


def _attribute(
    tags: dict[str, str], fields: dict[str, str], line: int, bad_values: BadValues
) -> dict[str, float]:
    raw_text = fields.get("raw_value", "-")
    if "id" not in tags:
        name = plain_attribute(tags.get("name", ""))
        return bad_values.parse(line, {name: raw_text}, _count) if name else {}
    number = int(tags["id"])
    if not 0 < number < 256:
        raise ValueError(number)
    name = f"smart_{number}_raw"
    levels = level_texts(number, [fields.get(key, "-") for key in ("value", "worst", "threshold")])
    values = bad_values.parse(line, {name: raw_text} | levels, _count)
    # Telegraf turns smartctl's 22523h+52m into seconds.
    if number in (9, 240) and HOURS_MASK < values.get(name, 0) <= HOURS_MASK * HOUR:
        values[name] //= HOUR
    if "flags" in tags:
        values[f"smart_{number}_prefailure"] = int(tags["flags"].startswith("P"))
    return values


def _device(fields: dict[str, str], line: int, bad_values: BadValues) -> dict[str, float]:
    texts = {name: text for key, text in fields.items() if (name := plain_attribute(key))}
    verdict = {PASSED: fields.get("health_ok", "-").lower()}
    return bad_values.parse(line, texts, _count) | bad_values.parse(line, verdict, _TRUTHS.get)


def _merged_runs(runs: dict[int, _Run]) -> dict[int, _Run]:
    """Merge the points that came from one run of smartctl but were stamped a few seconds apart."""
    whole: dict[int, _Run] = {}
    start = -LATEST
    for time, run in sorted(runs.items()):
        if time - start > _RUN_SECONDS:
            start = time
            whole[start] = run
        else:
            whole[start].values |= run.values
            whole[start].names |= run.names
            whole[start].asleep |= run.asleep
    return whole


def _report(file: str, drive: _Drive, time: int | None, run: _Run) -> ReportItem:
    # One file may hold many hosts, which share their devices' names.
    location = exported_location(drive.host, drive.device)
    if not run.values:
        reported = ReportedDevice(
            Place(file).at_line(run.line), location, drive.serial, drive.model, time
        )
        if run.asleep:
            return reported.asleep()
        return reported.unread("gave Telegraf no reading. Run smartctl -a on it to see why")
    values = corrected_by_names(run.values, run.names)
    if any(name.startswith("nvme_") for name in values):
        values = _as_nvme(values)
    if time:
        values[IN_UTC] = 1
    serial = drive.serial or name_by_device(file, location.name)
    return DriveReport(file, run.line, serial, drive.model, time, values, location=location)


def _as_nvme(values: dict[str, float]) -> dict[str, float]:
    """Rename the values of an NVMe drive to which Telegraf gave the numbers of ATA attributes."""
    names = {
        "smart_9_raw": "nvme_power_on_hours",
        "smart_12_raw": "nvme_power_cycles",
        "smart_194_raw": "nvme_temperature",
    }
    return {names.get(name, name): value for name, value in values.items()}

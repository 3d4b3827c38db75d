"""Read CrystalDiskInfo's text, from Edit > Copy or /CopyExit. Its labels are always English."""

import re
from collections.abc import Iterator

from ranksum.errors import Place, quoted
from ranksum.fleet.diagnostics import Problem
from ranksum.reading.files.text import FileStart, report_text
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.drive_reports import (
    COUNT_MAX,
    BadValues,
    ReportItem,
    fill_missing_serials,
    level_texts,
    utc_seconds,
)
from ranksum.reading.formats.unread import ReportedDevice
from ranksum.reading.options import ReadOptions
from ranksum.smart.attributes import CAUTION, PASSED, ROTATION_RATE
from ranksum.smart.devices import NOWHERE
from ranksum.smart.flash import corrected_by_names
from ranksum.smart.logs import NVME_NAMES

_SIGN = re.compile(
    r"^(CrystalDiskInfo \d.*hiyohiyo|ID (Cur Wor Thr )?Raw ?Values ?\()", re.MULTILINE
)
_ATA_ROW = re.compile(r"([0-9A-F]{2}) (\S{3}) (\S{3}) (\S{3}) (\S+) (.*)")
_NVME_ROW = re.compile(r"([0-9A-F]{2}) (\S+) .*")
_NVME_NAMES = dict(enumerate(NVME_NAMES.values(), 1))
_KELVIN = 273
_VERDICTS = {"Good": 1, "Caution": 1, "Bad": 0}


def is_report(file: FileStart) -> bool:
    words = ("hiyohiyo", "Values(", "Values (")  # quicker than the pattern
    return any(word in file.text for word in words) and _SIGN.search(file.text) is not None


def read_report(source: Source, _options: ReadOptions) -> Iterator[ReportItem]:
    return fill_missing_serials(_drives(source))


def _drives(source: Source) -> Iterator[ReportItem]:
    lines = [" ".join(line.split()) for line in report_text(source).split("\n")]
    starts = [number for number, line in enumerate(lines) if line.startswith("Model :")]
    if not starts:
        message = f"{source.name} is CrystalDiskInfo's, but names no drive. Copy the whole report."
        yield Problem(Place(source.name), message)
        return
    time = _last_date(lines[: starts[0]])
    bad_values = BadValues(source.name)
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=True):
        yield from _drive(source.name, start + 1, lines[start:end], time, bad_values)
        # Another report may follow in the same file.
        time = _last_date(lines[start:end]) or time
    yield from bad_values.problems()


def _last_date(lines: list[str]) -> int | None:
    dates = [line for line in lines if line.startswith("Date :")]
    return utc_seconds(dates[-1], "Date : %Y/%m/%d %H:%M:%S") if dates else None


def _drive(
    file: str, first_line: int, lines: list[str], time: int | None, bad_values: BadValues
) -> Iterator[ReportItem]:
    facts: dict[str, str] = {}
    values: dict[str, float] = {}
    header = ""
    for number, line in enumerate(lines, first_line):
        if not line or line.startswith("--"):
            header = ""
        elif line.startswith("ID "):
            header = line
        elif not header:
            label, _, value = line.partition(" :")
            facts.setdefault(label, value.strip())
        elif (row := _row(line, number, header, bad_values)) is not None:
            values = row | values
        else:
            place = Place(file).at_line(number)
            yield Problem(place, f"{place}: {quoted(line)} is no whole row of the attribute table.")
    serial = facts.get("Serial Number", "")
    health = facts.get("Health Status", "").partition(" ")[0]
    verdict = _VERDICTS.get(health)
    place = Place(file).at_line(first_line)
    reported = ReportedDevice(place, NOWHERE, serial, facts["Model"], time)
    if not values and verdict != 0:
        yield reported.unread("has no attributes in CrystalDiskInfo's report. Try smartctl -j -a")
        return
    if verdict is not None:
        values[PASSED] = verdict
    if health == "Caution":
        values[CAUTION] = 1
    if rotation := re.search(r"([0-9]{4,5}) RPM|SSD", facts.get("Rotation Rate", "")):
        values[ROTATION_RATE] = int(rotation[1] or 0)
    yield reported.reading(first_line, values)


def _row(text: str, line: int, header: str, bad_values: BadValues) -> dict[str, float] | None:
    """Return the values in one row of a table, or None if it is not a whole row."""
    is_nvme = header.startswith("ID RawValues")
    row = (_NVME_ROW if is_nvme else _ATA_ROW).fullmatch(text)
    if row is None:
        return None
    number = int(row[1], 16)
    if not is_nvme:
        values = bad_values.parse(line, {f"smart_{number}_raw": row[5]}, _raw)
        values |= bad_values.parse(line, level_texts(number, row.groups()[1:4]), _level)
        return corrected_by_names(values, {number: row[6]})
    if number not in _NVME_NAMES:
        return {}
    values = bad_values.parse(line, {f"nvme_{_NVME_NAMES[number]}": row[2]}, _raw)
    if "nvme_temperature" in values:
        values["nvme_temperature"] -= _KELVIN
    return values


def _raw(text: str) -> int | None:
    return min(int(text, 16), COUNT_MAX) if re.fullmatch(r"[0-9A-F]{12,16}", text) else None


def _level(text: str) -> int | None:
    return int(text.replace("_", "0")) if re.fullmatch(r"[_0-9]{2}[0-9]", text) else None

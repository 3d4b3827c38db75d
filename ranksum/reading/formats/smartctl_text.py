"""smartctl's text, in the layouts of -a and of -x, for ATA, SCSI and NVMe drives."""

import re
from collections.abc import Iterator
from datetime import UTC, datetime

from ranksum.errors import InputError, quoted
from ranksum.reading.files.text import check_line_lengths, wide_encoding
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.reports import COUNT_MAX, LATEST, Report, ata_values, why_no_reading
from ranksum.reading.formats.smartctl_json import SCSI_COUNTERS

TEXT_BYTES_MAX = 64 << 20
_BANNER = r"smartctl (?:pre-)?(?:\d+\.\d+|version \d)"
_FULL = re.compile(r"(\d{1,3}) \S+ 0x([0-9a-f]{4}) (\S+) (\S+) (\S+) \S+ \S+ \S+ (.+)")
_BRIEF = re.compile(r"(\d{1,3}) \S+ ([P-])[-A-Z]{5}\+? (\S+) (\S+) (\S+) \S+ (.+)")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_NVME = {
    "critical warning": "critical_warning",
    "temperature": "temperature",
    "available spare": "available_spare",
    "available spare threshold": "available_spare_threshold",
    "percentage used": "percentage_used",
    "data units read": "data_units_read",
    "data units written": "data_units_written",
    "host read commands": "host_reads",
    "host write commands": "host_writes",
    "controller busy time": "controller_busy_time",
    "power cycles": "power_cycles",
    "power on hours": "power_on_hours",
    "unsafe shutdowns": "unsafe_shutdowns",
    "media and data integrity errors": "media_errors",
    "error information log entries": "num_err_log_entries",
    "warning comp. temperature time": "warning_temp_time",
    "critical comp. temperature time": "critical_comp_time",
}
_SCSI = {
    "elements in grown defect list": "grown_defects",
    "non-medium error count": "non_medium_errors",
    "current drive temperature": "temperature",
}
# smartctl shows these as errors/operations with 32 bits after the stroke, and others with 24.
_WIDE_PAIRS = (1, 7, 13, 195, 201, 204)


def is_report(text: str) -> bool:
    return (
        re.search(rf"^ *({_BANNER}|=== START OF \w+|ID# ATTRIBUTE_NAME)", text, re.MULTILINE)
        is not None
    )


def read_text(source: Source) -> Iterator[Report | InputError]:
    """A file may hold many reports. What matters in them is ASCII, whatever the code page."""
    data = source.whole(TEXT_BYTES_MAX).data
    text = re.sub(r"\r+\n|\r", "\n", data.decode(wide_encoding(source) or "utf-8-sig", "replace"))
    check_line_lengths(source, text.encode())
    opener = (
        _BANNER if re.search(rf"^ *{_BANNER}", text, re.MULTILINE) else "=== START OF INFORMATION"
    )
    starts = [found.start() for found in re.finditer(rf"^ *{opener}", text, re.MULTILINE)] or [0]
    line = 1 + text.count("\n", 0, starts[0])
    for start, end in zip(starts, [*starts[1:], len(text)], strict=True):
        lines = [" ".join(words.split()) for words in text[start:end].split("\n")]
        yield from _report(source.name, line, lines)
        line += len(lines) - 1


def _report(file: str, first_line: int, lines: list[str]) -> Iterator[Report | InputError]:
    """A damaged row costs only itself, since the verdict above it may be FAILED."""
    facts: dict[str, str] = {}
    values: dict[str, float] = {}
    in_table = False
    for number, line in enumerate(lines, first_line):
        place = f"{file}, line {number:,}"
        in_table = in_table and line[:1].isdigit()
        if in_table or re.match(r"(read|write|verify): \d", line):
            try:
                values = (_attribute if in_table else _error_counters)(line, place) | values
            except InputError as error:
                yield error
        elif line.startswith("ID# ATTRIBUTE_NAME"):
            in_table = True
        elif ":" in line:
            label, _, value = line.partition(":")
            facts.setdefault(label.strip().lower(), value.strip())
    if "critical warning" in facts:
        values |= _counts(facts, _NVME, "nvme")
    if {"vendor", "elements in grown defect list"} & {*facts}:
        values |= _counts(facts, _SCSI, "scsi")
    verdict = facts.get("smart overall-health self-assessment test result") or facts.get(
        "smart health status"
    )
    place = f"{file}, line {first_line:,}" if first_line > 1 else file
    if verdict and any(word.startswith(verdict) for word in ("PASSE", "O", "UNKNOW")):
        yield InputError(f"{place}: the report is cut short in its verdict, {quoted(verdict)}.")
        return
    if not values.keys() - {"scsi_temperature"} and not verdict:
        yield why_no_reading(place, "\n".join(lines), "the report has no attributes or health log")
        return
    if verdict and not verdict.startswith("UNKNOWN"):
        values["passed"] = int(verdict.startswith(("PASSED", "OK")))
    if rotation := re.match(r"\d{1,5}|Solid", facts.get("rotation rate", ""), re.ASCII):
        values["rotation_rate"] = 0 if rotation[0] == "Solid" else int(rotation[0])
    model = facts.get("device model") or facts.get("model number")
    model = model or f"{facts.get('vendor', '')} {facts.get('product', '')}"
    yield Report(file, first_line, facts.get("serial number", ""), model, _time(facts), values)


def _attribute(line: str, place: str) -> dict[str, float]:
    row = _FULL.fullmatch(line) or _BRIEF.fullmatch(line)
    levels = row.groups()[2:5] if row else ()
    if not row or not all(re.fullmatch(r"\d{1,3}|---", level, re.ASCII) for level in levels):
        raise InputError(f"{place}: {quoted(line)} is not a whole row of the attribute table.")
    if (raw := packed_raw(int(row[1]), row[6])) is None:
        raise InputError(
            f"{place}: the raw value {quoted(row[6])} is in no form that smartctl writes."
        )
    normalized, worst, threshold = (None if level == "---" else int(level) for level in levels)
    prefailure = row[2] == "P" if len(row[2]) == 1 else bool(int(row[2], 16) & 1)
    return ata_values(int(row[1]), raw, normalized, worst, threshold, prefailure)


def packed_raw(number: int, text: str) -> int | None:
    """The raw value behind smartctl's formatting, without what it puts in brackets."""
    text = text.partition(" (")[0]
    if re.fullmatch(r"0x[0-9a-f]{1,16}", text):
        return min(int(text, 16), COUNT_MAX)
    if hours := re.fullmatch(r"(\d{1,10})h\+[\d.ms+]+", text, re.ASCII):
        return int(hours[1])
    if re.fullmatch(r"-\d{1,3}", text, re.ASCII):  # a frost
        return int(text) & 0xFF
    if not re.fullmatch(r"\d{1,20}([ /]\d{1,10}){0,5}", text, re.ASCII):
        return None
    parts = [int(part) for part in re.split("[ /]", text)]
    bits = 48 // len(parts)
    if "/" in text and (number in _WIDE_PAIRS or parts[-1] >= 2**24):
        bits = 32
    return min(sum(part << bits * place for place, part in enumerate(reversed(parts))), COUNT_MAX)


def _error_counters(line: str, place: str) -> dict[str, float]:
    if not re.fullmatch(r"\w+:( \d{1,18}){5} \d{1,18}[.,]\d{1,6} \d{1,18}", line, re.ASCII):
        raise InputError(f"{place}: {quoted(line)} is not a whole row of the error counter log.")
    operation, *cells = line.replace(":", "").replace(",", ".").split()
    return {
        f"scsi_{operation}_{name}": float(cell) if "." in cell else int(cell)
        for name, cell in zip(SCSI_COUNTERS.values(), cells, strict=True)
    }


def _counts(facts: dict[str, str], names: dict[str, str], prefix: str) -> dict[str, float]:
    """Thousands are separated as the user's locale has it."""
    values: dict[str, float] = {}
    for label, name in names.items():
        if found := re.match(
            r"0x[0-9a-f]{1,8}|-?[0-9]{1,40}(?:[^\w\[%][0-9]{3}){0,13}", facts.get(label, "")
        ):
            hexadecimal = found[0].startswith("0x")
            value = int(found[0], 16) if hexadecimal else int(re.sub(r"(?!^-)\D", "", found[0]))
            values[f"{prefix}_{name}"] = max(-COUNT_MAX, min(value, COUNT_MAX))
    return values


def _time(facts: dict[str, str]) -> int | None:
    """As local time, like smartd's logs. A zone's letters do not settle its offset."""
    stamp = re.match(
        r"\w{3} (\w{3}) (\d\d?) (\d\d):(\d\d):(\d\d) (\d{4})", facts.get("local time is", "")
    )
    if stamp is None:
        return None
    try:
        day, hour, minute, second, year = map(int, stamp.groups()[1:])
        time = datetime(
            year, _MONTHS.index(stamp[1]) + 1, day, hour, minute, second, tzinfo=UTC
        ).timestamp()
    except ValueError:
        return None
    return int(time) if 0 < time < LATEST else None

"""Read smartctl's text, in the layouts of -a and of -x, for ATA, SCSI and NVMe drives."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from ranksum.errors import Place, quoted
from ranksum.fleet.attempts import Attempt
from ranksum.fleet.diagnostics import Problem
from ranksum.reading.files.text import FileStart, report_text
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.drive_reports import (
    BAD_CHECKSUM_MESSAGE,
    COUNT_MAX,
    ENDURANCE_STATISTIC,
    TEMPERATURE_LIMIT_STATISTIC,
    TENTHS_OF_A_DEGREE,
    BadValues,
    DriveReport,
    ReportItem,
    fill_missing_serials,
    is_no_value,
    name_by_device,
    report_place,
    serial_of_actuator,
    utc_seconds,
)
from ranksum.reading.formats.smartctl.drive_logs import text_logs
from ranksum.reading.formats.unread import (
    ReportedDevice,
    first_error_line,
    not_the_drive,
    why_no_reading,
)
from ranksum.reading.options import ReadOptions
from ranksum.smart.ata_pages import PREFAILURE
from ranksum.smart.attributes import (
    BAD_CHECKSUM,
    CAPACITY,
    CRITICAL_WARNING,
    IN_UTC,
    LIFE_USED,
    NVME_TEMPERATURE_BIT,
    PASSED,
    ROTATION_RATE,
    SCSI_ASC,
    SCSI_ASCQ,
    SELF_TEST_FAILURES,
    SMART_OFF,
    ata_names,
)
from ranksum.smart.devices import Location, device_location
from ranksum.smart.flash import corrected_by_names
from ranksum.smart.logs import NVME_NAMES, SCSI_COUNTERS, SCSI_NAMES, temperature_limit

BANNER = r"smartctl (?:pre-)?(?:\d+\.\d+|version \d)"
_PATH = r"/dev/[\w/.-]{0,200}\w"
# A report has each of these at most once. Scripts that keep only some add a heading of their own.
_OPENINGS: dict[str, str] = {
    "heading": (
        r"(?=.*/dev/)"  # rules out most lines quickly
        rf"(?:[^\w/]*(?:\w+:? ){{0,4}}{_PATH}\W*$|(?:\S*[#$>] ?)?(?:sudo )?smartctl .*{_PATH})"
    ),
    "banner": BANNER,
    "information": "=== START OF INFORMATION",
    "model": "(?:Device Model|Model Number|Product):",
    "serial": "Serial [Nn]umber:",
    "verdict": "SMART (?:overall-health|Health Status)",
    "table": "ID# ATTRIBUTE_NAME|Critical Warning:",
}
_OPENING = re.compile("|".join(f"(?P<{part}>{opens})" for part, opens in _OPENINGS.items()))
_NAMED_IN_MESSAGE = re.compile(rf"\n(?:Smartctl open device: )?({_PATH})[: ]")


_BYTE = r"[0-9]{1,3}|0x[0-9a-f]{2}"  # hexadecimal with -f hex
_FULL = re.compile(rf"({_BYTE}) \S+ 0x([0-9a-f]{{4}}) (\S+) (\S+) (\S+) \S+ \S+ \S+ (.+)")
_BRIEF = re.compile(rf"({_BYTE}) \S+ ([P-])[-A-Z]{{5}}\+? (\S+) (\S+) (\S+) \S+ (.+)")
_LOOKS_LIKE_A_ROW = re.compile(r"\d|.* (Pre-fail|Old_age|[P-][O-][S-][R-][C-][K-]) ")
# A row of ATA's Device Statistics, with flags from smartctl 6.5 on, or SCSI's own line.
_LIFE_USED = re.compile(
    rf"\w+ 0x008 1 ([0-9]{{1,3}})~? (?:\S+ )?{ENDURANCE_STATISTIC}"
    r"|(?:SS Media used|Percentage used) endurance indicator: ([0-9]{1,3})%"
)
_TEMPERATURE_LIMIT_ROW = re.compile(
    rf"\w+ 0x058 1 ([0-9]+)~? (?:\S+ )?{TEMPERATURE_LIMIT_STATISTIC}"
)
# The labels of the lines that state a limit.
_TEMPERATURE_LIMITS = (
    TEMPERATURE_LIMIT_STATISTIC.lower(),
    "min/max recommended temperature",
    "drive trip temperature",
    "warning comp. temp. threshold",
)
_CAPACITIES = ("user capacity", "namespace 1 size/capacity", "total nvm capacity")
_LAST_DEGREES = re.compile(r"(?:.*[ /])?([0-9]{1,3})(?: C| Celsius)?")
_ERROR_COUNTER_ROW = re.compile(r"(read|write|verify): ((?:\S+ )?\d.*)")
# The locale chooses the thousands separator, and a console may garble it into several characters.
_COUNT = re.compile(
    r"[~>]?(-?[0-9]{1,40}(?:[^0-9A-Za-z\[%]{1,12}[0-9]{3}){0,13})"
    r"(?:%| C| Celsius| \[.*| Pending Defect.*)?"
)
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_SCSI_LABELS = ("vendor", "device type", "smart health status", "elements in grown defect list")
# smartctl shows these as errors/operations with 32 bits after the slash, and others with 24.
_WIDE_PAIRS = (1, 7, 13, 195, 201, 204)
_LAST_ERROR_COUNTER = 199
_FOLLOWS_TABLE = re.compile(r"\|+_|(Read )?SMART |General Purpose|Warning|No Errors Logged")
_NVME_LOG = "\nSMART/Health Information (NVMe Log"
_KNOWN_LINES_MAX = 1 << 16
_KNOWN_LINE_LENGTH_MAX = 200


@dataclass(slots=True)
class _AttributeRow:
    number: int
    name: str
    values: dict[str, float]  # by attribute
    bad_texts: dict[str, str]  # by attribute


@dataclass(slots=True)
class _Line:
    """One line, parsed without regard to the lines around it.

    Reports share these objects, so none may be changed.
    """

    text: str  # with only single spaces between its words
    attribute: _AttributeRow | None = None
    opens: str | None = None  # one of _OPENINGS
    heads_table: bool = False
    error_counters: re.Match[str] | None = None
    life_used: int | None = None
    label: str | None = None  # before its colon, in lower case
    fact: str = ""  # after its colon


@dataclass
class Section:
    """The lines of one report."""

    first_line: int
    lines: list[_Line] = field(default_factory=list)
    parts: set[str] = field(default_factory=set)  # those of _OPENINGS that it has

    @cached_property
    def text(self) -> str:
        """Return the report's text, with a line end before each line.

        That is the quickest way for a pattern to find the start of a line.
        """
        return "\n" + "\n".join([line.text for line in self.lines])

    @cached_property
    def location(self) -> Location:
        """Return the device that the report's heading, or one of smartctl's messages, names."""
        if "heading" in self.parts:
            heading = self.lines[0].text
            return device_location(re.findall(_PATH, heading)[0], heading)
        named = "/dev/" in self.text and _NAMED_IN_MESSAGE.search(self.text)
        return device_location(named[1] if named else "")

    def ends_before(self, part: str) -> bool:
        """Return whether a line that opens this `part` belongs to the next report."""
        if part in ("heading", "banner"):
            return self.parts != {"heading"} or part == "heading"
        if part in ("model", "serial") and self.parts & {"banner", "information"}:
            return False  # some logs name the drive again
        if part in ("information", "model", "serial") and self.parts & {"verdict", "table"}:
            return True
        return part in self.parts


def sections(text: str) -> Iterator[Section]:
    """Split the text into its reports, leaving out whatever comes before the first."""
    lines = list(map(_KNOWN_LINES.__getitem__, text.split("\n")))
    section = Section(first_line=1)
    for position, line in enumerate(lines):
        if line.opens is None:
            continue
        if section.ends_before(line.opens):
            section.lines = lines[section.first_line - 1 : position]
            if section.parts and not _is_only_a_title(section, line.text):
                yield section
            section = Section(position + 1)
        section.parts.add(line.opens)
    section.lines = lines[section.first_line - 1 :]
    yield section


def _line(spaced: str) -> _Line:
    text = " ".join(spaced.split())
    if row := _FULL.fullmatch(text) or _BRIEF.fullmatch(text):
        return _Line(text, _attribute_row(row))
    opening = _OPENING.match(text)
    used = _LIFE_USED.fullmatch(text)
    if limit := _TEMPERATURE_LIMIT_ROW.fullmatch(text):
        return _Line(text, label=TEMPERATURE_LIMIT_STATISTIC.lower(), fact=limit[1])
    label, colon, fact = text.partition(":")
    return _Line(
        text=text,
        opens=opening.lastgroup if opening else None,
        heads_table=text.startswith("ID# ATTR"),
        error_counters=_ERROR_COUNTER_ROW.fullmatch(text),
        life_used=int(used[1] or used[2]) if used else None,
        label=label.strip().lower() if colon else None,
        fact=fact.strip(),
    )


class _KnownLines(dict[str, _Line]):
    """A cache of parsed lines, which is quicker than `lru_cache`.

    Nine in ten lines of a report are in other reports too.
    """

    def __missing__(self, spaced: str) -> _Line:
        line = _line(spaced)
        if len(self) >= _KNOWN_LINES_MAX:
            self.clear()
        if len(spaced) <= _KNOWN_LINE_LENGTH_MAX:
            self[spaced] = line
        return line


_KNOWN_LINES = _KnownLines()


def _is_only_a_title(section: Section, next_line: str) -> bool:
    """Return whether the section is only a heading for the device that the next line names.

    A script may name a device, and then echo the command that names it again.
    """
    return section.parts == {"heading"} and section.location.name in re.findall(_PATH, next_line)


@dataclass
class _Contents:
    """The facts, values and problems found in the lines of one report."""

    facts: dict[str, str] = field(default_factory=dict)  # the text after each label and colon
    fact_lines: dict[str, int] = field(default_factory=dict)  # the line of each label
    values: dict[str, float] = field(default_factory=dict)  # by attribute
    logs: dict[str, float] = field(default_factory=dict)  # the values of the logs
    damaged_rows: list[Problem] = field(default_factory=list)

    @property
    def is_scsi(self) -> bool:
        return not self.facts.keys().isdisjoint(_SCSI_LABELS)

    def add_damaged_row(self, file: str, line: int, text: str, table: str) -> None:
        place = Place(file).at_line(line)
        message = f"{place}: {quoted(text)} is not a whole row of the {table}."
        self.damaged_rows.append(Problem(place, message))


def is_report(file: FileStart) -> bool:
    opening = rf"^ *({BANNER}|=== START OF \w+|ID# +ATTRIBUTE_NAME)"
    return re.search(opening, file.text, re.MULTILINE) is not None


def read_text(source: Source, _options: ReadOptions) -> Iterator[ReportItem]:
    return fill_missing_serials(_reports(source))


def _reports(source: Source) -> Iterator[ReportItem]:
    found = list(sections(report_text(source)))
    devices = Counter(section.location.name for section in found)
    bad_values = BadValues(source.name)
    for section in found:
        contents = _contents(source.name, section, bad_values)
        # A damaged row costs only itself, since the verdict above it may be FAILED.
        yield from contents.damaged_rows
        item = _report(source.name, section, contents)
        if isinstance(item, DriveReport) and _is_known_by_device(item, devices):
            item = replace(item, serial=name_by_device(item.file, item.location.name))
        yield item
        # A report that is cut short still counts as a reading, since its rows may show a fault.
        is_last = section is found[-1]
        if isinstance(item, DriveReport) and _ends_inside_table(section, is_last=is_last):
            yield _cut_short(item)
    yield from bad_values.problems()


def _is_known_by_device(report: DriveReport, devices: Counter[str]) -> bool:
    """Return whether the report has no serial, but its device is unique in the file.

    A device that comes twice in a file may belong to two machines.
    """
    device = report.location.name
    return not report.serial and bool(device) and devices[device] == 1


def _ends_inside_table(section: Section, *, is_last: bool) -> bool:
    """Return whether smartctl's output stops among the attributes, where more was to come.

    smartctl ends the table with an empty line, which scripts often strip. So a report that was to
    end with the table is whole if it has come as far as the last of the error counters.
    """
    if _NVME_LOG in section.text:
        return "\nMedia and Data Integrity Errors" not in section.text
    lines = section.lines
    if is_last and not lines[-1].text:
        lines = lines[:-1]  # what follows the last line end is no line
    rows = [place for place, line in enumerate(lines) if line.attribute or line.heads_table]
    if not rows or "table" not in section.parts:
        return False
    after = [line.text for line in lines[rows[-1] + 1 :]]
    if any(map(_FOLLOWS_TABLE.match, after)):
        return False
    last_row = lines[rows[-1]].attribute
    is_early = last_row is None or last_row.number < _LAST_ERROR_COUNTER
    had_more = "\nGeneral SMART Values" in section.text
    has_ended = after[:1] == [""]
    return (is_early and had_more) if has_ended else (is_early or had_more)


def _cut_short(report: DriveReport) -> Attempt:
    place = report_place(report.file, report.line)
    reported = ReportedDevice(place, report.location, report.serial, report.model, report.time)
    attempt = reported.unread("has a report that ends inside its attribute table. Save it again")
    return replace(attempt, serial=report.attempt.serial)


def _contents(file: str, section: Section, bad_values: BadValues) -> _Contents:
    contents = _Contents()
    names: dict[int, str] = {}
    rows: list[dict[str, float]] = []
    table = _attribute_table(section.lines)
    first_row = section.first_line + table.start
    after_rows = section.first_line + table.stop
    for number, line in enumerate(section.lines, section.first_line):
        if first_row <= number < after_rows and line.text:
            if row := line.attribute:
                rows.append(row.values)
                names.setdefault(row.number, row.name)
                for attribute, text in row.bad_texts.items():
                    bad_values.add(number, attribute, text)
            else:
                contents.add_damaged_row(file, number, line.text, "attribute table")
        elif found := line.error_counters:
            cells = found[2].split()
            counters = [f"scsi_{found[1]}_{name}" for name in SCSI_COUNTERS.values()]
            if len(cells) == len(counters):
                texts = dict(zip(counters, cells, strict=True))
                rows.append(bad_values.parse(number, texts, _error_counter))
            else:
                contents.add_damaged_row(file, number, line.text, "error counter log")
        elif line.life_used is not None:
            contents.values[LIFE_USED] = line.life_used
        elif line.label is not None and line.label not in contents.facts:
            contents.facts[line.label] = line.fact
            contents.fact_lines[line.label] = number
    values: dict[str, float] = {}
    for row_values in reversed(rows):  # of two rows with one id, the first stands
        values |= row_values
    contents.values = corrected_by_names(values | contents.values, names)
    logs = text_logs(section.text)
    contents.logs = logs.values
    for position in logs.damaged_rows:
        text = section.lines[position].text
        contents.add_damaged_row(file, section.first_line + position, text, "self-test log")
    if "critical warning" in contents.facts or "available spare" in contents.facts:
        contents.values |= _counts(contents, NVME_NAMES, "nvme", bad_values)
    if contents.is_scsi:
        contents.values |= _counts(contents, SCSI_NAMES, "scsi", bad_values)
    return contents


def _attribute_table(lines: list[_Line]) -> range:
    """Return the positions of the table's rows. A damaged row or a stray line does not end it."""
    rows = []
    for position, line in enumerate(lines):
        if line.attribute:
            rows.append(position)
        elif line.heads_table:
            rows.append(position + 1)
    if not rows:
        return range(0)
    end = rows[-1]
    while end < len(lines) and (lines[end].attribute or _LOOKS_LIKE_A_ROW.match(lines[end].text)):
        end += 1
    return range(rows[0], end)


def _report(file: str, section: Section, contents: _Contents) -> ReportItem:
    facts = contents.facts
    values = contents.values
    is_scsi = contents.is_scsi
    verdict = facts.get("smart overall-health self-assessment test result")
    verdict = verdict or facts.get("smart health status")
    place = report_place(file, section.first_line)
    if verdict and any(word.startswith(verdict) for word in ("PASSE", "O", "UNKNOW")):
        message = f"{place}: the report is cut short in its verdict, {quoted(verdict)}."
        return Problem(place, message)
    serial = serial_of_actuator(facts.get("serial number", ""), facts.get("logical unit id", ""))
    reported = ReportedDevice(place, section.location, serial, _model(facts), _time(facts))
    if verdict and not verdict.startswith("UNKNOWN"):
        values[PASSED] = int(verdict.startswith(("PASSED", "OK")))
    if is_scsi and values.get(PASSED) == 0:
        values |= _scsi_cause(verdict or "")
    if _is_only_hot(section):
        values.setdefault(CRITICAL_WARNING, NVME_TEMPERATURE_BIT)
    is_sick = values.get(PASSED) == 0 or contents.logs.get(SELF_TEST_FAILURES)
    if not is_sick and (no_reading := _no_reading(reported, section, values, is_scsi=is_scsi)):
        return no_reading
    values |= contents.logs | _report_details(section, facts)
    if is_scsi and "\nSMART support is: Disabled" in section.text:
        values[SMART_OFF] = 1
    return reported.reading(section.first_line, values)


def _is_only_hot(section: Section) -> bool:
    """Return whether temperature is the only warning listed under an NVMe drive's verdict.

    With -H alone, the report has that list but no Critical Warning field.
    """
    hot = "\n- temperature is above or below threshold"
    return hot in section.text and re.findall(r"\n- .*", section.text) == [hot]


def _scsi_cause(verdict: str) -> dict[str, float]:
    codes = re.search(r"asc=([0-9a-f]{1,2}), ?ascq=([0-9a-f]{1,2})", verdict, re.IGNORECASE)
    if codes is None:
        return {SCSI_ASC: 0, SCSI_ASCQ: 0}
    return {SCSI_ASC: int(codes[1], 16), SCSI_ASCQ: int(codes[2], 16)}


def _report_details(section: Section, facts: dict[str, str]) -> dict[str, float]:
    stated = (_LAST_DEGREES.fullmatch(facts.get(label, "")) for label in _TEMPERATURE_LIMITS)
    values = temperature_limit(int(degrees[1]) for degrees in stated if degrees)
    rotation = re.match(r"\d{1,5}|Solid", facts.get("rotation rate", ""), re.ASCII)
    if rotation:
        values[ROTATION_RATE] = 0 if rotation[0] == "Solid" else int(rotation[0])
    sizes = (facts.get(label, "").partition(" bytes")[0] for label in _CAPACITIES)
    if size := next(filter(None, map(_count, sizes)), 0):
        values[CAPACITY] = round(size / 10**9)
    if facts.get("local time is", "").endswith((" UTC", " GMT")):
        values[IN_UTC] = 1
    if BAD_CHECKSUM_MESSAGE in section.text:
        values[BAD_CHECKSUM] = 1
    return values


def _model(facts: dict[str, str]) -> str:
    if name := facts.get("device model") or facts.get("model number"):
        return name
    # Before version 5.41, a SCSI drive's vendor, product and revision shared a line.
    name, has_revision, _ = facts.get("device", "").partition(" Version:")
    if has_revision:
        return name
    return f"{facts.get('vendor', '')} {facts.get('product', '')}"


def _no_reading(
    reported: ReportedDevice, section: Section, values: dict[str, float], *, is_scsi: bool
) -> ReportItem | None:
    """Return why the report is no reading, or None if it is one."""
    has_counters = not values.keys() <= {PASSED, LIFE_USED, "scsi_temperature"}
    if problem := not_the_drive(reported, has_counters=has_counters, is_scsi=is_scsi):
        return problem
    said = section.text[1:]
    if has_counters or (PASSED in values and not first_error_line(said)):
        return None
    has_body = "\n=== START OF" in section.text
    return why_no_reading(
        reported, said, None if has_body or reported.serial else "its report is empty"
    )


def _attribute_row(row: re.Match[str]) -> _AttributeRow:
    number = int(row[1], 16 if row[1].startswith("0x") else 10)
    names = ata_names(number)
    values: dict[str, float] = {}
    bad_texts = {}
    for attribute, text, value in (
        (names.raw, row[6], packed_raw(number, row[6])),
        (names.normalized, row[3], _byte(row[3])),
        (names.worst, row[4], _byte(row[4])),
        (names.threshold, row[5], _byte(row[5])),
    ):
        if value is not None:
            values[attribute] = value
        elif not is_no_value(text):
            bad_texts[attribute] = text
    flags = row[2]  # hexadecimal in the full layout, and one letter in the brief
    prefailure = flags == "P" if len(flags) == 1 else bool(int(flags, 16) & PREFAILURE)
    values[names.prefailure] = int(prefailure)
    return _AttributeRow(number, row[0].split(" ", 2)[1], values, bad_texts)


@lru_cache(maxsize=1 << 9)
def _byte(text: str) -> int | None:
    if not re.fullmatch(_BYTE, text):
        return None
    return int(text, 16 if text.startswith("0x") else 10)


def packed_raw(number: int, text: str) -> int | None:
    """Return the raw value behind smartctl's formatting, or None if it is in no such form."""
    text = text.partition(" (")[0]
    if text.isascii() and text.isdigit() and len(text) <= 20:
        return min(int(text), COUNT_MAX)
    if re.fullmatch(r"0x[0-9a-f]{1,16}", text):
        return min(int(text, 16), COUNT_MAX)
    if hours := re.fullmatch(r"(\d{1,10})h\+[\d.ms+]+", text, re.ASCII):
        return int(hours[1])
    if degrees := re.fullmatch(TENTHS_OF_A_DEGREE, text):
        return int(degrees[1])
    if re.fullmatch(r"-\d{1,3}", text, re.ASCII):  # a temperature below zero
        return int(text) & 0xFF
    if not re.fullmatch(r"\d{1,20}([ /]\d{1,10}){1,5}", text, re.ASCII):
        return None
    parts = [int(part) for part in re.split("[ /]", text)]
    bits = 48 // len(parts)
    if "/" in text and (number in _WIDE_PAIRS or parts[-1] >= 2**24):
        bits = 32
    return min(sum(part << bits * place for place, part in enumerate(reversed(parts))), COUNT_MAX)


def _error_counter(text: str) -> float | None:
    if re.fullmatch(r"[0-9]{1,20}[.,][0-9]{1,6}", text):  # gigabytes
        return float(text.replace(",", "."))
    return min(int(text), COUNT_MAX) if re.fullmatch(r"[0-9]{1,20}", text) else None


def _counts(
    contents: _Contents, names: dict[str, str], prefix: str, bad_values: BadValues
) -> dict[str, float]:
    """Return the counts that follow these labels, by attribute."""
    values: dict[str, float] = {}
    for label, name in names.items():
        if label in contents.facts:
            text = {f"{prefix}_{name}": contents.facts[label]}
            values |= bad_values.parse(contents.fact_lines[label], text, _count)
    return values


def _count(text: str) -> int | None:
    if re.fullmatch(r"0x[0-9a-f]{1,8}", text):
        return int(text, 16)
    found = _COUNT.fullmatch(text)
    if found is None:
        return None
    return max(-COUNT_MAX, min(int(re.sub(r"(?!^-)[^0-9]", "", found[1])), COUNT_MAX))


def _time(facts: dict[str, str]) -> int | None:
    """Return the report's local time as if it were UTC, or None if it has none.

    smartd's logs are read in the same way. A zone's abbreviation does not settle its offset.
    """
    stamp = re.match(r"\w{3} (\w{3}) (\d\d? [\d:]{8} \d{4})", facts.get("local time is", ""))
    if stamp is None or stamp[1] not in _MONTHS:
        return None
    month = _MONTHS.index(stamp[1]) + 1  # strptime would want its name in the user's language
    return utc_seconds(f"{month} {stamp[2]}", "%m %d %H:%M:%S %Y")

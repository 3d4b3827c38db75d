"""The attribute catalogue: the names of attributes, and which of them count errors."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple, cast

from ranksum.smart.shortfall import as_shortfall

# smartctl's names for the ATA attributes that hard disks commonly report.
ATA_NAMES = {
    1: "Raw_Read_Error_Rate",
    2: "Throughput_Performance",
    3: "Spin_Up_Time",
    4: "Start_Stop_Count",
    5: "Reallocated_Sector_Ct",
    7: "Seek_Error_Rate",
    8: "Seek_Time_Performance",
    9: "Power_On_Hours",
    10: "Spin_Retry_Count",
    11: "Calibration_Retry_Count",
    12: "Power_Cycle_Count",
    13: "Read_Soft_Error_Rate",
    183: "Runtime_Bad_Block",
    184: "End-to-End_Error",
    187: "Reported_Uncorrect",
    188: "Command_Timeout",
    189: "High_Fly_Writes",
    190: "Airflow_Temperature_Cel",
    191: "G-Sense_Error_Rate",
    192: "Power-Off_Retract_Count",
    193: "Load_Cycle_Count",
    194: "Temperature_Celsius",
    195: "Hardware_ECC_Recovered",
    196: "Reallocated_Event_Count",
    197: "Current_Pending_Sector",
    198: "Offline_Uncorrectable",
    199: "UDMA_CRC_Error_Count",
    200: "Multi_Zone_Error_Rate",
    240: "Head_Flying_Hours",
    241: "Total_LBAs_Written",
    242: "Total_LBAs_Read",
}

# The five that Backblaze watches. Of two that copy each other, the earlier is kept.
USUAL_COUNTERS = tuple(f"smart_{number}_raw" for number in (5, 187, 188, 197, 198))
# Hughes et al.'s grown defects, seek errors and read soft errors, for drives without the rest.
PAPER_COUNTERS = tuple(f"smart_{number}_raw" for number in (5, 7, 13))
# Columns that smartctl's reports add.
PASSED = "passed"  # the drive's own verdict
ROTATION_RATE = "rotation_rate"  # 0 rpm for an SSD
UNDATED = "undated"  # 1 if the report has no date
LIFE_USED = "life_used_percent"  # of the writes that an ATA or SCSI drive is rated for
# A label, and no attribute: 1 where a drive was taken for failed, and then found sound.
NO_PROBLEM_FOUND = "no_problem_found"
# A label on a failed drive's last row. A fleet holds it apart from the attributes.
FAILURE_DELAY = "failure_delay_seconds"
CRITICAL_WARNING = "nvme_critical_warning"
NVME_TEMPERATURE_BIT = 0x02  # of that warning
SELF_TEST_FAILURES = "self_test_failures"  # that no later extended test has cleared
SELF_TEST_KIND = "self_test_kind"  # of the latest of those
SELF_TEST_HOUR = "self_test_hour"  # of the latest of those, or 0 if it is not known
LAST_TEST_KIND = "last_test_kind"  # of the last self-test that finished
LAST_TEST_HOUR = "last_test_hour"  # or 0 if it is not known
LAST_TEST_PASSED = "last_test_passed"
CAPACITY = "capacity_gb"
LOGGED_ERRORS = "logged_errors"  # the count of ATA's error log
SCSI_ASC = "scsi_asc"  # the cause of a bad verdict, or 0 if the drive gave none
SCSI_ASCQ = "scsi_ascq"
BAD_CHECKSUM = "bad_checksum"  # 1 if a page of the report had one
SMART_OFF = "smart_off"  # 1 if a SCSI drive has SMART off, and so says OK whatever its state
IN_UTC = "in_utc"  # 1 if the report's time is known to be UTC
CAUTION = "health_caution"  # 1 if a tool's verdict is between good and bad, as "Caution"
TEMPERATURE_LIMIT = "temperature_limit"  # the most, in °C, at which the drive is meant to run
# Only `check` reads these. They are no measurements, so nothing is learned from them.
REMARKS = frozenset(
    (
        NO_PROBLEM_FOUND,
        SELF_TEST_FAILURES,
        SELF_TEST_KIND,
        SELF_TEST_HOUR,
        LAST_TEST_KIND,
        LAST_TEST_HOUR,
        LAST_TEST_PASSED,
        CAPACITY,
        LOGGED_ERRORS,
        SCSI_ASC,
        SCSI_ASCQ,
        BAD_CHECKSUM,
        SMART_OFF,
        IN_UTC,
        CAUTION,
        TEMPERATURE_LIMIT,
    )
)
HOURS = ("smart_9_raw", "nvme_power_on_hours", "scsi_power_on_hours")
HOURS_MASK = 0x3FFFF  # 30 years. Some vendors keep other things above it.
TEMPERATURES = ("smart_190_raw", "smart_194_raw")

_SMART_NAME = re.compile(r"smart_(\d{1,3})_(raw|normalized|worst|threshold|prefailure)")
_SMART_SPELLING = re.compile(
    r"(?:smart_?)?0*(\d{1,3})_?(raw|normali[sz]ed|worst|threshold|prefailure)?"
)
_ERROR_NAME = re.compile(
    r"err(or|s?(_|\d|$))|defect|^glist|realloc|pending|uncorrect|bad_?(sec|bl)"
)


FieldKind = Literal["raw", "normalized", "worst", "threshold", "prefailure"]
# What owners call one of the things that an attribute counts.
COUNTED_THINGS = {
    "smart_5_raw": "reallocated sector",
    "smart_187_raw": "uncorrectable error",
    "smart_188_raw": "command time-out",
    "smart_189_raw": "high-fly write",
    "smart_196_raw": "reallocation event",
    "smart_197_raw": "pending sector",
    "smart_198_raw": "offline uncorrectable sector",
    "smart_199_raw": "CRC error",
    "nvme_media_errors": "media error",
    "scsi_grown_defects": "grown defect",
    "scsi_pending_defects": "pending defect",
    "scsi_read_total_unc_errors": "uncorrected read error",
    "scsi_write_total_unc_errors": "uncorrected write error",
    "scsi_verify_total_unc_errors": "uncorrected verify error",
}


class SmartField(NamedTuple):
    """One of the values that an ATA attribute has."""

    number: int
    kind: FieldKind


@lru_cache(maxsize=1 << 14)
def name_key(name: str) -> str:
    """Return a key for comparing names, in which case, padding and punctuation do not count."""
    return re.sub(r"[\W_]+", "_", name.casefold()).strip("_") or name.strip()


_ATA_NUMBERS = {name_key(name): number for number, name in ATA_NAMES.items()}


def canonical(name: str | int) -> str:
    """Return an attribute's standard name, or the name as given if the catalogue lacks it.

    `5`, `SMART 5 Raw` and `Reallocated_Sector_Ct` give `smart_5_raw`, and `Passed` gives `passed`.
    """
    key = name_key(str(name))
    if match := _SMART_SPELLING.fullmatch(key):
        kind = (match[2] or "raw").replace("ised", "ized")
        return f"smart_{match[1]}_{kind}"
    if key in _ATA_NUMBERS:
        return f"smart_{_ATA_NUMBERS[key]}_raw"
    is_own_column = key in (PASSED, ROTATION_RATE, UNDATED, LIFE_USED, *REMARKS)
    if is_own_column or key.startswith(("nvme_", "scsi_")):
        return key
    # Polars would take such a name for a pattern that selects columns.
    return re.sub(r"^(?=\*$|\^.*\$$)", r"\\", str(name).strip(), flags=re.DOTALL)


def attribute_key(name: str | int) -> str:
    """Return a key that is equal for any two spellings of one attribute."""
    return name_key(canonical(name))


@lru_cache(maxsize=4096)
def smart_field(name: str) -> SmartField | None:
    """Split a name such as `smart_5_raw` into (5, "raw"). Return None for any other name."""
    match = _SMART_NAME.fullmatch(name)
    return SmartField(int(match[1]), cast(FieldKind, match[2])) if match else None


class AtaNames(NamedTuple):
    """The names of one ATA attribute's values."""

    raw: str
    normalized: str
    worst: str
    threshold: str
    prefailure: str


@lru_cache(maxsize=1 << 10)
def ata_names(number: int) -> AtaNames:
    """Return the names of an ATA attribute's values.

    All reports share these strings, which saves memory and makes them quick to look up.
    """
    return AtaNames(*(f"smart_{number}_{kind}" for kind in AtaNames._fields))


def describe(name: str) -> str:
    """Return smartctl's name for an ATA attribute, or an empty string if it is not known."""
    field = smart_field(name)
    return ATA_NAMES.get(field.number, "") if field else ""


def short_name(name: str) -> str:
    """Return the name that an operator would use, such as `187` for `smart_187_raw`."""
    if shortfall := as_shortfall(name):
        return f"the fall of normalized {shortfall.number} from {shortfall.baseline}"
    field = smart_field(name)
    return str(field.number) if field and field.kind == "raw" else name


def may_count_errors(name: str) -> bool:
    if name in REMARKS:
        return False
    known = name in USUAL_COUNTERS or name in PAPER_COUNTERS
    return known or _ERROR_NAME.search(name_key(name)) is not None


def attribute_title(attribute: str) -> str:
    """Return text such as `5 (Reallocated_Sector_Ct)`, or the short name if there is no title."""
    title = describe(attribute)
    if not title:
        return short_name(attribute)
    return f"{short_name(attribute)} ({title})"


def natural_order(name: str) -> list[tuple[int, str]]:
    """Return a sort key that puts smart_5_raw before smart_187_raw."""
    return [(len(part) if part.isdigit() else 0, part) for part in re.split(r"(\d+)", name.lower())]

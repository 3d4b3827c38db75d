"""Describe each exporter's series: which holds which attribute, and which names the drive."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import NamedTuple

from ranksum.smart.attributes import (
    ATA_NAMES,
    CRITICAL_WARNING,
    LOGGED_ERRORS,
    PASSED,
    ROTATION_RATE,
    TEMPERATURE_LIMIT,
    name_key,
    smart_field,
)
from ranksum.smart.devices import device_location
from ranksum.smart.flash import names_life_left, raw_column

Labels = Mapping[str, str]
Wanted = Callable[[str], bool]

NAME = "__name__"
DEVICE_COUNT = "smartctl_devices"  # how many smartctl_exporter found, whether or not it read them
# These columns hold what an exporter tells besides attributes. A leading space marks them.
EXIT_STATUS = " exit status"
AWAKE = " awake"
OPENED = " opened"  # 0 if smartctl failed on a device that it never leaves asleep
SMART_ON = " SMART on"  # whether the drive said that SMART is available and enabled
RUN_TIME = " run time"  # when the script ran, in seconds since 1970
FAILED_TESTS = " failed tests"  # including those that a later test has cleared
# These become a different attribute in each protocol.
POWER_ON_SECONDS = " power-on seconds"
TEMPERATURE = " temperature"


class Identity(NamedTuple):
    """A drive as an exporter describes it. A field is empty if the exporter does not know it."""

    serial: str
    model: str
    protocol: str  # ATA, SCSI or NVMe


class Exporter(NamedTuple):
    """The way in which one exporter names its metrics and labels."""

    info: str  # the metric whose labels name the drive
    status_metrics: tuple[str, ...]  # their labels name only the target and the device
    device_labels: tuple[str, ...]
    device: Callable[[Labels], str]
    identity: Callable[[Labels], Identity]
    column: Callable[[Labels], str | None]  # None for a series that is of no use
    matchers: Callable[[Wanted], list[str]]  # PromQL, for the series that hold what is wanted
    blind_spots: str  # a note of the faults that it cannot show


_ATA_NUMBERS = range(1, 256)
_ATTRIBUTE = "smartctl_device_attribute"
_VALUE_TYPES = {"raw": "raw", "value": "normalized", "worst": "worst", "thresh": "threshold"}
_TEMPERATURE_TYPES = {
    "current": TEMPERATURE,
    "op_limit_max": TEMPERATURE_LIMIT,
    "drive_trip": TEMPERATURE_LIMIT,
}
_SCSI_COUNTERS = {
    "errors_corrected_by_eccfast": "corr_by_ecc_fast",
    "errors_corrected_by_eccdelayed": "corr_by_ecc_delayed",
    "errors_corrected_by_rereads_rewrites": "corr_by_retry",
    "total_uncorrected_errors": "total_unc_errors",
}
_SMARTCTL_COLUMNS = {
    "smartctl_device_smart_status": PASSED,
    "smartctl_device_smartctl_exit_status": EXIT_STATUS,
    "smartctl_device_self_test_log_error_count": FAILED_TESTS,
    "smartctl_device_power_on_seconds": POWER_ON_SECONDS,
    "smartctl_device_temperature": TEMPERATURE,
    "smartctl_device_rotation_rate": ROTATION_RATE,
    "smartctl_device_error_log_count": LOGGED_ERRORS,
    "smartctl_device_critical_warning": CRITICAL_WARNING,
    "smartctl_device_media_errors": "nvme_media_errors",
    "smartctl_device_num_err_log_entries": "nvme_num_err_log_entries",
    "smartctl_device_percentage_used": "nvme_percentage_used",
    "smartctl_device_available_spare": "nvme_available_spare",
    "smartctl_device_available_spare_threshold": "nvme_available_spare_threshold",
    "smartctl_scsi_grown_defect_list": "scsi_grown_defects",
} | {
    f"smartctl_{operation}_{counter}": f"scsi_{operation}_{name}"
    for operation in ("read", "write", "verify")
    for counter, name in _SCSI_COUNTERS.items()
}
# The attributes that these columns may become. Any other with a leading space is always needed.
_POSSIBLE_ATTRIBUTES = {
    POWER_ON_SECONDS: ("smart_9_raw", "nvme_power_on_hours", "scsi_power_on_hours"),
    TEMPERATURE: ("nvme_temperature", "scsi_temperature", TEMPERATURE_LIMIT),
}

_SMARTMON_ENDINGS = {
    "raw_value": "raw",
    "value": "normalized",
    "worst": "worst",
    "threshold": "threshold",
}
_SMARTMON_ATTRIBUTE = re.compile(rf"smartmon_(.+?)_({'|'.join(_SMARTMON_ENDINGS)})")
_SMARTMON_COLUMNS = {
    "smartmon_device_smart_healthy": PASSED,
    "smartmon_device_active": AWAKE,
    "smartmon_device_smart_available": SMART_ON,
    "smartmon_device_smart_enabled": SMART_ON,
    "smartmon_device_errors": LOGGED_ERRORS,
    "smartmon_smartctl_run": RUN_TIME,
    "smartmon_grown_defects_count_raw_value": "scsi_grown_defects",
}
# smartmon.py labels an attribute with its name, where smartmon.sh gives its number.
_SMARTMON_NUMBERS = {name_key(name): str(number) for number, name in ATA_NAMES.items()} | {
    "wear_leveling_count": "177",
    "media_wearout_indicator": "233",
}
# smartmon.sh gives ATA's numbers to a SCSI drive's values.
_SMARTMON_SCSI = {"smart_9_raw": "scsi_power_on_hours", "smart_194_raw": "scsi_temperature"}


def prefailure_flag(labels: Labels) -> bool | None:
    """Return whether the series is of a prefailure attribute, or None if its labels do not say."""
    long = labels.get("attribute_flags_long")
    short = labels.get("attribute_flags_short")
    if long is None and short is None:
        return None
    return "prefailure" in (long or "") or (short or "").startswith("P")


def gives_life_left(labels: Labels, column: str | None) -> bool:
    """Return whether a series, which fills `column`, is named as the percentage of life left."""
    field = smart_field(column or "")
    if field is None or field.kind != "normalized":
        return False
    return names_life_left(field.number, _attribute_name(labels))


def _attribute_name(labels: Labels) -> str:
    """Return smartctl's name for the attribute, which smartmon.sh puts in the metric's name."""
    in_metric = _SMARTMON_ATTRIBUTE.fullmatch(labels.get(NAME, ""))
    return in_metric[1] if in_metric else labels.get("attribute_name", "")


def _joined_labels(labels: Labels, *names: str) -> str:
    """Join the values of these labels, leaving out any that is empty or says unknown."""
    parts = (labels.get(name, "").strip() for name in names)
    return " ".join(part for part in parts if part not in ("", "unknown"))


@lru_cache(maxsize=1 << 12)
def _ata_column(number: str, kind: str | None, name: str = "") -> str | None:
    if kind is None or not re.fullmatch(r"[0-9]{1,3}", number):
        return None
    return raw_column(int(number), name) if kind == "raw" else f"smart_{int(number)}_{kind}"


def _name_matcher(columns: Mapping[str, str], wanted: Wanted) -> str:
    names = [name for name, column in columns.items() if _is_needed(column, wanted)]
    return f'{NAME}=~"{"|".join(names)}"'


def _is_needed(column: str, wanted: Wanted) -> bool:
    if column in _POSSIBLE_ATTRIBUTES:
        return any(map(wanted, _POSSIBLE_ATTRIBUTES[column]))
    return column == PASSED or column.startswith(" ") or wanted(column)


def _wanted_numbers(kinds: Mapping[str, str], wanted: Wanted) -> dict[str, str]:
    """Map patterns of attribute numbers to patterns of the keys of `kinds` wanted for them.

    For example, if only the raw values of 5 and 197 are wanted, the result is {"5|197": "raw"}.
    """
    keys_by_numbers = defaultdict(list)
    for key, kind in kinds.items():
        numbers = [str(number) for number in _ATA_NUMBERS if wanted(f"smart_{number}_{kind}")]
        if len(numbers) == len(_ATA_NUMBERS):
            keys_by_numbers[".+"].append(key)
        elif numbers:
            keys_by_numbers["|".join(numbers)].append(key)
    return {numbers: "|".join(keys) for numbers, keys in keys_by_numbers.items()}


def _smartctl_identity(labels: Labels) -> Identity:
    model = _joined_labels(labels, "model_name") or _joined_labels(
        labels, "scsi_vendor", "scsi_product"
    )
    return Identity(_joined_labels(labels, "serial_number"), model, labels.get("protocol", ""))


def _smartctl_column(labels: Labels) -> str | None:
    name = labels.get(NAME, "")
    if name == _ATTRIBUTE:
        kind = _VALUE_TYPES.get(labels.get("attribute_value_type", ""))
        return _ata_column(labels.get("attribute_id", ""), kind, _attribute_name(labels))
    if "temperature_type" in labels:
        return _TEMPERATURE_TYPES.get(labels["temperature_type"])
    return _SMARTCTL_COLUMNS.get(name)


def _smartctl_matchers(wanted: Wanted) -> list[str]:
    attributes = [
        f'{NAME}="{_ATTRIBUTE}",attribute_id=~"{numbers}",attribute_value_type=~"{types}"'
        for numbers, types in _wanted_numbers(_VALUE_TYPES, wanted).items()
    ]
    return [_name_matcher(_SMARTCTL_COLUMNS, wanted), *attributes]


def _smartmon_path_and_type(labels: Labels) -> tuple[str, str]:
    """Return the device's path and smartctl's -d, of which smartmon.py gives only the slot."""
    disk = labels.get("disk", "")
    if "device" in labels and not disk.startswith("/"):
        return labels["device"], disk
    return disk, labels.get("type", "")


def _smartmon_protocol(labels: Labels) -> str:
    path, kind = _smartmon_path_and_type(labels)
    if kind.startswith(("nvme", "snt")) or path.startswith("/dev/nvme"):
        return "NVMe"
    return "SCSI" if kind.startswith(("scsi", "megaraid")) or labels.get("vendor") else "ATA"


def _smartmon_identity(labels: Labels) -> Identity:
    serial = _joined_labels(labels, "serial_number")
    model = _joined_labels(labels, "device_model")
    protocol = _smartmon_protocol(labels)
    if model and protocol == "SCSI":
        protocol = "ATA"  # only ATA's report has this line, so the drive is behind a controller
    return Identity(serial, model or _joined_labels(labels, "vendor", "product"), protocol)


def _smartmon_column(labels: Labels) -> str | None:
    name = labels.get(NAME, "")
    if _SMARTMON_COLUMNS.get(name) == AWAKE and _smartmon_protocol(labels) == "NVMe":
        return OPENED
    attribute = _SMARTMON_ATTRIBUTE.fullmatch(name)
    if attribute is None or name in _SMARTMON_COLUMNS:
        return _SMARTMON_COLUMNS.get(name)
    kind = _SMARTMON_ENDINGS[attribute[2]]
    if name.startswith("smartmon_attr_"):
        return _ata_column(_SMARTMON_NUMBERS.get(labels.get("name", ""), ""), kind)
    column = _ata_column(labels.get("smart_id", ""), kind, _attribute_name(labels))
    if _smartmon_protocol(labels) == "ATA":
        return column
    return _SMARTMON_SCSI.get(column or "")


def _smartmon_matchers(wanted: Wanted) -> list[str]:
    def is_source(column: str) -> bool:
        return wanted(column) or (column in _SMARTMON_SCSI and wanted(_SMARTMON_SCSI[column]))

    matchers = [_name_matcher(_SMARTMON_COLUMNS, wanted)]
    for numbers, endings in _wanted_numbers(_SMARTMON_ENDINGS, is_source).items():
        matcher = f'{NAME}=~"smartmon_.+_({endings})",smart_id=~"{numbers}"'
        if "raw_value" not in endings:
            matcher += f',{NAME}!~".+_raw_value"'
        names = [name for name, id_ in _SMARTMON_NUMBERS.items() if re.fullmatch(numbers, id_)]
        matchers += [matcher, f'{NAME}=~"smartmon_attr_({endings})",name=~"{"|".join(names)}"']
    return matchers


SMARTCTL_EXPORTER = Exporter(
    info="smartctl_device",
    status_metrics=("smartctl_device_smartctl_exit_status", "smartctl_device_smart_status"),
    device_labels=("device",),
    device=lambda labels: labels.get("device", ""),
    identity=_smartctl_identity,
    column=_smartctl_column,
    matchers=_smartctl_matchers,
    blind_spots="smartctl_exporter cannot see self-tests, so a failed one is missed.",
)
SMARTMON = Exporter(
    info="smartmon_device_info",
    status_metrics=("smartmon_device_active", "smartmon_device_smart_healthy"),
    device_labels=("disk", "type", "device"),
    device=lambda labels: device_location(*_smartmon_path_and_type(labels)).name,
    identity=_smartmon_identity,
    column=_smartmon_column,
    matchers=_smartmon_matchers,
    blind_spots=(
        "smartmon.sh and smartmon.py cannot see self-tests, NVMe's counters, SAS error counters or "
        "that an NVMe drive is virtual, and report a SATA or SAS drive that rejects a command as "
        "asleep. smartmon.py cannot see grown defects either."
    ),
)
EXPORTERS = (SMARTCTL_EXPORTER, SMARTMON)

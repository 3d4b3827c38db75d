"""smartctl's JSON: one document, a list, JSON Lines or several in a row, and Ceph's metrics."""

import json
import math
import re
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from ranksum.errors import InputError, NoReadingError, UnknownFormatError, printable, quoted
from ranksum.reading.files.text import text_pieces, utf8_text
from ranksum.reading.files.unpack import Source
from ranksum.reading.formats.reports import COUNT_MAX, LATEST, Report, ata_values, why_no_reading
from ranksum.reading.options import ReadOptions

DOCUMENT_BYTES_MAX = 32 << 20
_CEPH_KEY = re.compile(r"\d{8}-\d{6}")
_MARKS = (
    "smartctl",
    "json_format_version",
    "ata_smart_attributes",
    "smart_status",
    "serial_number",
    "nvme_smart_health_information_log",
)
# In smartd's words, so that a drive's log and its reports share their columns.
SCSI_COUNTERS = {
    "errors_corrected_by_eccfast": "corr_by_ecc_fast",
    "errors_corrected_by_eccdelayed": "corr_by_ecc_delayed",
    "errors_corrected_by_rereads_rewrites": "corr_by_retry",
    "total_errors_corrected": "total_err_corrected",
    "correction_algorithm_invocations": "corr_algorithm_invocations",
    "gigabytes_processed": "gb_processed",
    "total_uncorrected_errors": "total_unc_errors",
}
_FIELDS_MAX = 300


def is_json(name: str, text: str) -> bool:
    opens = r'\A\s*(\{\s*("|\}|\Z)|\[\s*[\[{\]])|^\{\s*"(json_format_version|smartctl)"'
    return bool(re.search(opens, text, re.MULTILINE)) or name.lower().endswith((".json", ".jsonl"))


def read_json(source: Source, options: ReadOptions) -> Iterator[Report | InputError]:
    if not source.data.strip(b"\0 \t\r\n"):
        raise InputError(f"{source.name} is empty. Whatever wrote it may have failed.")
    first_line = source.data[: max(0, source.data.find(b"\n"))].strip()
    by_line = first_line.endswith(b"}")
    found = False
    for piece in text_pieces(source) if by_line else [source.whole(DOCUMENT_BYTES_MAX)]:
        for line, document in _documents(piece, utf8_text(piece, options.encoding).decode()):
            if isinstance(document, InputError):
                found = True
                yield document
                continue
            for position, (snapshot, time) in enumerate(_snapshots(document)):
                found = True
                place = f"{source.name}, line {line:,}" if line > 1 else source.name
                place += f", report {position + 1:,}" if snapshot is not document else ""
                try:
                    yield _report(_Node(snapshot, place), source.name, line, time, position)
                except InputError as error:
                    yield error
    if not found:
        raise UnknownFormatError(f"{source.name} is JSON, but not smartctl's or Ceph's.")


def _documents(piece: Source, text: str) -> Iterator[tuple[int, Any]]:
    """After a broken document, reading goes on at the next line that opens one."""
    decoder, opens = json.JSONDecoder(), re.compile(r"^\{|\Z", re.MULTILINE)
    end, line, counted_to, broken = 0, piece.first_line, 0, 0
    while following := re.compile(r"\S").search(text, end):
        start = following.start()
        line, counted_to = line + text.count("\n", counted_to, start), start
        try:
            document, end = decoder.raw_decode(text, start)
        except (ValueError, RecursionError) as error:
            at = line + text.count("\n", start, getattr(error, "pos", start))
            cause = (
                "it is nested too deeply"
                if isinstance(error, RecursionError)
                else getattr(error, "msg", "a number is too long")
            )
            document = InputError(
                f"{piece.name}, line {at:,}: broken JSON ({cause}). It may have been cut short."
            )
            broken += 1
            if broken > _FIELDS_MAX:
                raise document from error
            end = next(opens.finditer(text, start + 1)).start()
        yield line, document


def _snapshots(document: Any) -> Iterator[tuple[dict[str, Any], int | None]]:
    for item in document if isinstance(document, list) else [document]:
        if not isinstance(item, dict):
            continue
        if any(mark in item for mark in _MARKS):
            yield item, None
            continue
        for key, snapshot in item.items():
            if _CEPH_KEY.fullmatch(key) and isinstance(snapshot, dict):
                try:
                    yield (
                        snapshot,
                        int(
                            datetime.strptime(key, "%Y%m%d-%H%M%S").replace(tzinfo=UTC).timestamp()
                        ),
                    )
                except ValueError:
                    yield snapshot, None


class _Node:
    """A place in a document. What is absent is None, and what is of the wrong type is an error."""

    def __init__(self, value: Any, place: str, path: str = "") -> None:
        self.value, self.place, self.path = value, place, path

    def __getitem__(self, key: str) -> "_Node":
        return _Node((self.of(dict, "an object") or {}).get(key), self.place, f"{self.path}.{key}")

    def of(self, kind: Any, noun: str) -> Any:
        if self.value is not None and not isinstance(self.value, kind):
            raise self.error(noun)
        return self.value

    def error(self, noun: str) -> InputError:
        shown = (
            type(self.value).__name__ if isinstance(self.value, dict | list) else quoted(self.value)
        )
        return InputError(f"{self.place}: {printable(self.path[1:80])} is {shown}, not {noun}.")

    def items(self) -> list["_Node"]:
        found = self.of(list, "a list") or []
        if len(found) > _FIELDS_MAX:
            raise self.error(f"a list of at most {_FIELDS_MAX}")
        return [_Node(item, self.place, f"{self.path}[{n}]") for n, item in enumerate(found)]

    def text(self) -> str:
        return str(self.of(str | int, "text") or "")

    def count(self, most: int = COUNT_MAX) -> int | None:
        value = self.of(int | float, "a count")
        if value is not None and not (0 <= value <= most and value == int(value)):
            raise self.error(f"a count up to {most:,}")
        return None if value is None else int(value)


def _report(root: _Node, file: str, line: int, time: int | None, position: int) -> Report:
    values = {**_ata(root), **_nvme(root), **_scsi(root)}
    passed = root["smart_status"]["passed"].of(bool, "true or false")
    serial = root["serial_number"].text()
    if not values and (passed is None or (passed and not serial)):
        raise _no_reading(root)
    extras = {
        "passed": None if passed is None else int(passed),
        "rotation_rate": root["rotation_rate"].count(),
    }
    values |= {name: value for name, value in extras.items() if value is not None}
    model = root["model_name"].text() or root["scsi_model_name"].text()
    model = model or " ".join(
        root[key].text() for key in ("scsi_vendor", "scsi_product", "vendor", "product")
    )
    time = root["local_time"]["time_t"].count(LATEST) or (
        time if time and 0 < time < LATEST else None
    )
    return Report(file, line, serial, model, time, values, position)


def _no_reading(root: _Node) -> InputError:
    if root["devices"].value is not None:
        return NoReadingError(f"{root.place}: it is a scan for devices, and has no reading.")
    messages = [message["string"].text() for message in root["smartctl"]["messages"].items()]
    if stub := root["error"].text():
        return why_no_reading(
            root.place,
            root["smartctl_output"].text(),
            f"Ceph got no reading ({printable(stub[:120])})",
        )
    return why_no_reading(
        root.place, "\n".join(messages), "the report has no attributes or health log"
    )


def _ata(root: _Node) -> dict[str, float]:
    values: dict[str, float] = {}
    for entry in root["ata_smart_attributes"]["table"].items():
        if (number := entry["id"].count(255)) is None:
            raise entry.error("an attribute with an id")
        levels = (entry[key].count(255) for key in ("value", "worst", "thresh"))
        normalized, worst, threshold = levels
        prefailure = entry["flags"]["prefailure"].of(bool, "true or false")
        values = (
            ata_values(
                number, entry["raw"]["value"].count(), normalized, worst, threshold, prefailure
            )
            | values
        )
    return values


def _nvme(root: _Node) -> dict[str, float]:
    log = root["nvme_smart_health_information_log"].of(dict, "an object") or {}
    numbers = {
        k: v for k, v in log.items() if type(v) is int and re.fullmatch(r"[a-z0-9_]{1,60}", k)
    }
    if len(numbers) > _FIELDS_MAX:
        raise root["nvme_smart_health_information_log"].error("a health log")
    for key in ("critical_warning", "media_errors"):
        root["nvme_smart_health_information_log"][key].of(int, "a count")
    # The counters have 128 bits, and a faulty drive can fill them.
    return {f"nvme_{key}": max(-COUNT_MAX, min(value, COUNT_MAX)) for key, value in numbers.items()}


def _scsi(root: _Node) -> dict[str, float]:
    values: dict[str, float | None] = {"scsi_grown_defects": root["scsi_grown_defect_list"].count()}
    for operation in ("read", "write", "verify"):
        for key, name in SCSI_COUNTERS.items():
            node = root["scsi_error_counter_log"][operation][key]
            values[f"scsi_{operation}_{name}"] = (
                _decimal(node) if name == "gb_processed" else node.count()
            )
    if any(value is not None for value in values.values()):
        values["scsi_power_on_hours"] = root["power_on_time"]["hours"].count()
        values["scsi_temperature"] = root["temperature"]["current"].count()
    return {name: value for name, value in values.items() if value is not None}


def _decimal(node: _Node) -> float | None:
    if node.value is None:
        return None
    try:
        value = float(str(node.of(str | int | float, "a number")).replace(",", "."))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise node.error("a number")
    return value

"""What smartctl_exporter and smartmon.sh make of a drive, and a real Prometheus that holds it."""

import re
import subprocess
import time
from collections import defaultdict
from contextlib import contextmanager
from typing import NamedTuple
from urllib.error import URLError
from urllib.request import ProxyHandler, build_opener

from tests.programs import run

DIRECT = build_opener(ProxyHandler({}))
_NVME = ("critical_warning", "media_errors", "available_spare", "available_spare_threshold")


class Series(NamedTuple):
    name: str
    labels: dict
    value: float


def exported(report, device="sda"):
    """smartctl_exporter's series for one of smartctl's JSON reports."""
    info = {
        "serial_number": report.get("serial_number", ""),
        "model_name": report.get("model_name", "unknown"),
        "protocol": report["device"].get("protocol", "ATA"),
        "firmware_version": report.get("firmware_version", "1"),
    }
    series = [
        Series("smartctl_device", info, 1),
        Series("smartctl_device_smartctl_exit_status", {}, report["smartctl"]["exit_status"]),
        *_counters(report),
    ]
    if "smart_status" in report:
        passed = int(report["smart_status"]["passed"])
        series.append(Series("smartctl_device_smart_status", {}, passed))
    return labelled(series, device=device)


def _counters(report):
    for entry in report.get("ata_smart_attributes", {}).get("table", []):
        flags = "prefailure,auto_keep" if entry["flags"]["prefailure"] else "auto_keep"
        for kind in ("raw", "value", "worst", "thresh"):
            labels = {
                "attribute_id": entry["id"],
                "attribute_name": entry.get("name", ""),
                "attribute_flags_long": flags,
                "attribute_value_type": kind,
            }
            value = entry["raw"]["value"] if kind == "raw" else entry[kind]
            yield Series("smartctl_device_attribute", labels, value)
    if log := report.get("nvme_smart_health_information_log"):
        yield from (Series(f"smartctl_device_{name}", {}, log[name]) for name in _NVME)
    for operation, counts in report.get("scsi_error_counter_log", {}).items():
        yield from (Series(f"smartctl_{operation}_{name}", {}, n) for name, n in counts.items())
    if "scsi_grown_defect_list" in report:
        yield Series("smartctl_scsi_grown_defect_list", {}, report["scsi_grown_defect_list"])
    if "rotation_rate" in report:
        yield Series("smartctl_device_rotation_rate", {}, report["rotation_rate"])


def smartmon(serial, pending=0, healthy=1, disk="/dev/sda", kind="sat"):
    info = {"serial_number": serial, "device_model": "ST4000DM000-1F2168"}
    series = [
        Series("smartmon_device_info", info, 1),
        Series("smartmon_device_active", {}, 1),
        Series("smartmon_device_smart_healthy", {}, healthy),
        Series("smartmon_current_pending_sector_raw_value", {"smart_id": 197}, pending),
        Series("smartmon_current_pending_sector_value", {"smart_id": 197}, 100),
    ]
    return labelled(series, disk=disk, type=kind)


def smartmon_without_counters(disk, kind, healthy=1, enabled=1, **info):
    series = [
        Series("smartmon_device_info", info, 1),
        Series("smartmon_device_active", {}, 1),
        Series("smartmon_device_smart_available", {}, enabled),
        Series("smartmon_device_smart_enabled", {}, enabled),
        Series("smartmon_device_smart_healthy", {}, healthy),
    ]
    return labelled(series, disk=disk, type=kind)


def smartmon_py(serial, reallocated, device="/dev/sda"):
    info = {"serial_number": serial, "device_model": "Samsung SSD 860 EVO 1TB"}
    series = [
        Series("smartmon_device_info", info, 1),
        Series("smartmon_device_active", {}, 1),
        Series("smartmon_device_smart_healthy", {}, 1),
        Series("smartmon_attr_raw_value", {"name": "reallocated_sector_ct"}, reallocated),
        Series("smartmon_attr_value", {"name": "reallocated_sector_ct"}, 100 - reallocated // 50),
    ]
    return labelled(series, device=device, disk="0")


def labelled(series, **labels):
    return [one._replace(labels=one.labels | labels) for one in series]


def spelled(series):
    """Its name and labels, as in the text format."""
    escaped = {
        name: re.sub(r'[\\"]', r"\\\g<0>", str(text)) for name, text in series.labels.items()
    }
    pairs = ",".join(f'{name}="{text}"' for name, text in escaped.items() if text)
    return f"{series.name}{{{pairs}}}"


def scrape_text(series):
    return "".join(f"{spelled(one)} {one.value}\n" for one in series)


class Scrapes:
    """A past to fill a server with."""

    def __init__(self):
        self._samples = defaultdict(dict)

    def add(self, seconds, series, job, instance="one:9633", **labels):
        for one in labelled(series, job=job, instance=instance, **labels):
            self._samples[spelled(one)][seconds] = one.value

    def store(self, folder):
        lines = [
            f"{name} {value} {seconds}\n"
            for name, samples in sorted(self._samples.items())
            for seconds, value in sorted(samples.items())
        ]
        backfill([*lines, "# EOF\n"], folder)


def backfill(lines, folder):
    text = folder / "past.txt"
    with text.open("w") as stream:
        stream.writelines(lines)
    words = ("create-blocks-from", "openmetrics", "--max-block-duration=2000h")
    run("promtool", "tsdb", *words, text, folder / "data")
    text.unlink()


@contextmanager
def prometheus(folder, *flags):
    """The address of a server on loopback, which holds what was stored in `folder`."""
    (folder / "prometheus.yml").write_text("{}")
    log = folder / "log"
    words = [
        "prometheus",
        "--config.file=prometheus.yml",
        "--storage.tsdb.path=data",
        "--storage.tsdb.retention.time=100y",
        "--web.listen-address=127.0.0.1:0",
        *flags,
    ]
    with log.open("w") as stream, subprocess.Popen(words, cwd=folder, stderr=stream) as server:
        try:
            yield _once_ready(server, log)
        finally:
            server.kill()


def _once_ready(server, log):
    while server.poll() is None:
        if listening := re.search(r"127\.0\.0\.1:[1-9]\d*", log.read_text()):
            try:
                DIRECT.open(f"http://{listening[0]}/-/ready").close()
                return f"http://{listening[0]}"
            except URLError:
                pass
        time.sleep(0.05)
    raise RuntimeError(log.read_text())

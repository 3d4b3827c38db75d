"""Name the hosts behind an exporter's series, and report their drives that go unread."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ranksum.errors import Place, counted, printable
from ranksum.fleet.attempts import Attempt
from ranksum.reading.formats.monitors.exporter_metrics import NAME, Exporter, Labels
from ranksum.smart.devices import Location, exported_location

Target = frozenset[tuple[str, str]]  # the labels that Prometheus adds to all of a scrape's series

# Old exporters put these on every series. They describe the drive, and not where it is.
DRIVE_LABELS = {NAME, "serial_number", "model_name", "model_family"}
# The drive data of other programs: Telegraf's two inputs, smartprom, nvme_metrics.sh and so on.
UNSUPPORTED_METRICS = (
    "smart_(device_(health_ok|exit_status|temp_c)|attribute_raw_value)"
    "|smartctl_(health_ok|temperature|attributes_raw_value|critical_warning|media_errors)"
    "|smartprom_(smart_passed|reallocated_sector_ct.*|media_errors)"
    "|nvme_(critical_warning|media_errors)(_total)?"
    "|collectd_smart_.+|netdata_smart(ctl|d_log)_.+"
)
_SERIAL_LABELS = ("serial_no", "serial", "serial_number")


def target_of(labels: Labels, exporter: Exporter) -> Target:
    """Return the labels that identify a series' target, without those of the drive or device.

    The series must be one of the exporter's `status_metrics`, or be about the whole target.
    """
    return frozenset(
        (name, value)
        for name, value in labels.items()
        if name not in DRIVE_LABELS and name not in exporter.device_labels
    )


class HostNames:
    """The names of hosts: each is its instance, with any labels that tell it from others there."""

    def __init__(self, targets: Iterable[Target]) -> None:
        by_instance: dict[str, list[Target]] = defaultdict(list)
        for target in targets:
            by_instance[dict(target).get("instance", "")].append(target)
        self._distinguishing_labels: dict[str, list[str]] = {}
        for instance, sharing in by_instance.items():
            differing = frozenset.union(*sharing) - frozenset.intersection(*sharing)
            self._distinguishing_labels[instance] = sorted({name for name, _ in differing})

    def of(self, labels: Labels) -> str:
        """Return a name such as db1:9633, or localhost:9633{site=east}."""
        instance = labels.get("instance", "")
        names = self._distinguishing_labels.get(instance)
        if not names:
            return instance
        pairs = ",".join(f"{name}={labels[name]}" for name in names if name in labels)
        return f"{instance}{{{pairs}}}" if pairs else instance


def on_host(host: str, device: str) -> str:
    """Return the device's full name. A saved scrape may name no host."""
    return f"{host}:{device}" if host else device


def location_on(host: str, full_name: str) -> Location:
    """Return the location of the device that `on_host` gave this name."""
    return exported_location(host, full_name.removeprefix(f"{host}:") if host else full_name)


def unread_device(source: str, device: str, why: str, time: int | None) -> Attempt:
    """Return a failed attempt to read a device whose drive's serial is not known.

    --ignore and --acknowledge match the name in `device`.
    """
    message = f"{source}: {printable(device[:200])} {why}."
    return Attempt("unread", Place(source, device), message, Location(device), time)


def left_out_devices(source: str, host: str, count: int, time: int | None) -> Attempt:
    """Return one attempt for the devices that smartctl_exporter counts but has no series of."""
    why = (
        f"stands for {counted(count, 'device')} that smartctl_exporter found but left out, as it "
        "does one that is asleep or cannot be read. The exporter's log names each"
    )
    return replace(unread_device(source, on_host(host, "unread"), why, time), outcome="unnamed")


def unsupported_series(
    source: str, series: Iterable[Labels], read: Iterable[tuple[str, str]], time: int | None
) -> Iterator[Attempt]:
    """Yield a failed attempt for each host and program whose drive data cannot be read.

    Drives that a supported exporter serves as well are not reported.

    `series` are of UNSUPPORTED_METRICS. `read` has each device that an exporter serves, with its
    drive's serial.
    """
    names_read = {name for device_and_serial in read for name in device_and_serial if name}
    metrics: dict[str, str] = {}
    for labels in series:
        instance = labels.get("instance", "")
        controller = re.sub(r"(?<=\d)n\d+$", "", labels.get("device", ""))  # nvme0 for nvme0n1
        serials = [labels[name] for name in _SERIAL_LABELS if name in labels]
        devices = [on_host(instance, path + controller) for path in ("", "/dev/")]
        if names_read.isdisjoint(serials or devices):
            program = labels[NAME].partition("_")[0]
            metrics.setdefault(on_host(instance, f"{program}_metrics"), labels[NAME])
    for device, metric in metrics.items():
        why = (
            f"is drive data in a form that is not read, such as {metric}. Scrape smartctl_exporter "
            "or smartmon.sh there"
        )
        yield unread_device(source, device, why, time)

"""Describe where a drive is: its host, its device, and its slot behind a controller."""

import re
from typing import NamedTuple

# smartctl's types that reach several disks through one path, each with the number of the disk.
_SLOT = re.compile(
    r"(?<![a-z0-9])(?P<controller>megaraid|cciss|areca|3ware|aacraid|hpt|sssraid|ps3stor"
    r"|intelliprop|usbjmicron|usbasm1352r|jmb39x|jms56x)(?:-q2?)?(?:,[px])*,\d[\d,/]{0,20}(?<!,)"
)
_BUS = re.compile(r"/dev/bus/(\d{1,9})")
_BY_ID = "/dev/disk/by-id/"


def slot_of(text: str) -> str:
    """Return the part of smartctl's -d that tells disks apart, as megaraid,3, or empty if none."""
    found = _SLOT.search(text)
    return found[0] if found else ""


def controller_named_in(text: str) -> str | None:
    """Return the controller of the -d that a message asks for, as megaraid for `-d megaraid,N`."""
    found = re.search(r"-d (\w+),[A-Z]", text)
    return found[1] if found else None


class Location(NamedTuple):
    """A device that was asked for a drive's health. A field that is not known is empty."""

    name: str = ""  # as messages give it: `/dev/sda -d cciss,0`, or an exporter's `db1:9633:sda`
    host: str = ""
    path: str = ""
    slot: str = ""  # as `slot_of` gives it
    by_id: str = ""  # its path under /dev/disk/by-id
    scsi_host: int | None = None  # Linux's number for its controller
    use: str = ""  # the pools, arrays and mounts that it serves
    pools: tuple[str, ...] = ()  # those that it may share with other drives

    @property
    def device(self) -> str:
        """The device as --device takes it."""
        return f"{self.path}:{self.slot}" if self.slot else self.path

    @property
    def names(self) -> list[str]:
        """Every name by which --ignore and --acknowledge know the device."""
        return [name for name in dict.fromkeys((self.name, self.device, self.by_id)) if name]

    @property
    def controller(self) -> str | None:
        """The kind of controller or bridge that the disk is behind, if it has a slot."""
        found = _SLOT.match(self.slot)
        return found["controller"] if found else None


NOWHERE = Location()


def device_location(path: str, arguments: str = "") -> Location:
    """Return the location of a device that smartctl was given with these other arguments."""
    slot = slot_of(arguments) if path else ""
    bus = _BUS.fullmatch(path)
    return Location(
        name=f"{path} -d {slot}" if slot else path,
        path=path,
        slot=slot,
        by_id=path if path.startswith(_BY_ID) and not slot else "",
        scsi_host=int(bus[1]) if bus else None,
    )


def exported_location(host: str, name: str) -> Location:
    """Return the location of a device that a monitor names `sda` or `bus_0_megaraid_1`."""
    path, _, arguments = name.partition(" -d ")
    if not path.startswith("/"):
        # smartctl_exporter leaves out /dev/, and writes _ for each slash and comma.
        found = _SLOT.search(path.replace("_", ","))
        if found:
            path = path[: found.start()].removesuffix("_")
            arguments = found[0]
        path = re.sub(r"^bus_", "bus/", path)
        is_link = re.match(r"(ata|nvme|scsi|usb|wwn)-", path) is not None
        path = f"{_BY_ID if is_link else '/dev/'}{path}" if path else ""
    full_name = ":".join(filter(None, (host, name)))
    return device_location(path, arguments)._replace(name=full_name, host=host)

"""Ask Linux which disks there are, and for their persistent names and their controllers."""

import os
import re
from pathlib import Path

# Only the tests set this, to a folder that holds their own sys, dev and etc.
_ROOT_VARIABLE = "_RANKSUM_TEST_ROOT"
_DISK = re.compile(r"sd[a-z]+|nvme\d+n\d+")  # not nvme0c1n1, which is one path to nvme0n1
_BY_ID = "/dev/disk/by-id"
_SCSI_ADDRESS = re.compile(r"(\d+):\d+:\d+:\d+")
_NAMESPACE = re.compile(r"/dev/((nvme\d+)n\d+)")


def kernel_disks() -> list[str]:
    """Return the path of each disk that has a medium. The list is empty except on Linux."""
    folders = sorted(system_path("/sys/block").glob("*"))
    disks = [folder for folder in folders if _DISK.fullmatch(folder.name)]
    return [f"/dev/{disk.name}" for disk in disks if not _is_empty_slot(disk)]


def has_node(path: str) -> bool:
    """Return whether the device's node exists.

    A container sees all of its host's disks listed, but has nodes only for those passed in.
    """
    return system_path(path).exists()


def controller_of(path: str) -> str:
    """Return the controller's path for an NVMe namespace, and any other path unchanged.

    The controller's number may differ from the one in the namespace's name.
    """
    namespace = _NAMESPACE.fullmatch(path)
    if namespace is None:
        return path
    # This is the controller, or with multipath a subsystem that holds the controllers.
    parent = system_path(f"/sys/block/{namespace[1]}/device").resolve()
    names = [each.name for each in (parent, *sorted(parent.glob("nvme*")))]
    controllers = (name for name in names if re.fullmatch(r"nvme\d+", name))
    return f"/dev/{next(controllers, namespace[2])}"


def by_id_names() -> dict[str, str]:
    """Return a path under /dev/disk/by-id for each disk that has one, by its `controller_of`.

    Of a disk's several names, one that has its model and serial is preferred to a bare number.
    """
    links = sorted(system_path(_BY_ID).glob("*"), key=lambda link: _name_preference(link.name))
    return {
        controller_of(f"/dev/{link.resolve().name}"): f"{_BY_ID}/{link.name}"
        for link in links
        if _DISK.fullmatch(link.resolve().name)
    }


def _name_preference(name: str) -> tuple[bool, bool, int]:
    is_number = re.match(r"wwn-|scsi-\d|nvme-(eui|nvme|uuid)\.", name) is not None
    return not is_number, name.startswith("ata-"), -len(name)


def scsi_host_of(path: str) -> int | None:
    """Return Linux's number for the controller of a SCSI device, or None if it has none."""
    name = Path(os.path.realpath(path)).name
    for folder in ("/sys/block", "/sys/class/scsi_generic"):
        address = _SCSI_ADDRESS.fullmatch(system_path(f"{folder}/{name}/device").resolve().name)
        if address is not None:
            return int(address[1])
    return None


def _is_empty_slot(disk: Path) -> bool:
    """Return whether the disk is an empty slot, as in a card reader.

    A dead disk can have a size of 0 too, but it is not removable.
    """
    try:
        return int((disk / "size").read_text()) == 0 and int((disk / "removable").read_text()) == 1
    except (OSError, ValueError):
        return False


def system_path(path: str) -> Path:
    """Return a path of the system, which tests move into a folder of their own."""
    return Path(os.environ.get(_ROOT_VARIABLE, "") + path)

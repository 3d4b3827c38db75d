"""The disks that Linux lists, some of which smartctl's scan leaves out."""

import os
import re
from pathlib import Path

_ROOT_VARIABLE = "_RANKSUM_TEST_ROOT"  # for the tests alone: a folder that holds their sys and dev
_DISK = re.compile(r"sd[a-z]+|nvme\d+n\d+")  # not nvme0c1n1, which is one path to nvme0n1
_NAMESPACE = re.compile(r"/dev/((nvme\d+)n\d+)")


def kernel_disks() -> list[str]:
    """The path of each that has a medium. There are none on another system."""
    folders = sorted(_rooted("/sys/block").glob("*"))
    disks = [folder for folder in folders if _DISK.fullmatch(folder.name)]
    return [f"/dev/{disk.name}" for disk in disks if not _is_empty_slot(disk)]


def has_node(path: str) -> bool:
    """A container sees all of its host's disks listed, but has nodes only for those passed in."""
    return _rooted(path).exists()


def controller_of(path: str) -> str:
    """The NVMe controller of a namespace, whose number may differ. Any other path is its own."""
    namespace = _NAMESPACE.fullmatch(path)
    if namespace is None:
        return path
    # This is the controller, or with multipath a subsystem that holds the controllers.
    parent = _rooted(f"/sys/block/{namespace[1]}/device").resolve()
    names = [each.name for each in (parent, *sorted(parent.glob("nvme*")))]
    controllers = (name for name in names if re.fullmatch(r"nvme\d+", name))
    return f"/dev/{next(controllers, namespace[2])}"


def _is_empty_slot(disk: Path) -> bool:
    """As in a card reader. A dead disk can have a size of 0 too, but it is not removable."""
    try:
        return int((disk / "size").read_text()) == 0 and int((disk / "removable").read_text()) == 1
    except (OSError, ValueError):
        return False


def _rooted(path: str) -> Path:
    return Path(os.environ.get(_ROOT_VARIABLE, "") + path)

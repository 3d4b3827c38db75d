"""Ask lsblk what each disk serves: a ZFS pool, an md array, Btrfs, LVM or a mount."""

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ranksum.collecting.kernel import controller_of
from ranksum.collecting.programs import Program, find_program
from ranksum.documents import Json
from ranksum.errors import InputError, listed

_COLUMNS = "NAME,TYPE,SERIAL,FSTYPE,LABEL,UUID"
_MOUNT_COLUMNS = ("MOUNTPOINTS", "MOUNTPOINT")  # before util-linux 2.37, only the second
_GROUP_KINDS = {
    "zfs_member": "ZFS pool",
    "linux_raid_member": "md array",
    "btrfs": "Btrfs",
    "LVM2_member": "LVM group",
}
# Any other is a pool only if it has several members, since many a lone boot drive has one.
_ALWAYS_POOLS = ("zfs_member", "linux_raid_member")
_MOUNTS_SHOWN = 3


class Use(NamedTuple):
    """The pools, arrays and mounts that one disk serves."""

    description: str  # such as "md array md0, /srv"
    pools: list[str]  # those of its pools and arrays that it may share with other disks


def uses_of_disks(timeout: float) -> dict[str, Use]:
    """Return each disk's use, by its `controller_of` and by its serial.

    The result is empty if lsblk is missing or fails, since nothing else depends on it.
    """
    path = find_program("lsblk")
    if path is None:
        return {}
    for mounts in _MOUNT_COLUMNS:
        try:
            output = Program(path, timeout).run("--json", "-o", f"{_COLUMNS},{mounts}")
            return {} if output is None else _uses(json.loads(output.text)["blockdevices"])
        except (InputError, ValueError, LookupError, TypeError, AttributeError):
            continue
    return {}


def _uses(disks: Sequence[Json]) -> dict[str, Use]:
    members = defaultdict(list)  # of each group
    parts_by_drive = defaultdict(list)  # an NVMe drive can have several namespaces
    for disk in disks:
        path = controller_of(f"/dev/{disk['name'].removeprefix('/dev/')}")
        for part in _with_descendants(disk):
            members[_group_key(part)].append(part)
            for name in filter(None, (path, (disk.get("serial") or "").strip())):
                parts_by_drive[name].append(part)
    uses = {}
    for drive, parts in parts_by_drive.items():
        groups = [members[key] for key in map(_group_key, parts) if key is not None]
        # Only one member of a Btrfs shows where it is mounted.
        same_btrfs = [part for group in groups for part in group if part["fstype"] == "btrfs"]
        mounts = sorted(_mounts([*parts, *same_btrfs]), key=lambda mount: (len(mount), mount))
        names = [*dict.fromkeys(map(_group_name, groups)), listed(mounts, _MOUNTS_SHOWN)]
        pools = dict.fromkeys(_group_name(group) for group in groups if _is_pool(group))
        uses[drive] = Use(", ".join(filter(None, names)), list(pools))
    return uses


def _with_descendants(device: Json) -> Iterator[Json]:
    yield device
    for child in device.get("children") or ():
        yield from _with_descendants(child)


def _group_key(part: Json) -> tuple[str, str] | None:
    """Return what the members of one group share, or None if this is a member of none."""
    kind = part.get("fstype")
    if kind not in _GROUP_KINDS:
        return None
    return kind, _volume_group(part) or part.get("uuid") or part.get("label") or part["name"]


def _volume_group(part: Json) -> str | None:
    """Return the group of the LVM volumes on a part. Each is GROUP-VOLUME, with dashes doubled."""
    volumes = (child["name"] for child in part.get("children") or () if child["type"] == "lvm")
    groups = (re.split(r"(?<!-)-(?!-)", volume)[0].replace("--", "-") for volume in volumes)
    return next(groups, None)


def _group_name(members: Sequence[Json]) -> str:
    """Name a group from all its members, since one that md has thrown out shows no array."""
    first = members[0]
    name = _volume_group(first) or first.get("label") or (first.get("uuid") or "")[:8]
    if first["fstype"] == "linux_raid_member":
        arrays = (child["name"] for member in members for child in member.get("children") or ())
        name = next(arrays, name)
    return f"{_GROUP_KINDS[first['fstype']]} {name}".strip()


def _is_pool(members: Sequence[Json]) -> bool:
    return members[0]["fstype"] in _ALWAYS_POOLS or len({each["name"] for each in members}) > 1


def _mounts(parts: Sequence[Json]) -> set[str]:
    mounts = (
        mount for part in parts for mount in part.get("mountpoints") or [part.get("mountpoint")]
    )
    return {"swap" if mount == "[SWAP]" else mount for mount in mounts if mount}

"""Tell from a model's name whether it is a real drive, and how it packs its raw values."""

import re
from functools import lru_cache

from ranksum.smart.attributes import name_key

# As ST4000DM000 or WD30EFRX. What comes before it is the vendor's name.
_PART_NUMBER = re.compile(r"(?<![^_])(?=[a-z0-9]{8})[a-z]+\d[a-z]?\d.*")
_SEAGATE = re.compile(r"^(st\d|seagate)|(?<![^_])(st\d{3,}[a-z]|oos\d|hat3300)")
_SAMSUNG_DESIGN = re.compile(r"lm\d{3}_hn|st(500lm012|750lm022|1000lm02[45]|2000lm003)")
_PACKS_TIMEOUTS = re.compile(r"(?<![^_])wuh72")
_SSD_MODEL = re.compile(
    r"SSD|Solid.State|^(CT\d{3}|MTFD|Micron|SanDisk|KINGSTON|OCZ|SAMSUNG.M[MZ]|MZ.?7"
    r"|ADATA.S[PUX]|Apacer|Corsair|Crucial|HFS\d|KingSpec|KIOXIA|Lexar|LITEON|Patriot|PLEXTOR"
    r"|PNY|SPCC|TOSHIBA.THNS|(WDC.+)?WDS\d)",
    re.IGNORECASE,
)
_COUNTS_TENTHS = re.compile(r"samsung_sv(0412|1204)h")

_VIRTUAL_DISK = (
    "a virtual disk, which has no health of its own. Run smartctl on its host, "
    "and leave it out here with --ignore"
)
_NETWORK_VOLUME = (
    "a network volume, which has no health of its own. Run smartctl on the server that holds "
    "its disks, and leave it out here with --ignore"
)
RAID_VOLUME = "a RAID volume, which hides the health of its disks. Ask each of them with"
# Patterns that match no real drive's model. Synology, NetApp, IBM and HP also label real drives.
_NOT_DRIVES = {
    r"\biSCSI\b|^(LIO ORG|IET|SCST|TrueNAS|FreeNAS|FreeBSD CTLDISK|SUN COMSTAR|STARWIND)\b"
    r"|^(SYNOLOGY|QNAP) Storage|^NETAPP (LUN|ONTAP|INF)|^(PURE|Pure Storage) FlashArray"
    r"|^(3PARdata|Nimble|EQLOGIC|COMPELNT|LEFTHAND|DGC|DataCore|XtremIO|NFINIDAT|SolidFir)\b"
    r"|^EMC SYMMETRIX|^DellEMC (ME\d|PowerStore)|^DELL MD3\d|^HPE? (MSA|HSV|P2000)"
    r"|^IBM (2145|2107900)\b|^(HITACHI|HPE?) OPEN |^HUAWEI XSG|^FUJITSU ETERNUS"
    r"|^Linux$|^SPDK\b": _NETWORK_VOLUME,
    r"\bVirtual ?(Disk|HD|ATA|IDE|SATA|NVMe|S\b)|^(QEMU|VBOX|ORCL VBOX|VMware|Xen|bhyve)\b"
    r"|^(Parallels|Virtio|MSFT NVMe Accelerator)\b|^harddisk\d* SSD|Linux \d SSD$"
    r"|^Amazon (Elastic Block|EC2)|(Persistent|Ephemeral)Disk|^nvme card|\bBlockVolume\b"
    r"|^(NUTANIX|AIX) VD|^Alibaba Cloud|^(0?DO|HC) Volume\b": _VIRTUAL_DISK,
    r"LOGICAL VOLUME": f"{RAID_VOLUME} -d cciss,N",
    r"\bPERC\b|MegaRAID|ServeRAID|\bPRAID\b|\bMR9\d{3}|^Lenovo RAID|\bUCSC RAID": (
        f"{RAID_VOLUME} -d megaraid,N"
    ),
    r"^Areca|\bARC \d{4}": f"{RAID_VOLUME} -d areca,N",
    r"^Intel Raid \d+ Volume|^DELLBOSS VD|^MARVELL Raid VD|^Dell BOSS\b|\bNS204i": (
        f"{RAID_VOLUME} the tools of its controller"
    ),
}
# Looser patterns, which are safe only for the vendor and product in a SCSI report.
_NOT_SCSI_DRIVES = {
    r"^(AVAGO|LSI|BROADCOM)\b|\bSMC\d{4}|^Intel (RS|RMS)\w+": f"{RAID_VOLUME} -d megaraid,N",
    r"^(Adaptec|ASR\d{4})": f"{RAID_VOLUME} -d aacraid,H,L,ID",
    r"^(AMCC|3ware)": f"{RAID_VOLUME} -d 3ware,N",
    r"\bRAID ?\d*\b|\bVolume\b": f"{RAID_VOLUME} the -d type of its controller",
}


def is_same_model(first: str, second: str) -> bool:
    """Return whether two names are of one model, apart from a vendor's prefix or a suffix.

    For example, ST4000DM000 is the same as ST4000DM000-1F2168.
    """
    shorter, longer = sorted((name_key(first), name_key(second)), key=len)
    if shorter == longer or has_same_part_number(first, second):
        return True
    return re.search(r"\d", shorter) is not None and f"_{shorter}_" in f"_{longer}_"


def has_same_part_number(first: str, second: str) -> bool:
    """Return whether both names hold the same part number.

    This is stricter than `is_same_model`, which would also take "1" for "1 B".
    """
    parts = [
        found[0] for model in (first, second) if (found := _PART_NUMBER.search(name_key(model)))
    ]
    if len(parts) < 2:
        return False
    shorter, longer = sorted(parts, key=len)
    return f"{longer}_".startswith(f"{shorter}_")


def packs_like_seagate(model: str) -> bool:
    """Return whether the model packs its raw values as Seagate's own designs do.

    Seagate's drives are also sold under other names, and it has sold Samsung's under its own.
    """
    key = name_key(model)
    return _SEAGATE.search(key) is not None and _SAMSUNG_DESIGN.search(key) is None


def packs_timeouts(model: str) -> bool:
    """Return whether the model packs several counts into attribute 188.

    An unnamed model is taken to, since a count over 65,535 is far likelier packed than true.
    """
    return (
        not model
        or packs_like_seagate(model)
        or _PACKS_TIMEOUTS.search(name_key(model)) is not None
    )


def counts_tenths_of_a_degree(model: str) -> bool:
    return _COUNTS_TENTHS.match(name_key(model)) is not None


def is_ssd_model(model: str) -> bool:
    """Return whether the name alone shows an SSD. Many SSDs' names do not."""
    return _SSD_MODEL.search(model) is not None


@lru_cache(maxsize=1 << 12)
def why_not_a_drive(model: str, *, is_scsi: bool = False) -> str | None:
    """Say what a virtual disk, network volume or RAID volume is, as the words that follow "is".

    Return None for any other model. `is_scsi` says that the name comes from a SCSI report.
    """
    words = name_key(model).replace("_", " ")  # smartd's logs have _ for every space and hyphen
    patterns = _NOT_DRIVES | _NOT_SCSI_DRIVES if is_scsi else _NOT_DRIVES
    for pattern, description in patterns.items():
        if re.search(pattern, words, re.IGNORECASE):
            return description
    return None

"""What kind of drive it is, as far as its attributes and its model's name tell."""

import re

from ranksum.smart.attributes import ROTATION_RATE, smart_field
from ranksum.verdicts.verdict import DriveKind, LatestValues

_SSD_MODEL = re.compile(
    r"SSD|Solid.State|^(CT\d{3}|MTFD|Micron|SanDisk|KINGSTON|OCZ|SAMSUNG.M[MZ]|ADATA.S[PUX]"
    r"|Apacer|Corsair|Crucial|HFS\d|KingSpec|KIOXIA|Lexar|LITEON|Patriot|PLEXTOR|PNY|SPCC"
    r"|TOSHIBA.THNS|(WDC.+)?WDS\d)",
    re.IGNORECASE,
)
_FLASH_NUMBERS = {170, 171, 172, 173, 177, 232, 233}
# A disk may have one or two of all these, but not three.
_MOSTLY_FLASH_NUMBERS = _FLASH_NUMBERS | {167, 168, 169, 174, 175, 176, 178, 179, 180, 182, 231}
_HEAD_NUMBERS = {193, 240}
# Some SSDs report one or two of these, so only all three show a motor.
_SPIN_AND_SEEK_NUMBERS = {3, 7, 10}


def drive_kind(model: str, values: LatestValues) -> DriveKind:
    """An ATA drive that shows no sign of flash is taken for a disk."""
    if any(name.startswith("nvme_") for name in values):
        return "nvme"
    if any(name.startswith("scsi_") for name in values):
        return "scsi"
    if ROTATION_RATE in values:
        return "disk" if values[ROTATION_RATE] else "ssd"
    if _SSD_MODEL.search(model) or _has_flash_attributes(values):
        return "ssd"
    return "disk"


def _has_flash_attributes(values: LatestValues) -> bool:
    """Some disks use the same numbers, so a sign of a moving part outweighs one or two."""
    numbers = {field[0] for field in map(smart_field, values) if field}
    if len(numbers & _MOSTLY_FLASH_NUMBERS) >= 3:
        return True
    if numbers & _HEAD_NUMBERS or numbers >= _SPIN_AND_SEEK_NUMBERS:
        return False
    return bool(numbers & _FLASH_NUMBERS)

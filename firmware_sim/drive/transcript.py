"""A drive's answers, as the debugging log that `smartctl -` takes in place of a device."""

from firmware_sim.drive import virtual_drive as ata
from firmware_sim.drive.virtual_drive import VirtualDrive

# In the order that `smartctl -i -H -A` asks.
_COMMANDS = {
    "IDENTIFY DEVICE": (ata.IDENTIFY_DEVICE, 0),
    "SMART READ ATTRIBUTE VALUES": (ata.SMART, ata.READ_DATA),
    "SMART READ ATTRIBUTE THRESHOLDS": (ata.SMART, ata.READ_THRESHOLDS),
    "SMART STATUS CHECK": (ata.SMART, ata.RETURN_STATUS),
}


def answers(drive: VirtualDrive) -> list[bytes]:
    return [drive.command(*registers) for registers in _COMMANDS.values()]


def transcript(replies: list[bytes]) -> str:
    """`replies` has one for each command, as from `answers`."""
    paragraphs = []
    for name, reply in zip(_COMMANDS, replies, strict=True):
        call = f"REPORT-IOCTL: Device=/dev/ranksum Command={name}"
        returned = 1 if reply == ata.STATUS_EXCEEDED else 0
        paragraphs.append(f"{call}\n{call} returned {returned}\n")
        if reply not in (ata.STATUS_GOOD, ata.STATUS_EXCEEDED):
            paragraphs.append(_page_dump(name, reply))
    return "\n".join(paragraphs)


def _page_dump(name: str, page: bytes) -> str:
    lines = [f"===== [{name}] DATA START (BASE-16) ====="]
    for start in range(0, len(page), 16):
        digits = page[start : start + 16].hex(" ")
        lines.append(f"{start:03d}-{start + 15:03d}: {digits}")
    lines.append(f"===== [{name}] DATA END ({len(page)} Bytes) =====")
    return "\n".join(lines) + "\n"

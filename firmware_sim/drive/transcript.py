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
    lines = []
    for name, reply in zip(_COMMANDS, replies, strict=True):
        call = f"REPORT-IOCTL: Device=/dev/ranksum Command={name}"
        lines += ["", call, f"{call} returned {int(reply == ata.STATUS_EXCEEDED)}"]
        if reply not in (ata.STATUS_GOOD, ata.STATUS_EXCEEDED):
            lines += ["", f"===== [{name}] DATA START (BASE-16) ====="]
            lines += [
                f"{at:03d}-{at + 15:03d}: {reply[at : at + 16].hex(' ')}"
                for at in range(0, len(reply), 16)
            ]
            lines.append(f"===== [{name}] DATA END ({len(reply)} Bytes) =====")
    return "\n".join(lines[1:]) + "\n"

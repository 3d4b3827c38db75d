"""A virtual ATA drive, which runs the firmware's monitor and answers the SMART commands."""

from collections.abc import Mapping, Sequence

from ranksum.core.constants import ERASED
from ranksum.core.monitor import Monitor
from ranksum.profiles.profile import Profile
from ranksum.smart import ata_pages
from ranksum.smart.ata_pages import PREFAILURE, Entry, Identity

# Commands.
IDENTIFY_DEVICE = 0xEC
SMART = 0xB0
# Features of the SMART command.
READ_DATA = 0xD0
READ_THRESHOLDS = 0xD1
RETURN_STATUS = 0xDA
# LBA mid and LBA high, as RETURN STATUS leaves them.
STATUS_GOOD = bytes([0x4F, 0xC2])
STATUS_EXCEEDED = bytes([0xF4, 0x2C])

# In the order that `smartctl -i -H -A` asks.
_COMMANDS = {
    "IDENTIFY DEVICE": (IDENTIFY_DEVICE, 0),
    "SMART READ ATTRIBUTE VALUES": (SMART, READ_DATA),
    "SMART READ ATTRIBUTE THRESHOLDS": (SMART, READ_THRESHOLDS),
    "SMART STATUS CHECK": (SMART, RETURN_STATUS),
}


class VirtualDrive:
    """A drive whose status is set by a profile's monitor or, with no profile, by thresholds."""

    def __init__(self, identity: Identity, profile: Profile | None = None) -> None:
        self.identity = identity
        self.reserved_area = [b"", b""]
        self.writes = 0
        self._profile = profile
        self._entries: Sequence[Entry] = ()
        self.power_on()

    def power_on(self) -> None:
        """Start a new monitor, and restore it from the state saved in the reserved area."""
        self.monitor = None if self._profile is None else Monitor(self._profile)
        if self.monitor is not None and self.monitor.resume(*self.reserved_area):
            self._store(self.monitor)

    def reset(self) -> None:
        """Forget the history and the warning, in both slots."""
        if self._profile is not None:
            self.monitor = Monitor(self._profile)
            self._store(self.monitor)

    def take_reading(
        self,
        entries: Sequence[Entry],
        counts: Mapping[str, int | None],
        cut_at: float | None = None,
    ) -> bool:
        """Show `entries` to the host, and give `counts` to the monitor.

        With `cut_at`, power fails when that share of the state is written, and comes back.
        Returns whether the reading survived.
        """
        self._entries = entries
        if self.monitor is None:
            return True
        self.monitor.update(counts)
        if cut_at is None:
            self._store(self.monitor)
            return True
        state = self.monitor.save_changes()
        whole = state is None or self._write(self.monitor.sequence & 1, state, cut_at)
        self.power_on()
        return whole

    def _store(self, monitor: Monitor) -> None:
        while (state := monitor.save_changes()) is not None:
            self._write(monitor.sequence & 1, state)

    def _write(self, slot: int, state: bytes, share: float = 1) -> bool:
        """Write the first `share` of the state to a slot. Return whether the slot is complete."""
        written = state[: int(share * len(state))]
        self.reserved_area[slot] = written.ljust(len(state), ERASED)
        self.writes += 1
        return self.reserved_area[slot] == state

    @property
    def exceeded(self) -> bool:
        """True if RETURN STATUS would say that the drive is failing."""
        if self.monitor is not None:
            return self.monitor.warning
        return any(_is_failing(entry) for entry in self._entries)

    def command(self, command: int, feature: int = 0) -> bytes:
        """Run an ATA command. Return its page or, for RETURN STATUS, its two registers."""
        if command == IDENTIFY_DEVICE:
            return ata_pages.identify_page(self.identity)
        if (command, feature) == (SMART, READ_DATA):
            return ata_pages.data_page(self._entries)
        if (command, feature) == (SMART, READ_THRESHOLDS):
            return ata_pages.thresholds_page(self._entries)
        if (command, feature) == (SMART, RETURN_STATUS):
            return STATUS_EXCEEDED if self.exceeded else STATUS_GOOD
        raise ValueError(f"command {command:#04x} with feature {feature:#04x} is aborted.")


def _is_failing(entry: Entry) -> bool:
    if not entry.flags & PREFAILURE or not entry.threshold:
        return False
    return entry.normalized <= entry.threshold


def smartctl_replies(drive: VirtualDrive) -> list[bytes]:
    return [drive.command(*registers) for registers in _COMMANDS.values()]


def transcript(replies: list[bytes]) -> str:
    """Format `smartctl_replies` as the debug log that `smartctl -` reads in place of a device."""
    paragraphs = []
    for name, reply in zip(_COMMANDS, replies, strict=True):
        call = f"REPORT-IOCTL: Device=/dev/ranksum Command={name}"
        returned = 1 if reply == STATUS_EXCEEDED else 0
        paragraphs.append(f"{call}\n{call} returned {returned}\n")
        if reply not in (STATUS_GOOD, STATUS_EXCEEDED):
            paragraphs.append(_page_dump(name, reply))
    return "\n".join(paragraphs)


def _page_dump(name: str, page: bytes) -> str:
    lines = [f"===== [{name}] DATA START (BASE-16) ====="]
    for start in range(0, len(page), 16):
        digits = page[start : start + 16].hex(" ")
        lines.append(f"{start:03d}-{start + 15:03d}: {digits}")
    lines.append(f"===== [{name}] DATA END ({len(page)} Bytes) =====")
    return "\n".join(lines) + "\n"

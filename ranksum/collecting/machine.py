"""Choose which of this machine's devices to read, and write systemd units that read them daily."""

import os
import re
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from ranksum.collecting.kernel import controller_of
from ranksum.errors import InputError, quoted
from ranksum.smart.devices import slot_of

# A path may have colons of its own, as in /dev/disk/by-path, but a digit follows those.
_TYPED = re.compile(r"(.+):((?:[a-z]|3ware)[\w,+/-]*)")
_TIMEOUT_MAX = 3600
_SERVICE = "ranksum-collect.service"
_TIMER = "ranksum-collect.timer"


class Device(NamedTuple):
    path: str
    type: str = ""  # smartctl's -d, or empty to have it found

    def __str__(self) -> str:
        return f"{self.path}:{self.type}" if self.type else self.path

    @property
    def address(self) -> tuple[str, str]:
        """A key that is the same for every name and type that reach one disk."""
        return controller_of(os.path.realpath(self.path)), slot_of(self.type)


@dataclass(frozen=True)
class Machine:
    devices: Sequence[str] = ()  # each PATH or PATH:TYPE, besides those that a scan finds
    timeout: float = 30.0  # seconds, for each run of smartctl
    wake: bool = False  # whether to read a drive that is in standby
    ignore_globs: Sequence[str] = ()  # for the devices, serials and models that are not stored

    def check(self) -> None:
        if not 0 < self.timeout <= _TIMEOUT_MAX:
            raise InputError(
                f"--timeout is {self.timeout:g}; give seconds above 0, up to {_TIMEOUT_MAX:,}."
            )
        for text in self.devices:
            if not text or text.startswith(("-", ":")) or not text.isprintable():
                raise InputError(
                    f"--device is {quoted(text)}; write a path, or a path and smartctl's type, as "
                    "in /dev/sda:cciss,0."
                )

    def with_scanned(self, scanned: Sequence[Device], listed: Sequence[str] = ()) -> list[Device]:
        """Return the devices to read, with each disk once.

        The name that the user gave for a disk is preferred, then the scan's, and then the kernel's.
        """
        named = [_parse_device(text) for text in self.devices]
        devices = {device.address: device for device in [*scanned, *named]}
        # The slot is left out, so that a RAID volume gives way to the disks named behind it.
        reached = {path for path, _slot in devices}
        for path in listed:
            if controller_of(path) not in reached:
                devices.setdefault(Device(path).address, Device(path))
        return list(devices.values())


def _parse_device(text: str) -> Device:
    typed = _TYPED.fullmatch(text)
    if typed is None or os.path.lexists(text):
        return Device(text)
    return Device(typed[1], typed[2])


def systemd_units(folder: Path, machine: Machine) -> dict[str, str]:
    """Return the text of the service and of the timer, by their file names."""
    machine.check()
    words = [sys.executable, "-P", "-m", "ranksum", "collect", str(folder.absolute())]
    for device in machine.devices:
        words += ["--device", device]
    if machine.timeout != Machine.timeout:
        words += ["--timeout", f"{machine.timeout:g}"]
    if machine.wake:
        words.append("--wake")
    for pattern in machine.ignore_globs:
        words += ["--ignore", pattern]
    start = f"ExecStart={systemd_command(words)}"
    service = re.sub(r"(?m)^ExecStart=.*", lambda _: start, _shipped(_SERVICE))
    return {_SERVICE: service, _TIMER: _shipped(_TIMER)}


def systemd_command(words: Sequence[str]) -> str:
    """Return the words as the command line of a systemd service."""
    return " ".join(map(_escaped, words))


def _shipped(name: str) -> str:
    return files("ranksum.collecting").joinpath(name).read_text(encoding="utf-8")


def _escaped(word: str) -> str:
    if not word.isprintable():
        raise InputError(f"{quoted(word)} has a control character. Use a plainer name.")
    if re.fullmatch(r"[\w/.,:+-]+", word):
        return word
    inner = re.sub(r'(["\\])', r"\\\1", word).replace("%", "%%").replace("$", "$$")
    return f'"{inner}"'

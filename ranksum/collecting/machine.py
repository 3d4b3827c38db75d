"""Which of this machine's devices to ask, and how long to wait for each."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ranksum.errors import InputError, quoted

# A path may have colons of its own, as in /dev/disk/by-path, but a digit follows those.
_TYPED = re.compile(r"(.+):((?:[a-z]|3ware)[\w,+/-]*)")
_SLOT = re.compile(r"(megaraid|cciss|areca|3ware|aacraid|hpt|sssraid|jmb39x|jms56x)[\w-]*,[\d,/]+")
_TIMEOUT_MAX = 3600


class Device(NamedTuple):
    path: str
    type: str = ""  # smartctl's -d, or empty to have it found

    def __str__(self) -> str:
        return f"{self.path}:{self.type}" if self.type else self.path

    @property
    def address(self) -> tuple[str, str]:
        """The same for every name and type that reach one disk."""
        slot = _SLOT.search(self.type)
        return os.path.realpath(self.path), slot[0] if slot else ""


@dataclass(frozen=True)
class Machine:
    devices: Sequence[str] = ()  # each PATH or PATH:TYPE, besides those that a scan finds
    timeout: float = 30.0  # seconds, for each run of smartctl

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

    def with_scanned(self, scanned: Sequence[Device]) -> list[Device]:
        """Each disk once. What the user named takes the place of what the scan found."""
        named = [_parse_device(text) for text in self.devices]
        return list({device.address: device for device in [*scanned, *named]}.values())


def _parse_device(text: str) -> Device:
    typed = _TYPED.fullmatch(text)
    if typed is None or os.path.lexists(text):
        return Device(text)
    return Device(typed[1], typed[2])

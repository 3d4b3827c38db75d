"""Find smartctl and lsblk, and run them so that a drive that hangs cannot hold up the caller."""

import os
import shutil
import subprocess
import time
from contextlib import suppress
from threading import Event
from typing import NamedTuple

from ranksum.errors import InputError

# cron's PATH has none of the sbin folders.
USUAL_PLACES = (
    "/usr/sbin",
    "/usr/local/sbin",
    "/sbin",
    "/usr/bin",
    "/usr/local/bin",
    "/opt/homebrew/bin",
    "/run/current-system/sw/bin",
    r"C:\Program Files\smartmontools\bin",
)
_POLL_SECONDS = 0.2


class Output(NamedTuple):
    status: int
    text: str
    errors: str

    @property
    def last_line(self) -> str:
        lines = (self.errors.strip() or self.text.strip()).splitlines()
        return lines[-1][:200] if lines else f"exit status {self.status}"


class Program:
    """An external program, each run of which is abandoned after `timeout` seconds."""

    def __init__(self, path: str, timeout: float) -> None:
        self.path = path
        self.timeout = timeout
        self._stopped = Event()

    def run(self, *arguments: str) -> Output | None:
        """Run the program and return its output, or None if it did not finish in time."""
        process = self._start(arguments)
        deadline = time.monotonic() + self.timeout
        while time.monotonic() < deadline and not self._stopped.is_set():
            with suppress(subprocess.TimeoutExpired):
                text, errors = process.communicate(timeout=_POLL_SECONDS)
                return Output(process.returncode, text, errors)
        # A process that is stuck in the kernel may never die, so it is not waited for.
        with suppress(OSError):
            process.kill()
        return None

    def stop(self) -> None:
        """Abandon the runs that are in progress on any thread."""
        self._stopped.set()

    def _start(self, arguments: tuple[str, ...]) -> subprocess.Popen[str]:
        try:
            return subprocess.Popen(
                [self.path, *arguments],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=os.environ | {"LC_ALL": "C"},
                encoding="utf-8",
                errors="replace",
            )
        except OSError as error:
            raise InputError(
                f"cannot run {self.path}: {error.strerror}. Install it again."
            ) from error


def find_program(name: str) -> str | None:
    """Return the path of a program that is on PATH or in one of the usual places."""
    return shutil.which(name) or shutil.which(name, path=os.pathsep.join(USUAL_PLACES))


def find_smartctl(timeout: float) -> Program:
    """Return smartctl, or raise InputError if it is not installed."""
    found = find_program("smartctl")
    if found is None:
        raise InputError(
            "smartctl is not on PATH or in the usual places. Install smartmontools, as with "
            "`sudo apt install smartmontools`."
        )
    return Program(found, timeout)

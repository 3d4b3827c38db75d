"""Ports: implementations of the core under test, which answer the line protocol."""

import os
import signal
import subprocess
import threading
from collections import deque
from contextlib import suppress
from typing import IO, Literal, Protocol, Self

from ranksum.errors import InputError, quoted

PortErrorKind = Literal["hang", "crash", "nonsense"]

REPLY_BYTES_MAX = 1 << 20
_CANNOT_RUN = (126, 127)  # the shell's own exit statuses


class Port(Protocol):
    def answer(self, request: str) -> str:
        """Send one request line and return the reply line, or raise PortError."""

    def restart(self) -> None:
        """Start the port afresh after a PortError."""


class PortError(Exception):
    """An error for a port that gave no usable reply."""

    def __init__(self, kind: PortErrorKind, detail: str) -> None:
        super().__init__(detail)
        self.kind: PortErrorKind = kind


class CommandPort:
    """A port that is a shell command, reached through its standard input and output."""

    def __init__(self, command: str, timeout: float) -> None:
        self._command = command
        self._timeout = timeout
        self._process: subprocess.Popen[bytes] | None = None
        self._stderr_lines: deque[bytes] = deque()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.restart()

    def restart(self) -> None:
        if self._process is not None:
            # The whole group, since the shell may have children that hold the pipes open.
            with suppress(ProcessLookupError, PermissionError):
                if hasattr(os, "killpg"):
                    os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()
            self._process.wait()
            self._process = None

    def answer(self, request: str) -> str:
        process = self._process or self._start()
        replies: list[bytes] = []
        # On a thread, because a port that is stuck can block the write as well as the read.
        thread = threading.Thread(
            target=_write_and_read, args=(process, request, replies), daemon=True
        )
        thread.start()
        thread.join(self._timeout)
        if not replies:
            raise PortError(
                "hang",
                f"no reply came in {self._timeout:g} s. It is stuck, or has not flushed a whole "
                "line. For a slow port, raise --timeout",
            )
        if not replies[0]:
            raise self._exit_error(process)
        return replies[0].decode(errors="replace")

    def _start(self) -> "subprocess.Popen[bytes]":
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(
            self._command, shell=True, stdin=pipe, stdout=pipe, stderr=pipe, start_new_session=True
        )
        self._stderr_lines = deque(maxlen=3)
        self._stderr_reader = threading.Thread(
            target=_collect_lines, args=(self._process.stderr, self._stderr_lines), daemon=True
        )
        self._stderr_reader.start()
        return self._process

    def _exit_error(self, process: "subprocess.Popen[bytes]") -> Exception:
        try:
            status = process.wait(1)
        except subprocess.TimeoutExpired:
            return PortError("crash", "it closed its output")
        self._stderr_reader.join(1)
        stderr = b" ".join(list(self._stderr_lines)).decode(errors="replace")
        if status in _CANNOT_RUN:
            return InputError(f"--command {quoted(self._command)} cannot be run: {stderr}")
        detail = _describe_exit(status)
        if stderr:
            detail += f", saying: {stderr}"
        return PortError("crash", detail)


def _describe_exit(status: int) -> str:
    # A shell gives its child's signal as 128 more than its number.
    number = -status if status < 0 else status - 128
    if number in signal.valid_signals() and signal.strsignal(number):
        return f"it died of a signal ({signal.strsignal(number)})"
    return f"it exited with status {status}"


def _write_and_read(process: "subprocess.Popen[bytes]", request: str, replies: list[bytes]) -> None:
    assert process.stdin is not None and process.stdout is not None
    unsent = f"{request}\n".encode()
    with suppress(OSError):
        while unsent:
            sent = os.write(process.stdin.fileno(), unsent)
            unsent = unsent[sent:]
    replies.append(process.stdout.readline(REPLY_BYTES_MAX))


def _collect_lines(stream: IO[bytes], lines: deque[bytes]) -> None:
    with stream:
        while line := stream.readline(200):
            lines.append(line.strip())

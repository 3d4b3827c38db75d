"""Run a command's work in a child process, so that someone is left to say how it ended.

When memory runs out, Polars and NumPy may abort, crash or deadlock, and no `except` can catch
that. The parent imports neither of them, so it still has room to give an answer.
"""

import json
import os
import select
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, NoReturn

import click

from ranksum.errors import describe_error
from ranksum.output import TEMPORARY_FILE_EVENT

# The key in click's `obj` by which `main` says that the process is the command's own.
OWNS_PROCESS = "owns_process"

_POLL_SECONDS = 0.25
_DEADLOCK_POLLS = 40  # in a row, which is 10 seconds
_STOP_SECONDS = 2  # how long a child that is told to stop has to tidy up
# These threads of Polars never wait for a lock, even when they have nothing to do.
_BACKGROUND_THREADS = ("tokio", "jemalloc")
_PR_SET_PDEATHSIG = 1  # from <linux/prctl.h>
_MEMORY_HINT = "It may have run out of memory."

# The child names each temporary path that it makes. It ends with its exit status or its failure.
_Kind = Literal["temporary", "status", "failure"]


def supervise(work: Callable[[], int], on_failure: Callable[[str], int]) -> int:
    """Return the exit status that `work` returns, or else that of `on_failure`.

    If `work` raises, crashes or deadlocks, its temporary files are removed, and `on_failure` is
    called with the reason. It must not import Polars or NumPy. A signal that stops the command
    stops the work too, and is no failure.

    Inside another program, such as a test, `work` is simply called, since a fork is not safe there.
    """
    if not (click.get_current_context().obj or {}).get(OWNS_PROCESS):
        return work()
    # Windows has no fork, so only exceptions are caught there.
    can_fork = hasattr(os, "fork")
    try:
        outcome = _run_in_child(work) if can_fork else work()
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        outcome = describe_error(error)
    if isinstance(outcome, str):
        return on_failure(outcome)
    return outcome


def _run_in_child(work: Callable[[], int]) -> int | str:
    """Return the exit status that `work` returns, or the reason why it returned none."""
    # If this signal is ignored, as a daemon may have left it, a child cannot be waited for.
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    parent = os.getpid()
    reader, writer = os.pipe()
    child = os.fork()
    if child == 0:
        os.close(reader)
        _work_and_exit(work, writer, parent)
    received = bytearray()
    try:
        os.close(writer)
        is_deadlocked = _listen(child, reader, received)
    finally:
        exit_code = _stop(child, reader, received)
        os.close(reader)
        for kind, path in _messages(received):
            if kind == "temporary":
                _remove(Path(path))

    for kind, value in _messages(received):
        if kind == "status":
            return int(value)
        if kind == "failure":
            return value
    if is_deadlocked:
        return f"ranksum hung, and was stopped. {_MEMORY_HINT}"
    if exit_code < 0:
        return f"ranksum died of a signal ({signal.strsignal(-exit_code)}). {_MEMORY_HINT}"
    return f"ranksum ended with no result (exit status {exit_code}). {_MEMORY_HINT}"


def _listen(child: int, reader: int, received: bytearray) -> bool:
    """Add to `received` until the child ends or deadlocks. Return whether it deadlocked."""
    blocked_polls = 0
    while blocked_polls < _DEADLOCK_POLLS:
        if not _receive(reader, received):
            return False
        if _all_threads_wait_for_locks(child):
            blocked_polls += 1
        else:
            blocked_polls = 0
    return True


def _receive(reader: int, received: bytearray) -> bool:
    """Wait briefly for bytes, and add them to `received`. Return False if the child has ended."""
    ready, _, _ = select.select([reader], [], [], _POLL_SECONDS)
    if not ready:
        return True
    data = os.read(reader, 65536)
    received.extend(data)
    return bool(data)


def _all_threads_wait_for_locks(process: int) -> bool:
    """Return whether no thread is left to release the others. Only Linux can tell.

    A thread that waits for a drive, a server or a pipe is not waiting for a lock. So, unlike a
    time limit, this never stops a check that is only slow.
    """
    try:
        waits = [
            (thread / "wchan").read_text()
            for thread in Path(f"/proc/{process}/task").iterdir()
            if not (thread / "comm").read_text(errors="replace").startswith(_BACKGROUND_THREADS)
        ]
    except OSError:
        return False
    return all("futex" in wait for wait in waits)


def _stop(child: int, reader: int, received: bytearray) -> int:
    """End the child if it still runs. Return its exit status, or minus its fatal signal."""
    os.kill(child, signal.SIGTERM)
    deadline = time.monotonic() + _STOP_SECONDS
    while _receive(reader, received) and time.monotonic() < deadline:
        pass
    # Python handles no signal while it is inside native code.
    os.kill(child, signal.SIGKILL)
    _, wait_status = os.waitpid(child, 0)
    return os.waitstatus_to_exitcode(wait_status)


def _messages(received: bytearray) -> Iterator[tuple[_Kind, str]]:
    """Yield the child's messages. A last line that a crash cut short is dropped."""
    for line in received.split(b"\n")[:-1]:
        kind, value = json.loads(line)
        yield kind, value


def _remove(path: Path) -> None:
    shutil.rmtree(path, ignore_errors=True)
    with suppress(OSError):
        path.unlink()


def _work_and_exit(work: Callable[[], int], writer: int, parent: int) -> NoReturn:
    """Be the child: do the work, and tell the parent how it ended."""

    def send(kind: _Kind, value: object) -> None:
        os.write(writer, f"{json.dumps([kind, str(value)])}\n".encode())

    def send_temporary_path(event: str, arguments: tuple[Any, ...]) -> None:
        if event in (TEMPORARY_FILE_EVENT, "tempfile.mkdtemp"):
            send("temporary", arguments[0])

    try:
        _die_with(parent)
        _silence_crashes()
        sys.addaudithook(send_temporary_path)
        send("status", work())
    except SystemExit:
        send("failure", "ranksum was stopped before it had a result.")
    except BaseException as error:  # Polars's PanicException is no Exception
        send("failure", describe_error(error))
    finally:
        # An ordinary exit would run the rest of the parent's code, and wait for stuck threads.
        os._exit(0)


def _die_with(parent: int) -> None:
    """Have Linux kill this process if its parent is killed, as by a monitor's time limit."""
    if sys.platform != "linux":
        return
    with suppress(ImportError):  # Python can be built without ctypes
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        sys.exit()


def _silence_crashes() -> None:
    """Discard the backtraces of native code and of threads. `sys.stderr` still reaches the user."""
    sys.stderr = os.fdopen(
        os.dup(2), "w", buffering=1, encoding=sys.stderr.encoding, errors="backslashreplace"
    )
    os.dup2(os.open(os.devnull, os.O_WRONLY), 2)
    sys.unraisablehook = lambda _: None
    threading.excepthook = lambda _: None

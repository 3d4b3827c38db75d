"""Where the tasks on a fleet's shards run: in this process, or on a Dask cluster."""

import logging
import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any, Protocol, TypeVar

from ranksum.errors import InputError, printable
from ranksum.extras import require
from ranksum.progress import track

Task = TypeVar("Task")
Result = TypeVar("Result")

CONNECT_SECONDS = 5
# Each thread holds a shard in memory, and Polars spreads its own work over the other cores.
_THREADS_MAX = 2
_WORKERLESS_SECONDS = 60


class Runner(Protocol):
    def run(
        self, function: Callable[[Task], Result], tasks: Sequence[Task], label: str
    ) -> list[Result]:
        """The results in the order of the tasks. A task may be run more than once."""


class Threads:
    def run(
        self, function: Callable[[Task], Result], tasks: Sequence[Task], label: str
    ) -> list[Result]:
        pool = ThreadPoolExecutor(min(_THREADS_MAX, os.cpu_count() or 1))
        try:
            return [
                future.result()
                for future in track([pool.submit(function, t) for t in tasks], label)
            ]
        finally:
            pool.shutdown(cancel_futures=True)


class Cluster:
    """Dask runs a dead worker's tasks again, and what is finished is safe on the shared storage."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address

    def run(
        self, function: Callable[[Task], Result], tasks: Sequence[Task], label: str
    ) -> list[Result]:
        futures = self._client.map(_attempt, tasks, work=function, pure=False)
        try:
            return [self._result(future) for future in track(futures, label)]
        finally:
            for future in futures:
                future.release()

    def _result(self, future: Any) -> Any:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        staffed = time.monotonic()
        while time.monotonic() - staffed < _WORKERLESS_SECONDS:
            try:
                result = future.result(timeout=1)
            except TimeoutError:
                staffed = (
                    time.monotonic()
                    if self._client.status == "running" and self._client.nthreads()
                    else staffed
                )
            except KilledWorker as error:
                raise InputError(
                    "several workers died on the same shard. Give each more memory."
                ) from error
            except (CancelledError, OSError) as error:
                raise InputError(
                    f"the cluster at {self._address} was lost ({printable(error)})."
                ) from error
            else:
                if isinstance(result, InputError):
                    raise result
                return result
        raise InputError(
            f"the cluster at {self._address} has had no workers for {_WORKERLESS_SECONDS} s."
        )


def _attempt(task: Any, work: Callable[[Any], Any]) -> Any:
    """Bad input comes back as a result, so that the worker does not log it as a crash."""
    try:
        return work(task)
    except InputError as error:
        return error


def _survey(folder: str) -> tuple[str, bool]:
    return version("ranksum"), Path(folder).is_dir()


def _greet(scheduler: str) -> None:
    """Dask's own timeout does not cover a port that accepts the connection and stays silent."""
    import asyncio

    import distributed

    async def handshake() -> None:
        security = vars(distributed)["Security"]().get_connection_args("client")
        greeting = vars(distributed)["connect"](scheduler, **security)
        (await asyncio.wait_for(greeting, CONNECT_SECONDS)).abort()

    asyncio.run(handshake())


@contextmanager
def open_runner(scheduler: str | None, folder: Path) -> Iterator[Runner]:
    if scheduler is None:
        yield Threads()
        return
    require("cluster", "--scheduler", "distributed")
    import distributed

    for name in ("distributed", "distributed.client"):  # each has a level of its own
        logging.getLogger(name).setLevel(logging.CRITICAL)
    address, connect = printable(scheduler), vars(distributed)["Client"]
    try:
        _greet(scheduler)
        client = connect(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "its address, as tcp://HOST:8786."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
            answers = client.run(_survey, str(folder))
        except TimeoutError as error:
            raise InputError(
                f"the scheduler at {address} has no workers. Start some with `dask worker "
                f"{address}`."
            ) from error
        except ImportError as error:
            raise InputError(f"a worker of {address} lacks ranksum. Install it on each.") from error
        for worker, (theirs, shared) in answers.items():
            if theirs != version("ranksum"):
                raise InputError(
                    f"the worker {worker} has ranksum {theirs}, and this is {version('ranksum')}."
                )
            if not shared:
                raise InputError(
                    f"the worker {worker} cannot see {folder.parent}. Name shared storage with "
                    "--scratch."
                )
        yield Cluster(client, address)

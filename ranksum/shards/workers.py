"""Run the tasks on a fleet's shards, either in this process or on a Dask cluster."""

import logging
import os
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any, Protocol, TypeVar

from ranksum.errors import InputError, printable, require_extra
from ranksum.notices import ResultWithNotices, give_held_notices, run_holding_notices, track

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
        """Run `function` on each task, and return the results in the order of the tasks.

        Their notices are given in the caller's thread. A task may be run more than once.
        """


class Threads:
    def run(
        self, function: Callable[[Task], Result], tasks: Sequence[Task], label: str
    ) -> list[Result]:
        pool = ThreadPoolExecutor(min(_THREADS_MAX, os.cpu_count() or 1))
        try:
            futures = [pool.submit(run_holding_notices, function, task) for task in tasks]
            finished = [future.result() for future in track(futures, label)]
        finally:
            pool.shutdown(cancel_futures=True)
        give_held_notices(*finished)
        return [task.result for task in finished]


@dataclass(frozen=True)
class _BadInput:
    """An InputError that is returned as a result, so that the worker does not log it as a crash."""

    message: str


@dataclass(frozen=True)
class _Installation:
    """A worker's version of ranksum, and whether it can see the scratch folder."""

    version: str
    sees_folder: bool


class Cluster:
    """A runner on a Dask cluster.

    Dask runs a dead worker's tasks again, and finished work is safe on the shared storage.
    """

    def __init__(self, client: Any, address: str) -> None:
        self._client = client
        self._address = address

    def run(
        self, function: Callable[[Task], Result], tasks: Sequence[Task], label: str
    ) -> list[Result]:
        futures = self._client.map(_run_on_worker, tasks, work=function, pure=False)
        try:
            finished = [self._wait_for(future) for future in track(futures, label)]
        finally:
            for future in futures:
                future.release()
        give_held_notices(*finished)
        return [task.result for task in finished]

    def _wait_for(self, future: Any) -> ResultWithNotices[Any]:
        from concurrent.futures import CancelledError

        from distributed import KilledWorker

        last_had_workers = time.monotonic()
        while time.monotonic() - last_had_workers < _WORKERLESS_SECONDS:
            try:
                result: ResultWithNotices[Any] | _BadInput = future.result(timeout=1)
            except TimeoutError:
                if self._client.status == "running" and self._client.nthreads():
                    last_had_workers = time.monotonic()
            except KilledWorker as error:
                raise InputError(
                    "several workers died on the same shard. Give each more memory."
                ) from error
            except (CancelledError, OSError) as error:
                raise InputError(
                    f"the cluster at {self._address} was lost ({printable(error)})."
                ) from error
            else:
                if isinstance(result, _BadInput):
                    raise InputError(result.message)
                return result
        raise InputError(
            f"the cluster at {self._address} has had no workers for {_WORKERLESS_SECONDS} s."
        )


def _run_on_worker(
    task: Task, work: Callable[[Task], Result]
) -> ResultWithNotices[Result] | _BadInput:
    try:
        return run_holding_notices(work, task)
    except InputError as error:
        return _BadInput(str(error))


def _installation(folder: str) -> _Installation:
    return _Installation(version("ranksum"), Path(folder).is_dir())


def _check_scheduler_answers(scheduler: str) -> None:
    """Try a handshake with the scheduler, and raise an error if it does not answer in time.

    Dask's own timeout does not cover a port that accepts the connection and stays silent.
    """
    import asyncio

    import distributed

    async def handshake() -> None:
        security = vars(distributed)["Security"]().get_connection_args("client")
        greeting = vars(distributed)["connect"](scheduler, **security)
        (await asyncio.wait_for(greeting, CONNECT_SECONDS)).abort()

    asyncio.run(handshake())


@contextmanager
def open_cluster(scheduler: str, folder: Path) -> Iterator[Cluster]:
    """Connect to the cluster at `scheduler`, and check that all its workers can see `folder`."""
    require_extra("cluster", "--scheduler", "distributed")
    import distributed

    for name in ("distributed", "distributed.client"):  # each has a level of its own
        logging.getLogger(name).setLevel(logging.CRITICAL)
    address = printable(scheduler)
    connect = vars(distributed)["Client"]
    try:
        _check_scheduler_answers(scheduler)
        client = connect(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address}. Start one with `dask scheduler`, and give "
            "its address, as tcp://HOST:8786."
        ) from error
    with client:
        _check_workers(client, address, folder)
        yield Cluster(client, address)


def _check_workers(client: Any, address: str, folder: Path) -> None:
    try:
        client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        workers: dict[str, _Installation] = client.run(_installation, str(folder))
    except TimeoutError as error:
        raise InputError(
            f"the scheduler at {address} has no workers. Start some with `dask worker {address}`."
        ) from error
    except ImportError as error:
        raise InputError(f"a worker of {address} lacks ranksum. Install it on each.") from error
    ours = version("ranksum")
    for worker, theirs in workers.items():
        if theirs.version != ours:
            raise InputError(
                f"the worker {worker} has ranksum {theirs.version}, and this is {ours}."
            )
        if not theirs.sees_folder:
            raise InputError(
                f"the worker {worker} cannot see {folder.parent}. Name shared storage with "
                "--scratch."
            )

"""Notices and progress: what a user is told beside a result, on standard error.

Every notice is given through `notify`. It reaches the `ranksum` logger as a warning, unless a
caller further up holds notices back, to show them in its own way or to drop them.
"""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

LOGGER = logging.getLogger("ranksum")

_held: ContextVar[list[str] | None] = ContextVar("held", default=None)
Item = TypeVar("Item")
Result = TypeVar("Result")
_LIKE_NOTICES_MAX = 3

# The command sets this to a function that wraps a loop in a progress bar.
progress_display: ContextVar[Callable[[Sequence[Any], str], Iterable[Any]] | None] = ContextVar(
    "progress_display", default=None
)


def notify(notice: str) -> None:
    held = _held.get()
    if held is None:
        LOGGER.warning("%s", notice)
    elif notice not in held:
        held.append(notice)


@contextmanager
def held_notices() -> Iterator[list[str]]:
    """Collect this thread's notices inside the block, without repeats, instead of logging them."""
    held: list[str] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)


@dataclass(frozen=True)
class ResultWithNotices(Generic[Result]):
    """A task's result, with the notices that were held back for its caller to give."""

    result: Result
    notices: list[str]


def run_holding_notices(
    function: Callable[[Item], Result], task: Item
) -> ResultWithNotices[Result]:
    """Run a task, and return its result together with its notices.

    This is for a task in another thread or on another machine, whose notices would be lost.
    """
    with held_notices() as notices:
        result = function(task)
    return ResultWithNotices(result, notices)


def give_held_notices(*tasks: ResultWithNotices[Result]) -> None:
    """Give the tasks' notices in this thread, each once."""
    for notice in dict.fromkeys(notice for task in tasks for notice in task.notices):
        notify(notice)


@contextmanager
def first_few_notices() -> Iterator[None]:
    """Hold back the block's notices, and give only the first few when it finishes.

    Each shard of a fleet may give a similar notice, and all of them would be too many.
    """
    with held_notices() as notices:
        yield
    for notice in notices[:_LIKE_NOTICES_MAX]:
        notify(notice)


def track(items: Sequence[Item], label: str) -> Iterable[Item]:
    """Return `items` to loop over, with a progress bar if the command shows one."""
    display = progress_display.get()
    return items if display is None else display(items, label)

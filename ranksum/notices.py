"""Notices and progress: what a user is told beside a result, on standard error.

Every notice is given through `notify`. It reaches the `ranksum` logger as a warning, unless a
caller further up holds notices back, to show them in its own way or to drop them.
"""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

LOGGER = logging.getLogger("ranksum")

_held: ContextVar[list[str] | None] = ContextVar("held", default=None)
Item = TypeVar("Item")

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


def track(items: Sequence[Item], label: str) -> Iterable[Item]:
    """Return `items` to loop over, with a progress bar if the command shows one."""
    display = progress_display.get()
    return items if display is None else display(items, label)

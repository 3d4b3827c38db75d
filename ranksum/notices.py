"""Notices: what a user should know about a result, though it is no error.

Every notice is given through `notify`. It reaches the `ranksum` logger as a warning, unless a
caller further up holds notices back, to show them in its own way or to drop them.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

LOGGER = logging.getLogger("ranksum")

_held: ContextVar[list[str] | None] = ContextVar("held", default=None)


def notify(notice: str) -> None:
    held = _held.get()
    if held is None:
        LOGGER.warning("%s", notice)
    elif notice not in held:
        held.append(notice)


@contextmanager
def held_notices() -> Iterator[list[str]]:
    """The notices that this thread gives inside the block, each once. None of them is logged."""
    held: list[str] = []
    token = _held.set(held)
    try:
        yield held
    finally:
        _held.reset(token)

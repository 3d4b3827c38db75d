"""Lets long loops be followed by whoever is watching, and costs nothing otherwise."""

from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from typing import Any, TypeVar

Item = TypeVar("Item")

watcher: ContextVar[Callable[[Sequence[Any], str], Iterable[Any]] | None] = ContextVar(
    "watcher", default=None
)


def track(items: Sequence[Item], label: str) -> Iterable[Item]:
    watch = watcher.get()
    return items if watch is None else watch(items, label)

"""The notices of work that is done in parts, perhaps in other threads or on other machines."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Generic, TypeVar

from ranksum.notices import held_notices, notify

Task = TypeVar("Task")
Result = TypeVar("Result")

_LIKE_NOTICES_MAX = 3


@dataclass(frozen=True)
class Finished(Generic[Result]):
    """A task's result, with the notices that whoever asked for it must give again."""

    result: Result
    notices: list[str]


def run_holding_notices(function: Callable[[Task], Result], task: Task) -> Finished[Result]:
    with held_notices() as notices:
        result = function(task)
    return Finished(result, notices)


def give_again(*tasks: Finished[Result]) -> None:
    """Give the tasks' notices in this thread, each once."""
    for notice in dict.fromkeys(notice for task in tasks for notice in task.notices):
        notify(notice)


@contextmanager
def first_few_notices() -> Iterator[None]:
    """Once the block has finished, give its first few notices. Each shard may have one alike."""
    with held_notices() as notices:
        yield
    for notice in notices[:_LIKE_NOTICES_MAX]:
        notify(notice)

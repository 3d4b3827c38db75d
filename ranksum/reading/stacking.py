"""Frames held as they are read, and then stacked into one."""

import math
from collections import deque
from collections.abc import Iterable, Iterator

import polars as pl

from ranksum.reading.tables.table import DRIVE, attribute_columns
from ranksum.smart.attributes import attribute_key


class HeldFrames(Iterator[pl.DataFrame]):
    """Frames that were read ahead. It lets go of each as it hands it on, to free its memory."""

    def __init__(self, frames: Iterator[pl.DataFrame], cells: float = math.inf) -> None:
        """Reads until the frames end, or until they would pass so many `cells` once stacked."""
        self._held: deque[pl.DataFrame] = deque()
        names: set[str] = set()
        rows = 0
        for frame in frames:
            self._held.append(frame)
            names.update(frame.columns)
            rows += frame.height
            if rows * len(names) > cells:
                break

    def __len__(self) -> int:
        return len(self._held)

    def __next__(self) -> pl.DataFrame:
        if not self._held:
            raise StopIteration
        return self._held.popleft()


def stack(frames: Iterable[pl.DataFrame], coded: bool = True) -> pl.DataFrame:
    """One frame, in which an attribute has the spelling of the first frame that has it.

    If `coded`, DRIVE is categorical, and otherwise text.
    """
    drive_type = pl.Categorical if coded else pl.String
    spellings: dict[str, str] = {}
    alike = []
    for frame in frames:
        renamed = {
            name: spellings.setdefault(attribute_key(name), name)
            for name in attribute_columns(frame)
        }
        alike.append(frame.lazy().rename(renamed).cast({DRIVE: drive_type}))
    return pl.concat(alike, how="diagonal_relaxed").collect().rechunk()

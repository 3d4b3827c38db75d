"""The readings behind the worst verdicts, for a page that plots them."""

from itertools import islice

import numpy as np

from ranksum.fleet.drives import Drives
from ranksum.fleet.fleet import Fleet
from ranksum.verdicts.packed import Verdicts


def worst_histories(drives: Drives, verdicts: Verdicts, count: int) -> Fleet | None:
    """The drives of the first `count` verdicts, or None if none of those has a reading."""
    wanted = {(verdict["serial"], verdict["model"]) for verdict in islice(verdicts, count)}
    if not wanted:
        return None
    chosen = np.array(
        [drive in wanted for drive in zip(drives.serials, drives.models, strict=True)]
    )
    return drives.select(chosen).load() if chosen.any() else None

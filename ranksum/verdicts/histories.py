"""The readings behind the worst verdicts, for a page that plots them."""

from itertools import islice

import numpy as np

from ranksum.fleet.drives import Drives
from ranksum.fleet.fleet import Fleet
from ranksum.verdicts.attention import worth_plotting
from ranksum.verdicts.packed import Verdicts


def worst_histories(drives: Drives, verdicts: Verdicts, count: int) -> Fleet | None:
    """The first `count` drives that are worth plotting, or None if none of those has a reading."""
    shown = islice(worth_plotting(verdicts), count)
    wanted = {(verdict["serial"], verdict["model"]) for verdict, _ in shown}
    if not wanted:
        return None
    chosen = np.array(
        [drive in wanted for drive in zip(drives.serials, drives.models, strict=True)]
    )
    return drives.select(chosen).load() if chosen.any() else None

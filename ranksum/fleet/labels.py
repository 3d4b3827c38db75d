"""The third label: drives that were taken for failed, and in which no problem was found."""

import numpy as np
from numpy.typing import NDArray

from ranksum.fleet.fleet import Fleet
from ranksum.smart.attributes import NO_PROBLEM_FOUND


def no_problem_found(fleet: Fleet) -> NDArray[np.bool_]:
    """Marks those drives. They count as good, unless they failed later."""
    return return_rows(fleet) >= 0


def return_rows(fleet: Fleet) -> NDArray[np.int64]:
    """Each drive's last reading with that label, or -1."""
    if NO_PROBLEM_FOUND not in fleet.attributes:
        return np.full(fleet.drive_count, -1)
    labelled = np.where(fleet.values(NO_PROBLEM_FOUND) > 0, np.arange(len(fleet.time)), -1)
    return np.where(fleet.failed, -1, fleet.peaks(labelled))

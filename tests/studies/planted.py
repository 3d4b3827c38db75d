"""A fleet whose answers are planted."""

import numpy as np
import pytest

from tests.fleets import fleet_of

DRIVES = 400
FAILED = 40
DAYS = 60
LEAD = 12


def planted_fleet():
    """197 climbs for the last LEAD days of a failure, and of the last good drive. 198 copies it."""
    pytest.importorskip("statsmodels")
    pytest.importorskip("rgf")
    rng = np.random.default_rng(0)
    days = np.arange(DAYS)
    pending = np.zeros((DRIVES, DAYS), int)
    onsets = rng.integers(80, 84, (FAILED + 1, 1))
    pending[[*range(FAILED), -1], -LEAD:] = onsets + 4 * np.arange(LEAD)
    return fleet_of(
        failed=range(FAILED),
        smart_9_raw=rng.integers(9000, size=(DRIVES, 1)) + 24 * days,
        smart_188_raw=np.cumsum(rng.random((DRIVES, DAYS)) < 0.002, axis=1),
        smart_194_raw=rng.integers(25, 35, (DRIVES, DAYS)),
        smart_197_raw=pending,
        smart_198_raw=pending,
        smart_199_raw=np.zeros((DRIVES, DAYS), int),
        mystery=(np.arange(DRIVES) < FAILED)[:, None] * (DAYS - days),
    )

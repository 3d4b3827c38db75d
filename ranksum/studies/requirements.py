"""Check that a fleet can be studied, and choose the attributes to study."""

import numpy as np

from ranksum.calibration.screening import CLOCK, LABEL, label_leak, why_name_is_excluded
from ranksum.errors import InputError
from ranksum.fleet.fleet import Fleet, check_fleet
from ranksum.smart.attributes import PASSED, REMARKS, ROTATION_RATE, UNDATED, smart_field

DRIVES_MIN = 10


def check_enough(fleet: Fleet, study: str, which: str = "the data") -> None:
    check_fleet(fleet)
    if fleet.lengths.max() < 2:
        raise InputError(f"the study of {study} needs histories, and each drive has one reading.")
    failed = int(fleet.failed.sum())
    good = fleet.drive_count - failed
    if min(failed, good) < DRIVES_MIN:
        raise InputError(
            f"the study of {study} needs {DRIVES_MIN} failed drives and {DRIVES_MIN} good ones, "
            f"and {which} has {failed:,} and {good:,}. Add a longer history; "
            "`ranksum calibrate` works with no failures."
        )


def measurements(fleet: Fleet) -> list[str]:
    """Return the attributes, without thresholds, flags and other columns that describe them."""
    return [name for name in fleet.attributes if _is_measurement(name)]


def _is_measurement(name: str) -> bool:
    field = smart_field(name)
    if field is None:
        return name not in (PASSED, ROTATION_RATE, UNDATED, *REMARKS)
    _, kind = field
    return kind in ("raw", "normalized")


def why_it_leaks(fleet: Fleet, name: str) -> str | None:
    """How an attribute gives the label or the time away, if it does."""
    suspicion = why_name_is_excluded(name)
    if suspicion in (LABEL, CLOCK):
        return suspicion
    ends_blank = np.isnan(fleet.values(name)[fleet.starts[1:] - 1])
    goes_blank = ends_blank & fleet.drives_with(name)
    if goes_blank[fleet.failed].mean() > 0.5 and goes_blank[~fleet.failed].mean() < 0.1:
        return "it goes blank when a drive fails"
    return label_leak(fleet, name)

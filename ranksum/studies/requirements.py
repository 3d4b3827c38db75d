"""Check that a fleet can be studied, and choose the attributes to study."""

import numpy as np

from ranksum.calibration.screening import CLOCK, LABEL, label_leak, why_name_is_excluded
from ranksum.errors import InputError
from ranksum.evaluation.scoring import is_snapshot
from ranksum.fleet.fleet import Fleet, check_fleet
from ranksum.smart.attributes import PASSED, REMARKS, ROTATION_RATE, UNDATED, smart_field

DRIVES_MIN = 10


def snapshot_error(study: str, which: str, remedy: str) -> InputError:
    """Return the error with which a study refuses data that has too little history."""
    return InputError(
        f"the study of {study} needs histories, and {which} is a snapshot, with only one or a few "
        f"readings of a drive. {remedy}"
    )


def check_enough(fleet: Fleet, study: str, which: str = "the data") -> None:
    """Raise InputError if the fleet is a snapshot, or has too few failed or good drives."""
    check_fleet(fleet)
    if is_snapshot(fleet):
        remedy = (
            "Add more days of the good drives, or rank the counts themselves with "
            "`ranksum calibrate --method rarity`."
        )
        raise snapshot_error(study, which, remedy)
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
    return field.kind in ("raw", "normalized")


def why_it_leaks(fleet: Fleet, name: str) -> str | None:
    """Return how an attribute gives the label or the time away, or None if it does not."""
    suspicion = why_name_is_excluded(name)
    if suspicion in (LABEL, CLOCK):
        return suspicion
    ends_blank = np.isnan(fleet.values(name)[fleet.starts[1:] - 1])
    goes_blank = ends_blank & fleet.drives_with(name)
    if goes_blank[fleet.failed].mean() > 0.5 and goes_blank[~fleet.failed].mean() < 0.1:
        return "it goes blank when a drive fails"
    return label_leak(fleet, name)

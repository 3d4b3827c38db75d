"""What the studies of a fleet ask of it."""

from typing import Any

import numpy as np

from ranksum.calibration.screening import CLOCK, LABEL, leak, named_suspicion
from ranksum.errors import InputError
from ranksum.fleet.drives import check_fleet
from ranksum.fleet.fleet import Fleet
from ranksum.fleet.summary import notify_of_mixed_models, summarize
from ranksum.smart.attributes import PASSED, ROTATION_RATE, UNDATED, smart_field

DRIVES_MIN = 10


def check_enough(fleet: Fleet, study: str, which: str = "the data") -> None:
    check_fleet(fleet)
    if fleet.lengths.max() < 2:
        raise InputError(f"the study of {study} needs histories, and each drive has one reading.")
    failed = int(fleet.failed.sum())
    if min(failed, fleet.drive_count - failed) < DRIVES_MIN:
        raise InputError(
            f"the study of {study} needs {DRIVES_MIN} failed drives and {DRIVES_MIN} good ones, "
            f"and {which} has {failed:,} and {fleet.drive_count - failed:,}. Add a longer history; "
            "`ranksum calibrate` works with no failures."
        )


def studied(fleet: Fleet) -> dict[str, Any]:
    """The keys that say what was studied. A mix of models gets a notice."""
    notify_of_mixed_models(fleet)
    return {"simulated": fleet.simulated, "data": summarize(fleet)}


def measurements(fleet: Fleet) -> list[str]:
    """The attributes, without the columns that only qualify them."""
    return [
        name
        for name in fleet.attributes
        if (smart_field(name) or (0, "raw"))[1] in ("raw", "normalized")
        and name not in (PASSED, ROTATION_RATE, UNDATED)
    ]


def why_it_leaks(fleet: Fleet, name: str) -> str | None:
    if (reason := named_suspicion(name)) in (LABEL, CLOCK):
        return reason
    blank = np.isnan(fleet.values(name)[fleet.starts[1:] - 1])
    ever = fleet.drives_with(name)
    shares = [(blank & ever)[drives].mean() for drives in (fleet.failed, ~fleet.failed)]
    return (
        "it goes blank when a drive fails" if shares[0] > 0.5 > 5 * shares[1] else leak(fleet, name)
    )

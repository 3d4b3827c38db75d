"""What a detector is worth in data that is not lost, after section 6 of Li et al."""

import os
from dataclasses import replace
from typing import Any

from ranksum.documents import parse_json
from ranksum.errors import InputError
from ranksum.evaluation.rates import tidy
from ranksum.notices import notify
from ranksum.studies.markov import Rates, mttdl_hours

YEAR_HOURS = 8760  # the paper's
PARITY = {"RAID-5": 1, "RAID-6": 2}
CURVE_DRIVES = (4, 6, 8, 12, 16, 24, 32, 64, 128, 256, 512, 1024)
_REMEDY = "Save one with `ranksum evaluate --json`, or name a profile."
_BOUNDS = {
    "detection": (0, 100),
    "far_per_year": (0, 1e6),
    "lead_hours": (0, 1e7),
    "mttf_hours": (1, 1e10),
    "mttr_hours": (0.001, 1e7),
    "array_drives": (3, 100_000),
    "capacity_tb": (1e-6, 1e6),
}


def study_reliability(
    *,
    detection: float | None = None,
    lead_hours: float | None = None,
    far_per_year: float | None = None,
    evaluation: str | os.PathLike[str] | None = None,
    mttf_hours: float = 1_390_000,
    mttr_hours: float = 8,
    array_drives: int = 12,
    capacity_tb: float = 1,
) -> dict[str, Any]:
    """The JSON of `ranksum study reliability`. Rates are in percent."""
    if detection is not None and 0 < detection < 1:
        notify(f"--detection is a percentage: {detection:g} means {detection:g} in 100.")
    given = {"detection": detection, "lead_hours": lead_hours, "far_per_year": far_per_year}
    inputs = (_saved(evaluation) if evaluation else {}) | {
        k: v for k, v in given.items() if v is not None
    }
    simulated = inputs.pop("simulated", False)
    if "detection" not in inputs or (inputs["detection"] and "lead_hours" not in inputs):
        raise InputError(
            "describe the detector with --detection and --lead-hours, or with --evaluation."
        )
    inputs |= {
        "mttf_hours": mttf_hours,
        "mttr_hours": mttr_hours,
        "array_drives": array_drives,
        "capacity_tb": capacity_tb,
    }
    for name, value in inputs.items():
        least, most = _BOUNDS[name]
        if not least <= value <= most:
            raise InputError(
                f"--{name.replace('_', '-')} is {value:g}; use a number from {least:,.10g} to "
                f"{most:,.0f}."
            )
    lead, far = inputs.get("lead_hours", 0), inputs.get("far_per_year")
    rates = Rates(mttf_hours, mttr_hours, inputs["detection"] / 100, lead if lead > 1e-6 else 0)
    blind = replace(rates, detection=0)
    # Equation 10: a warning saves the drive if the replacement wins its race with the failure.
    saved = rates.detection * lead / (lead + mttr_hours)
    mttdl = mttf_hours / (1 - saved)

    def array(name: str, drives: int) -> dict[str, Any]:
        petabytes = (drives - PARITY[name]) * capacity_tb / 1000
        row: dict[str, Any] = {"name": name, "drives": drives}
        for suffix, case in (("", rates), ("_without", blind)):
            hours = mttdl_hours(case, drives, PARITY[name])
            row[f"mttdl_hours{suffix}"] = tidy(hours)
            row[f"losses_per_petabyte_year{suffix}"] = tidy(YEAR_HOURS / hours / petabytes)
        replaced = None if far is None else tidy(far / 100 * drives / petabytes)
        return row | {"good_drives_replaced_per_petabyte_year": replaced}

    return {
        "detection_percent": inputs["detection"],
        "lead_hours": lead,
        "far_per_year_percent": far,
        "mttf_hours": mttf_hours,
        "mttr_hours": mttr_hours,
        "capacity_tb": capacity_tb,
        "simulated": simulated,
        "single_drive_mttdl_hours": tidy(mttdl),
        "single_drive_loss_percent": _yearly_percent(mttdl),
        "single_drive_loss_percent_without": _yearly_percent(mttf_hours),
        "failures_averted_per_1000_drive_years": tidy(1000 * saved * YEAR_HOURS / mttf_hours),
        "good_drives_replaced_per_1000_drive_years": None if far is None else tidy(10 * far),
        "arrays": [array(name, int(array_drives)) for name in PARITY],
        "curve": [array(name, drives) for name in PARITY for drives in CURVE_DRIVES],
    }


def _yearly_percent(mttdl: float) -> float:
    """The paper's equation 11, which is a little over the true probability."""
    return tidy(min(100, 100 * YEAR_HOURS / mttdl))


def _saved(path: str | os.PathLike[str]) -> dict[str, Any]:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"evaluation is a {type(path).__name__}; pass the name of its file.")
    result = parse_json(path, f"not an evaluation. {_REMEDY}")
    try:
        record = result.get("calibration", result)
        simulated = bool(record.get("data", {}).get("simulated"))
        result = record.get("cross_validated") or record.get("in_sample") or record
        if result["detection_percent"] is None:
            raise InputError(
                f"{path} was measured on no failed drives, so its detection is unknown."
            )
        # The model would spread a mean over the warnings that come on the day of failure too.
        advance, ahead = result["advance_days"], result["detected_day_ahead"]
        days = advance.get("mean", advance["median"]) * result["detected"] / ahead if ahead else 0
        far = result["far_per_year_percent"]
        found = {
            "detection": float(result["day_ahead_percent"]),
            "lead_hours": tidy(24 * days),
            "simulated": simulated,
        }
        return found | ({} if far is None else {"far_per_year": float(far)})
    except InputError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError, OverflowError):
        raise InputError(f"{path} is not an evaluation. {_REMEDY}") from None

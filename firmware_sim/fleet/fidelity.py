"""A real fleet beside the simulation of it, measured in the same ways."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from firmware_sim.fleet.preset import Preset
from firmware_sim.fleet.simulation import Simulation
from ranksum.calibration.recipe import Recipe, fit
from ranksum.calibration.selection import Watched
from ranksum.calibration.target import Target
from ranksum.choices import DEFAULT_FOLDS, DEFAULT_HORIZON_DAYS
from ranksum.comparison.protocol import run_trial
from ranksum.core.constants import DEFAULT_WINDOW
from ranksum.durations import DAY
from ranksum.evaluation.outcomes import Outcomes, judge, pool
from ranksum.evaluation.rates import measure, named_rate, tidy
from ranksum.evaluation.scoring import exceeded, samples_of
from ranksum.evaluation.splits import by_drive
from ranksum.fleet.condense import condense, join_fleets, reduced
from ranksum.fleet.fleet import Fleet
from ranksum.methods.method import Setting
from ranksum.methods.rank_sums import RankSum
from ranksum.methods.thresholds import Thresholds
from ranksum.notices import held_notices
from ranksum.progress import track

TARGETS = (0.2, 1.0)
# The simulated side is larger, to keep its own noise out of the comparison.
_TIMES_LARGER, _DRIVES_MAX = 8, 20_000


def measure_fidelity(
    real: Fleet, preset: Preset, watched: Sequence[Watched], seed: int
) -> dict[str, Any]:
    drives = _TIMES_LARGER * min(real.drive_count, _DRIVES_MAX)
    blocks = Simulation(preset, drives, seed=seed).blocks(counters_only=True)
    simulated = join_fleets([condense(block, DEFAULT_WINDOW) for block in blocks])
    real = reduced(real, dict(watched).__contains__, DEFAULT_WINDOW)
    specs = tuple(f"{name}:{transform}" for name, transform in watched)
    good = min(int((~fleet.failed).sum()) for fleet in (real, simulated))
    settings = [
        Setting(Target(far), attributes=specs, seed=seed) for far in TARGETS if far * good >= 100
    ]
    transfer = []
    for setting in settings:
        with held_notices():
            detector = fit(Recipe(setting.target, attributes=specs), simulated)
        warned = judge(real, exceeded(detector, real), setting.horizon).warned[~real.failed]
        rate = named_rate("far", int(warned.sum()), len(warned))
        transfer.append({"target_far_percent": setting.target.far} | rate)
    return {
        "real": _shape(real, watched) | {"detection": _detection(real, settings)},
        "simulated": _shape(simulated, watched) | {"detection": _detection(simulated, settings)},
        "transfer": transfer,
    }


def _shape(fleet: Fleet, watched: Sequence[Watched]) -> dict[str, Any]:
    rows, sizes = [], []
    for name, transform in watched:
        samples = samples_of(fleet, name, transform)
        found = np.flatnonzero(samples > 0)
        rows.append(np.repeat(found, fleet.weights(found)))
        sizes.append(samples[rows[-1]])
    row, size = np.concatenate(rows), np.concatenate(sizes)
    failing = fleet.failed[fleet.drives_of(row)]
    grew = np.zeros(len(fleet.time), bool)
    grew[row] = True
    outcomes = judge(fleet, grew, float("inf"))

    def share(drives: NDArray[np.bool_]) -> float | None:
        return tidy(100 * outcomes.warned[drives].mean()) if drives.any() else None

    return {
        "drives": fleet.drive_count,
        "good_grown_percent": share(~fleet.failed),
        "failed_grown_percent": share(fleet.failed),
        "good_bursts": _quantiles(size[~failing], 50, 90, 99),
        "failed_bursts": _quantiles(size[failing], 50, 90, 99),
        "lead_days": _quantiles(outcomes.advance[fleet.failed & outcomes.warned] / DAY, 25, 50, 75),
    }


def _quantiles(values: NDArray[Any], *percents: int) -> list[float]:
    if not len(values):
        return []
    return [round(float(np.percentile(values, p, method="inverted_cdf")), 1) for p in percents]


def _detection(fleet: Fleet, settings: Sequence[Setting]) -> list[dict[str, Any]]:
    if not settings:
        return []
    parts: dict[tuple[str, float], list[Outcomes]] = {}
    splits = by_drive(fleet, DEFAULT_FOLDS, settings[0].seed)
    for make_split in track(splits, "Measuring fidelity"):
        split = make_split()
        for setting in settings:
            for name, method in (
                ("rank sum", RankSum(setting)),
                ("thresholds", Thresholds(setting)),
            ):
                trial = run_trial(method, split, setting)
                parts.setdefault((name, setting.target.far), []).append(trial.outcomes)
    return [
        {"name": name, "target_far_percent": far}
        | measure(pool(outcomes), "drive", DEFAULT_HORIZON_DAYS).to_dict()
        for (name, far), outcomes in parts.items()
    ]

"""Measure how closely a simulated fleet resembles the real one that it was fitted to."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from firmware_sim.fleet.preset import Preset
from firmware_sim.fleet.simulation import Simulation
from ranksum.calibration.fitting import fit
from ranksum.calibration.recipe import Recipe
from ranksum.calibration.selection import Watched
from ranksum.calibration.target import Target
from ranksum.choices import DEFAULT_FOLDS, DEFAULT_HORIZON_DAYS
from ranksum.comparison.protocol import run_fold
from ranksum.core.constants import DEFAULT_WINDOW
from ranksum.durations import DAY
from ranksum.evaluation.outcomes import Outcomes, judge, pool
from ranksum.evaluation.rates import measure, rate, tidy
from ranksum.evaluation.scoring import exceeded, samples_of
from ranksum.evaluation.splits import by_drive
from ranksum.fleet.condense import condense, condense_wanted, join_fleets
from ranksum.fleet.fleet import Fleet
from ranksum.methods.method import Setting
from ranksum.methods.rank_sums import RankSum
from ranksum.methods.thresholds import Thresholds
from ranksum.notices import held_notices, track
from ranksum.report.simulation import Detection, FarOnRealFleet, Fidelity, GrowthSummary

TARGETS = (0.2, 1.0)
# The simulated side is larger, to keep its own noise out of the comparison.
_TIMES_LARGER = 8
_DRIVES_MAX = 20_000


def measure_fidelity(
    real: Fleet, preset: Preset, watched: Sequence[Watched], seed: int
) -> Fidelity:
    drives = _TIMES_LARGER * min(real.drive_count, _DRIVES_MAX)
    blocks = Simulation(preset, drives, seed=seed).blocks(counters_only=True)
    simulated = join_fleets([condense(block, DEFAULT_WINDOW) for block in blocks])
    names = {each.attribute for each in watched}
    real = condense_wanted(real, lambda name: name in names, DEFAULT_WINDOW)
    specs = tuple(each.spec for each in watched)
    good_drives = min(int((~fleet.failed).sum()) for fleet in (real, simulated))
    # A target needs enough good drives to allow one false alarm.
    targets = [Target(far) for far in TARGETS if far * good_drives >= 100]
    settings = [Setting(target, attributes=specs, seed=seed) for target in targets]
    transfer = [_far_on_real_fleet(simulated, real, setting) for setting in settings]
    return {
        "real": _measure_fleet(real, watched, settings),
        "simulated": _measure_fleet(simulated, watched, settings),
        "transfer": transfer,
    }


def _far_on_real_fleet(simulated: Fleet, real: Fleet, setting: Setting) -> FarOnRealFleet:
    """Calibrate on the simulated fleet, and measure the false-alarm rate on the real one."""
    target = setting.target
    with held_notices():
        detector = fit(Recipe(target, attributes=setting.attributes), simulated).detector
    outcomes = judge(real, exceeded(detector, real), setting.horizon)
    warned = outcomes.warned[~real.failed]
    far = rate(int(warned.sum()), len(warned))
    return {
        "target_far_percent": target.far,
        "far_percent": far.percent,
        "far_interval": far.bounds,
    }


def _measure_fleet(
    fleet: Fleet, watched: Sequence[Watched], settings: Sequence[Setting]
) -> GrowthSummary:
    grew = np.zeros(len(fleet.time), bool)
    good_bursts = []
    failed_bursts = []
    for each in watched:
        samples = samples_of(fleet, each.attribute, each.transform)
        rows = np.flatnonzero(samples > 0)
        grew[rows] = True
        # A row of a condensed fleet may stand for several readings.
        rows = np.repeat(rows, fleet.weights(rows))
        failing = fleet.failed[fleet.drives_of(rows)]
        good_bursts.append(samples[rows[~failing]])
        failed_bursts.append(samples[rows[failing]])
    outcomes = judge(fleet, grew, float("inf"))
    lead_days = outcomes.advance[fleet.failed & outcomes.warned] / DAY
    return {
        "drives": fleet.drive_count,
        "good_grown_percent": _percent_true(outcomes.warned[~fleet.failed]),
        "failed_grown_percent": _percent_true(outcomes.warned[fleet.failed]),
        "good_bursts": _quantiles(np.concatenate(good_bursts), (50, 90, 99)),
        "failed_bursts": _quantiles(np.concatenate(failed_bursts), (50, 90, 99)),
        "lead_days": _quantiles(lead_days, (25, 50, 75)),
        "detection": _detection(fleet, settings),
    }


def _percent_true(flags: NDArray[np.bool_]) -> float | None:
    return tidy(100 * flags.mean()) if len(flags) else None


def _quantiles(
    values: NDArray[np.int64] | NDArray[np.float64], percents: Sequence[int]
) -> list[float]:
    if not len(values):
        return []
    quantiles = np.percentile(values, percents, method="inverted_cdf")
    return [round(float(quantile), 1) for quantile in quantiles]


def _detection(fleet: Fleet, settings: Sequence[Setting]) -> list[Detection]:
    if not settings:
        return []
    folds: dict[tuple[str, float], list[Outcomes]] = {}
    splits = by_drive(fleet, DEFAULT_FOLDS, settings[0].seed)
    for make_split in track(splits, "Measuring fidelity"):
        split = make_split()
        for setting in settings:
            methods = {"rank sum": RankSum(setting), "thresholds": Thresholds(setting)}
            for name, method in methods.items():
                outcomes = run_fold(method, split, setting).outcomes
                folds.setdefault((name, setting.target.far), []).append(outcomes)
    rows: list[Detection] = []
    for (name, far), parts in folds.items():
        figures = measure(pool(parts), "drive", DEFAULT_HORIZON_DAYS).to_dict()
        rows.append({"name": name, "target_far_percent": far, **figures})
    return rows

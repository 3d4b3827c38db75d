"""Test whether a method detects significantly more than the baseline at an equal FAR."""

from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import bdtr

from ranksum.calibration.new_alarms import alarms_by_limit
from ranksum.calibration.target import Target
from ranksum.comparison.protocol import FoldResult, MethodRecord
from ranksum.comparison.results import AtEqualFar, EqualFarTest, PairedTest, Significance
from ranksum.durations import YEAR
from ranksum.evaluation.rates import tidy

BASELINE = "threshold"
SIGNIFICANT = 0.05

Records = Mapping[str, MethodRecord]


def significance_by_method(repeats: Sequence[Records], target: Target) -> dict[str, AtEqualFar]:
    """Return the result for each method that could be tested on every repeat."""
    tests = [_tests_of_one_repeat(records, target) for records in repeats]
    found: dict[str, AtEqualFar] = {}
    for name in tests[0]:
        if all(name in of_repeat for of_repeat in tests):
            own = [of_repeat[name] for of_repeat in tests]
            found[name] = {"standing": _significance(own), "tests": own}
    return found


def paired_test(ours: NDArray[np.bool_], theirs: NDArray[np.bool_]) -> PairedTest:
    """Run McNemar's exact test, given which failures each of two methods detects."""
    gained = int((ours & ~theirs).sum())
    lost = int((theirs & ~ours).sum())
    p_value = min(1.0, 2 * float(bdtr(min(gained, lost), gained + lost, 0.5)))
    return {"gained": gained, "lost": lost, "p_value": tidy(p_value)}


def holm(p_values: Mapping[str, float]) -> dict[str, float]:
    """Adjust p-values by Holm's method, which bounds the chance of any false claim among them."""
    adjusted = {}
    highest = 0.0
    for rank, name in enumerate(sorted(p_values, key=p_values.__getitem__)):
        highest = max(highest, (len(p_values) - rank) * p_values[name])
        adjusted[name] = tidy(min(highest, 1.0))
    return adjusted


def _significance(tests: Sequence[EqualFarTest]) -> Significance:
    if any(test["adjusted_p_value"] >= SIGNIFICANT for test in tests):
        return "unclear"
    if all(test["gained"] > test["lost"] for test in tests):
        return "ahead"
    if all(test["gained"] < test["lost"] for test in tests):
        return "behind"
    return "unclear"


def _tests_of_one_repeat(records: Records, target: Target) -> dict[str, EqualFarTest]:
    if BASELINE not in records:
        return {}
    tests = {}
    for name, record in records.items():
        if name == BASELINE or record.fixed:
            continue
        if test := _test_at_equal_far(record.folds, records[BASELINE].folds, target):
            tests[name] = test
    for name, adjusted in holm({name: test["p_value"] for name, test in tests.items()}).items():
        tests[name]["adjusted_p_value"] = adjusted
    return tests


def _test_at_equal_far(
    folds: Sequence[FoldResult], rival_folds: Sequence[FoldResult], target: Target
) -> EqualFarTest | None:
    """Run the paired test, with limits set again in each fold since each has its own scale."""
    ours = []
    theirs = []
    false_alarms = 0
    for fold, rival, allowed in zip(folds, rival_folds, _allowances(folds, target), strict=True):
        alarms = _common_false_alarms(fold, rival, allowed)
        if alarms is None:
            continue
        ours.append(_detected(fold, alarms))
        theirs.append(_detected(rival, alarms))
        false_alarms += alarms
    if not any(map(len, ours)):
        return None
    detected = np.concatenate(ours)
    rival_detected = np.concatenate(theirs)
    test = paired_test(detected, rival_detected)
    return {
        "false_alarms": false_alarms,
        "failed_drives": len(detected),
        "detected": int(detected.sum()),
        "threshold_detected": int(rival_detected.sum()),
        **test,
        "adjusted_p_value": test["p_value"],
    }


def _allowances(folds: Sequence[FoldResult], target: Target) -> list[int]:
    """Divide the false alarms that the target allows among the folds."""
    observed = [fold.outcomes.observed[~fold.outcomes.failed] for fold in folds]
    exposures = [each.sum() / YEAR if target.per == "year" else len(each) for each in observed]
    so_far = np.floor(np.round(np.cumsum(exposures) * target.far / 100, 9)).astype(int)
    allowances: list[int] = np.diff(so_far, prepend=0).tolist()
    return allowances


def _false_alarms_by_limit(fold: FoldResult) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    return alarms_by_limit(fold.peaks[~fold.outcomes.failed], fold.backlog_scores)


def _common_false_alarms(fold: FoldResult, rival: FoldResult, allowed: int) -> int | None:
    """Return the most false alarms within `allowed` that both can give, or else the fewest."""
    if fold.impassable or rival.impassable or fold.outcomes.failed.all():
        return None
    common = np.intersect1d(_possible_false_alarms(fold), _possible_false_alarms(rival))
    if not len(common):
        return None
    return int(common[common <= allowed].max(initial=common[0]))


def _possible_false_alarms(fold: FoldResult) -> NDArray[np.int64]:
    """Return each count of false alarms that some limit gives. Ties rule out the others."""
    limits, alarms = _false_alarms_by_limit(fold)
    # Where scores saturate, the highest limit is one that nothing can pass.
    saturated = limits[0] == fold.peaks.max() and (fold.peaks == limits[0]).sum() > 1
    return np.unique(alarms[1:] if saturated else alarms)


def _detected(fold: FoldResult, false_alarms: int) -> NDArray[np.bool_]:
    """Mark the failures that are over the lowest limit with at most this many false alarms."""
    limits, alarms = _false_alarms_by_limit(fold)
    over: NDArray[np.bool_] = fold.peaks[fold.outcomes.failed] > limits[alarms <= false_alarms][-1]
    return over

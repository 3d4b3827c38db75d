"""Add up one method's folds and repeats into its JSON result."""

from collections.abc import Sequence
from statistics import mean, stdev

import numpy as np

from ranksum.comparison.protocol import CURVE_TARGETS, MethodRecord
from ranksum.comparison.results import AtEqualFar, CurvePoint, MethodResult, PairedTest, Spread
from ranksum.comparison.significance import BASELINE, Records, paired_test
from ranksum.evaluation.rates import Evaluation, measure, tidy
from ranksum.methods.method import Setting


def method_result(
    name: str, repeats: Sequence[Records], at_equal_far: AtEqualFar | None, setting: Setting
) -> MethodResult:
    records = [each[name] for each in repeats]
    folds = [fold for each in records for fold in each.folds]
    evaluations = [
        measure(each.outcomes, setting.target.basis, setting.horizon) for each in records
    ]
    first = records[0]
    findings = first.findings.copy()
    if notes := [note for each in records for note in each.findings.get("notes", [])]:
        findings["notes"] = list(dict.fromkeys(notes))
    return {
        "name": name,
        **evaluations[0].to_dict(),
        "calibrated": not first.fixed,
        "model_size": first.size,
        "findings": findings,
        "curve": [] if first.fixed else _curve(first, evaluations[0]),
        "against_threshold": _at_own_limits(first, repeats[0].get(BASELINE)),
        "at_equal_far": at_equal_far,
        "spread": _spreads(evaluations),
        "impassable_limit": all(fold.impassable for fold in folds),
        "impassable_folds": sum(fold.impassable for fold in folds),
        "training_too_short": any(fold.training_too_short for fold in folds),
        "ranking": first.ranking,
        "seconds": round(sum(each.seconds for each in records), 2),
    }


def _curve(record: MethodRecord, evaluation: Evaluation) -> list[CurvePoint]:
    false_alarms = np.sum([fold.curve_false_alarms for fold in record.folds], axis=0).tolist()
    detected = np.sum([fold.curve_detected for fold in record.folds], axis=0).tolist()
    return [
        {
            "target_far_percent": target,
            "far_percent": _percent(alarms, evaluation.good_drives),
            "detection_percent": _percent(found, evaluation.failed_drives),
        }
        for target, alarms, found in zip(CURVE_TARGETS, false_alarms, detected, strict=True)
    ]


def _percent(count: int, drives: int) -> float | None:
    return tidy(100 * count / drives) if drives else None


def _at_own_limits(record: MethodRecord, rival: MethodRecord | None) -> PairedTest | None:
    if rival is None or rival is record or record.impassable or rival.impassable:
        return None
    failed = record.outcomes.failed
    return paired_test(record.outcomes.warned[failed], rival.outcomes.warned[failed])


def _spreads(evaluations: Sequence[Evaluation]) -> dict[str, Spread]:
    """Return the spread over the repeats of each figure that all of them have."""
    if len(evaluations) == 1:
        return {}
    repeats = [_numbers(evaluation) for evaluation in evaluations]
    return {
        key: _spread([numbers[key] for numbers in repeats])
        for key in repeats[0]
        if all(key in numbers for numbers in repeats)
    }


def _numbers(evaluation: Evaluation) -> dict[str, float]:
    figures = evaluation.to_dict().items()
    numbers = {key: value for key, value in figures if isinstance(value, int | float)}
    if evaluation.advance_days:
        numbers["median_advance_days"] = evaluation.advance_days["median"]
    return numbers


def _spread(values: Sequence[float]) -> Spread:
    return {
        "mean": tidy(mean(values)),
        "standard_deviation": tidy(stdev(values)),
        "least": tidy(min(values)),
        "most": tidy(max(values)),
    }

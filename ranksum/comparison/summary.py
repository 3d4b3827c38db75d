"""One method's folds, added up."""

import numpy as np
from scipy.special import bdtr

from ranksum.comparison.protocol import CURVE_TARGETS
from ranksum.comparison.record import MethodRecord
from ranksum.comparison.results import CurvePoint, MethodResult, PairedTest
from ranksum.evaluation.rates import Evaluation, measure, tidy
from ranksum.methods.method import Setting


def method_result(
    name: str, record: MethodRecord, rival: MethodRecord | None, setting: Setting, timed: bool
) -> MethodResult:
    evaluation = measure(record.outcomes, setting.target.per, setting.horizon)
    result: MethodResult = {
        "name": name,
        **evaluation.to_dict(),
        "calibrated": not record.fixed,
        "model_size": record.size,
        "findings": record.findings,
        "curve": [] if record.fixed else _curve(record, evaluation),
        "against_threshold": None if rival is None else _paired_test(record, rival),
        "seconds": round(record.seconds, 2),
    }
    if not timed:
        del result["seconds"]
    return result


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


def _paired_test(record: MethodRecord, rival: MethodRecord) -> PairedTest:
    """McNemar's exact test."""
    failed = record.outcomes.failed
    ours = record.outcomes.warned[failed]
    theirs = rival.outcomes.warned[failed]
    gained = int((ours & ~theirs).sum())
    lost = int((theirs & ~ours).sum())
    p_value = min(1.0, 2 * float(bdtr(min(gained, lost), gained + lost, 0.5)))
    return {"gained": gained, "lost": lost, "p_value": tidy(p_value)}

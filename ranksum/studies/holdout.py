"""One split of the study of replacement: train on 80% of the drives, and test on the rest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from sklearn.tree import DecisionTreeClassifier

from ranksum.durations import DAY
from ranksum.evaluation.rates import rate
from ranksum.evaluation.splits import deal_folds
from ranksum.fleet.fleet import Fleet
from ranksum.methods.botezatu import downsampled, smoothed
from ranksum.methods.history import Features, History, Mask, Matrix, Rows
from ranksum.methods.learner import Estimator
from ranksum.methods.method import TreeRule
from ranksum.methods.samples import WeightedRows
from ranksum.methods.tree_rules import tree_rules
from ranksum.smart.attributes import USUAL_COUNTERS
from ranksum.studies.classifiers import CLASSIFIERS, Scores, fitted, flagged_by, scores_of
from ranksum.studies.matching import matched_rows
from ranksum.studies.shifts import Leads

DAYS_AHEAD = (1, 3, 10, 30)
BASELINE = "tree, five attributes"
REWEIGHTED = "gbdt, weighted"
_SELECTED_SHARE = 0.01  # of the failed drives, which must show a shift


class HeldOutRule(TreeRule):
    held_out_drives: int
    held_out_confidence_percent: float | None
    held_out_confidence_interval: list[float] | None


@dataclass(frozen=True)
class Holdout:
    """Scores are by the classifier's name."""

    downsampled: dict[str, Scores]  # on held-out drives that are downsampled, as in the paper
    fleet: dict[str, Scores]  # on every held-out drive
    recall_ahead: dict[int, float]  # the greedy forest's percent, by the days ahead
    rules: list[HeldOutRule]


class _Sides(NamedTuple):
    failed: Mask
    training: WeightedRows
    test: Mask


def smoothing_windows(leads: Mapping[str, Leads], failures: Mask) -> dict[str, int]:
    """The attributes that shift on enough of these failures, with their median lead in readings."""
    windows = {}
    for name, by_drive in leads.items():
        found = [lead for drive, lead in by_drive.items() if failures[drive]]
        if len(found) > _SELECTED_SHARE * failures.sum():
            windows[name] = round(float(np.median(found)))
    return windows or dict.fromkeys(leads, 1)


def run_holdout(history: History, leads: Mapping[str, Leads], seed: int) -> Holdout:
    """`leads` has every failed drive's shifts. Only those of the training side are used."""
    failed = history.fleet.failed
    test = deal_folds(failed, 5, seed) == 0
    windows = smoothing_windows(leads, failed & ~test)
    features = smoothed(windows)
    rows = _scored_rows(history.fleet, test, seed)
    table = features.at(history, rows)
    sides = _Sides(failed, downsampled(table, failed, ~test, seed), test)

    classifiers = _trained(table, sides, seed)
    flagged = {name: flagged_by(classifier, table) for name, classifier in classifiers.items()}
    usual = {name: windows.get(name, 1) for name in USUAL_COUNTERS if history.fleet.has(name)}
    if usual:
        flagged[BASELINE] = _flagged_by_a_tree(smoothed(usual).at(history, rows), sides, seed)

    balanced = downsampled(table, failed, test, seed).rows
    return Holdout(
        downsampled={
            name: scores_of(flagged[name][balanced], failed[balanced]) for name in flagged
        },
        fleet={name: scores_of(flagged[name][test], failed[test]) for name in flagged},
        recall_ahead=_recall_ahead(history, features, classifiers["rgf"], test & failed),
        rules=_rules(table, features.names, sides, seed),
    )


def _scored_rows(fleet: Fleet, test: Mask, seed: int) -> Rows:
    """Each side's good drives are taken on the dates of its own failures."""
    rows = np.empty(fleet.drive_count, np.int64)
    for side in (test, ~test):
        rows[side] = matched_rows(fleet, side, seed)
    return rows


def _trained(table: Matrix, sides: _Sides, seed: int) -> dict[str, Estimator]:
    drives, weights = sides.training
    labels = sides.failed[drives]
    classifiers: dict[str, Estimator] = {}
    for name in CLASSIFIERS:
        classifiers[name] = fitted(name, table[drives], labels, seed)
    classifiers[REWEIGHTED] = fitted("gbdt", table[drives], labels, seed, weights)
    return classifiers


def _flagged_by_a_tree(table: Matrix, sides: _Sides, seed: int) -> Mask:
    drives = sides.training.rows
    return flagged_by(fitted("tree", table[drives], sides.failed[drives], seed), table)


def _recall_ahead(
    history: History, features: Features, classifier: Estimator, failures: Mask
) -> dict[int, float]:
    """At each failure's latest reading that is so many days ahead. Too short a life has none."""
    fleet = history.fleet
    of_failures = fleet.per_reading(failures)
    time_left = fleet.time_left
    recall = {}
    for days in DAYS_AHEAD:
        early = np.flatnonzero(of_failures & (time_left >= days * DAY))
        if len(early):
            latest = early[np.diff(fleet.drives_of(early), append=-1) != 0]
            flagged = flagged_by(classifier, features.at(history, latest))
            recall[days] = 100 * float(flagged.mean())
    return recall


def _rules(table: Matrix, names: Sequence[str], sides: _Sides, seed: int) -> list[HeldOutRule]:
    drives, weights = sides.training
    tree = DecisionTreeClassifier(max_depth=3, min_samples_leaf=5, random_state=seed)
    # Weighted, or the failures with no sign would make a rule of having no errors.
    tree.fit(table[drives], sides.failed[drives], weights)
    leaves = tree.apply(table)
    rules: list[HeldOutRule] = []
    for rule in tree_rules(tree, names, table[drives], sides.failed[drives], weights):
        failed = sides.failed[sides.test & (leaves == rule["leaf"])]
        confidence = rate(int(failed.sum()), len(failed))
        rules.append(
            {
                **rule,
                "held_out_drives": len(failed),
                "held_out_confidence_percent": confidence.percent,
                "held_out_confidence_interval": confidence.bounds,
            }
        )
    return rules

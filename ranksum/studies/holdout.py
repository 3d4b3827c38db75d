"""Train Botezatu et al.'s six classifiers on 80% of the drives, and test them on the rest."""

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from sklearn.ensemble import GradientBoostingClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from ranksum.durations import DAY
from ranksum.evaluation.rates import share_of
from ranksum.evaluation.splits import deal_folds
from ranksum.fleet.fleet import Fleet
from ranksum.methods.botezatu import downsampled, greedy_forest, smoothed
from ranksum.methods.changepoints import Leads
from ranksum.methods.history import Features, History, Mask, Matrix, Rows, compress
from ranksum.methods.learner import Estimator
from ranksum.methods.li import tree_rules
from ranksum.methods.method import TreeRule
from ranksum.methods.samples import WeightedRows
from ranksum.smart.attributes import USUAL_COUNTERS

ClassifierName = Literal["rgf", "gbdt", "forest", "svm", "logistic", "tree"]

DAYS_AHEAD = (1, 3, 10, 30)
BASELINE = "tree, five attributes"
REWEIGHTED = "gbdt, weighted"
_SELECTED_SHARE = 0.01  # of the failed drives, which must show a shift

_ROUNDS = 20


class Scores(NamedTuple):
    """A classifier's rates, in percent."""

    precision: float
    recall: float
    f: float
    far: float


def _scaled(estimator: Estimator) -> Estimator:
    return make_pipeline(FunctionTransformer(compress), StandardScaler(), estimator)


# Each is made from a seed.
CLASSIFIERS: dict[ClassifierName, Callable[[int], Estimator]] = {
    "rgf": lambda seed: greedy_forest(),
    "gbdt": lambda seed: GradientBoostingClassifier(random_state=seed),
    "forest": lambda seed: RandomForestClassifier(random_state=seed),
    "svm": lambda seed: _scaled(SVC(C=10)),
    "logistic": lambda seed: _scaled(LogisticRegression(max_iter=1000)),
    "tree": lambda seed: DecisionTreeClassifier(min_samples_leaf=5, random_state=seed),
}


def fitted(
    name: ClassifierName, table: Matrix, labels: Mask, seed: int, weights: Matrix | None = None
) -> Estimator:
    with warnings.catch_warnings(action="ignore"):
        classifier = CLASSIFIERS[name](seed)
        if weights is None:  # a pipeline refuses the keyword
            return classifier.fit(table, labels.astype(int))
        return classifier.fit(table, labels.astype(int), sample_weight=weights)


def flagged_by(classifier: Estimator, table: Matrix) -> Mask:
    """Mark the rows for which the classifier predicts a replacement."""
    flagged: Mask = classifier.predict(table) > 0
    return flagged


def scores_of(flagged: Mask, failed: Mask) -> Scores:
    hits = int((flagged & failed).sum())
    flags = int(flagged.sum())
    failures = int(failed.sum())
    return Scores(
        precision=100 * hits / max(1, flags),
        recall=100 * hits / failures,
        f=200 * hits / (flags + failures),
        far=100 * float(flagged[~failed].mean()),
    )


class HeldOutRule(TreeRule):
    held_out_drives: int
    held_out_confidence_percent: float | None
    held_out_confidence_interval: list[float] | None


@dataclass(frozen=True)
class Holdout:
    """The results of one split. Scores are keyed by the classifier's name."""

    downsampled: dict[str, Scores]  # on held-out drives that are downsampled, as in the paper
    fleet: dict[str, Scores]  # on every held-out drive
    recall_ahead: dict[int, float]  # the greedy forest's percent, by the days ahead
    rules: list[HeldOutRule]


class _TrainTest(NamedTuple):
    failed: Mask
    training: WeightedRows
    test: Mask


def smoothing_windows(leads: Mapping[str, Leads], failures: Mask) -> dict[str, int]:
    """Return the median lead, in readings, of each attribute that shifts on enough failures."""
    windows = {}
    for name, by_drive in leads.items():
        found = [lead for drive, lead in by_drive.items() if failures[drive]]
        if len(found) > _SELECTED_SHARE * failures.sum():
            windows[name] = round(float(np.median(found)))
    return windows or dict.fromkeys(leads, 1)


def run_holdout(history: History, leads: Mapping[str, Leads], seed: int) -> Holdout:
    """Train and test on one split. Only the training drives' `leads` are used."""
    failed = history.fleet.failed
    test = deal_folds(failed, 5, seed) == 0
    windows = smoothing_windows(leads, failed & ~test)
    features = smoothed(windows)
    rows = _scored_rows(history.fleet, test, seed)
    table = features.at(history, rows)
    sides = _TrainTest(failed, downsampled(table, failed, ~test, seed), test)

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
    """Choose a reading for each drive, matching good drives to their own side's failure dates."""
    rows = np.empty(fleet.drive_count, np.int64)
    for side in (test, ~test):
        rows[side] = matched_rows(fleet, side, seed)
    return rows


def _trained(table: Matrix, sides: _TrainTest, seed: int) -> dict[str, Estimator]:
    drives, weights = sides.training
    labels = sides.failed[drives]
    classifiers: dict[str, Estimator] = {}
    for name in CLASSIFIERS:
        classifiers[name] = fitted(name, table[drives], labels, seed)
    classifiers[REWEIGHTED] = fitted("gbdt", table[drives], labels, seed, weights)
    return classifiers


def _flagged_by_a_tree(table: Matrix, sides: _TrainTest, seed: int) -> Mask:
    drives = sides.training.rows
    return flagged_by(fitted("tree", table[drives], sides.failed[drives], seed), table)


def _recall_ahead(
    history: History, features: Features, classifier: Estimator, failures: Mask
) -> dict[int, float]:
    """Return the recall at each of DAYS_AHEAD, on the failures whose history is that long."""
    fleet = history.fleet
    of_failures = fleet.per_reading(failures)
    time_left = fleet.time_to_end
    recall = {}
    for days in DAYS_AHEAD:
        early = np.flatnonzero(of_failures & (time_left >= days * DAY))
        if len(early):
            latest = early[np.diff(fleet.drives_of(early), append=-1) != 0]
            flagged = flagged_by(classifier, features.at(history, latest))
            recall[days] = 100 * float(flagged.mean())
    return recall


def _rules(table: Matrix, names: Sequence[str], sides: _TrainTest, seed: int) -> list[HeldOutRule]:
    drives, weights = sides.training
    tree = DecisionTreeClassifier(max_depth=3, min_samples_leaf=5, random_state=seed)
    # Weighted, or the failures with no sign would make a rule of having no errors.
    tree.fit(table[drives], sides.failed[drives], weights)
    leaves = tree.apply(table)
    rules: list[HeldOutRule] = []
    for rule in tree_rules(tree, names, table[drives], sides.failed[drives], weights):
        failed = sides.failed[sides.test & (leaves == rule["leaf"])]
        confidence = share_of(failed)
        rules.append(
            {
                **rule,
                "held_out_drives": len(failed),
                "held_out_confidence_percent": confidence.percent,
                "held_out_confidence_interval": confidence.bounds,
            }
        )
    return rules


def matched_rows(fleet: Fleet, among: Mask, seed: int) -> Rows:
    """Choose each failed drive's last reading, and each good drive's on the date of a failure.

    At their last readings, nearly all good drives are on the data's last day and the failures are
    earlier. Any counter of use would then tell the two apart by the calendar alone.
    A good drive that was not there on any of those dates gives its reading nearest to one.
    """
    rows = fleet.starts[1:] - 1
    dates = np.sort(fleet.time[rows[among & fleet.failed]])
    good = np.flatnonzero(among & ~fleet.failed)
    firsts = fleet.starts[good]
    earliest = np.searchsorted(dates, fleet.time[firsts]).clip(max=len(dates) - 1)
    ends = np.searchsorted(dates, fleet.time[rows[good]], side="right").clip(min=earliest + 1)

    totals = _running_totals(_even_weights(earliest, ends, len(dates)))
    drawn = np.random.default_rng(seed).uniform(totals[earliest], totals[ends])
    chosen = (np.searchsorted(totals, drawn, side="right") - 1).clip(earliest, ends - 1)
    for drive, first, date in zip(good, firsts, dates[chosen], strict=True):
        so_far = np.searchsorted(fleet.time[first : rows[drive] + 1], date, side="right")
        rows[drive] = first + max(so_far - 1, 0)
    return rows[among]


def _even_weights(earliest: Rows, ends: Rows, count: int) -> Matrix:
    """Weight the failure dates so that each draws about as many good drives.

    Drive d can take the dates from `earliest[d]` up to `ends[d]`. Those that leave early crowd
    the early dates, so the others must lean to the late ones.
    """
    weights = np.ones(count)
    for _ in range(_ROUNDS):
        totals = _running_totals(weights)
        shares = 1 / (totals[ends] - totals[earliest])
        changes = np.bincount(earliest, shares, count + 1) - np.bincount(ends, shares, count + 1)
        demand = np.cumsum(changes)[:-1]
        weights = 1 / demand.clip(min=shares.min())
        # Bounded, so that no weight is lost in the running totals.
        weights = (weights / weights.max()).clip(min=1e-6)
    return weights


def _running_totals(weights: Matrix) -> Matrix:
    return np.concatenate([[0], np.cumsum(weights)])

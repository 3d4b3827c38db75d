"""The six classifiers of Botezatu et al., and the measures that they are judged by."""

import warnings
from collections.abc import Callable
from typing import Literal, NamedTuple

from sklearn.ensemble import GradientBoostingClassifier, RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

from ranksum.methods.botezatu import greedy_forest
from ranksum.methods.history import Mask, Matrix, compress
from ranksum.methods.learner import Estimator

ClassifierName = Literal["rgf", "gbdt", "forest", "svm", "logistic", "tree"]


class Scores(NamedTuple):
    """In percent."""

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
    """Marks the rows that it would replace."""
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

"""How many numbers a fitted estimator holds."""

from typing import Any

import numpy as np

# Where scikit-learn keeps those of a network, of a linear model and of naive Bayes.
_PARAMETERS = (("coefs_", "intercepts_"), ("coef_", "intercept_"), ("theta_", "var_"))


def numbers_in(estimator: Any) -> int | None:
    """A tree's node counts as two: a feature and a threshold, or a leaf's place and value."""
    if hasattr(estimator, "tree_"):
        return 2 * int(estimator.tree_.node_count)
    if hasattr(estimator, "booster_"):
        trees = estimator.booster_.dump_model()["tree_info"]
        nodes: int = sum(2 * tree["num_leaves"] - 1 for tree in trees)
        return 2 * nodes
    if hasattr(estimator, "estimators_"):
        parts = np.ravel(np.array(estimator.estimators_, object))
        total = sum(numbers_in(part) or 0 for part in parts)
        return total or None
    for names in _PARAMETERS:
        if all(hasattr(estimator, name) for name in names):
            return sum(_count(getattr(estimator, name)) for name in names)
    return None


def _count(parameters: Any) -> int:
    """Of one array, or of a list with an array for each layer."""
    if isinstance(parameters, list):
        return sum(np.size(layer) for layer in parameters)
    return np.size(parameters)

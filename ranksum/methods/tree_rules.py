"""A fitted decision tree, as rules that a person can read."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from ranksum.methods.history import Mask, Matrix
from ranksum.methods.learner import Estimator
from ranksum.methods.method import TreeRule

_RULES_MAX = 8


class _Side(NamedTuple):
    feature: int
    sign: Literal["<=", ">"]


class _Leaf(NamedTuple):
    node: int
    bounds: dict[_Side, float]


def tree_rules(
    tree: Estimator,
    names: Sequence[str],
    features: Matrix,
    failing: Mask,
    weights: Matrix | None = None,
) -> list[TreeRule]:
    """The leaves where most of these samples are failing, those that hold the most first."""
    if weights is None:
        weights = np.ones(len(failing))
    nodes = tree.apply(features)
    rules: list[TreeRule] = []
    for leaf in _leaves(tree, 0, {}):
        inside = nodes == leaf.node
        share = np.average(failing[inside], weights=weights[inside])
        if share > 0.5:
            rules.append(
                {
                    "leaf": int(leaf.node),
                    "rule": _in_words(leaf, names),
                    "failing_samples": int(failing[inside].sum()),
                    "samples": int(inside.sum()),
                    "confidence_percent": round(100 * float(share), 1),
                }
            )
    rules.sort(key=lambda rule: rule["failing_samples"], reverse=True)
    return rules[:_RULES_MAX]


def _in_words(leaf: _Leaf, names: Sequence[str]) -> str:
    conditions = [
        f"{names[side.feature]} {side.sign} {bound:.6g}" for side, bound in leaf.bounds.items()
    ]
    return " and ".join(conditions) or "always"


def _leaves(tree: Estimator, node: int, bounds: dict[_Side, float]) -> Iterator[_Leaf]:
    """A deeper test of the same feature is always the tighter one, so it replaces the earlier."""
    nodes = tree.tree_
    if nodes.children_left[node] < 0:
        yield _Leaf(node, bounds)
        return
    feature = nodes.feature[node]
    threshold = nodes.threshold[node]
    yield from _leaves(tree, nodes.children_left[node], bounds | {_Side(feature, "<="): threshold})
    yield from _leaves(tree, nodes.children_right[node], bounds | {_Side(feature, ">"): threshold})

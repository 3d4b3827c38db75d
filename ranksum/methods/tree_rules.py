"""A fitted decision tree, as rules that a person can read."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

_RULES_MAX = 8


def tree_rules(
    tree: Any,
    names: Sequence[str],
    features: NDArray[np.float64],
    failing: NDArray[np.bool_],
    weights: NDArray[np.float64] | None = None,
) -> list[dict[str, Any]]:
    """The leaves where most of these samples are failing, those that hold the most first."""
    leaves = tree.apply(features)
    rules: list[dict[str, Any]] = []
    for leaf, bounds in _leaves(tree.tree_, 0, {}):
        inside = failing[leaves == leaf]
        share = np.average(inside, weights=None if weights is None else weights[leaves == leaf])
        if share > 0.5:
            conditions = [
                f"{names[feature]} {sign} {value:.6g}" for (feature, sign), value in bounds.items()
            ]
            rules.append(
                {
                    "leaf": int(leaf),
                    "rule": " and ".join(conditions) or "always",
                    "failing_samples": int(inside.sum()),
                    "samples": len(inside),
                    "confidence_percent": round(100 * float(share), 1),
                }
            )
    return sorted(rules, key=lambda rule: rule["failing_samples"], reverse=True)[:_RULES_MAX]


def _leaves(
    nodes: Any, node: int, bounds: dict[tuple[int, str], float]
) -> Iterator[tuple[int, dict[tuple[int, str], float]]]:
    """A deeper test of the same feature is always the tighter one, so it replaces the earlier."""
    if nodes.children_left[node] < 0:
        yield node, bounds
        return
    for child, sign in ((nodes.children_left[node], "<="), (nodes.children_right[node], ">")):
        yield from _leaves(
            nodes, child, bounds | {(nodes.feature[node], sign): nodes.threshold[node]}
        )

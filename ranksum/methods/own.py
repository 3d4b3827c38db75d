"""Wrap a user's own model or estimator as a method of `compare`."""

import copy
import inspect
from typing import Any

from numpy.typing import NDArray

from ranksum.fleet.fleet import Fleet
from ranksum.methods.method import Method, Setting


class OwnMethod(Method):
    """A user's object with `fit(fleet)` and `score(fleet)`. Each fold gets a fresh copy."""

    def __init__(self, setting: Setting, model: Any) -> None:
        super().__init__(setting)
        self.model = copy.deepcopy(model)

    def fit(self, fleet: Fleet) -> None:
        self.model.fit(fleet)

    def score(self, fleet: Fleet) -> NDArray[Any]:
        scores: NDArray[Any] = self.model.score(fleet)
        return scores


def wrap_own_method(name: str, model: Any, setting: Setting) -> Method:
    if _is_estimator(model):
        from ranksum.methods.boosting import OwnEstimator

        return OwnEstimator(setting, model)
    if _has_method(model, "fit") and _has_method(model, "score"):
        return OwnMethod(setting, model)
    raise TypeError(
        f"the method {name!r} is a {type(model).__name__}; pass a scikit-learn classifier, or an "
        "object with fit(fleet) and score(fleet)."
    )


def _is_estimator(model: Any) -> bool:
    """Return whether the model is a scikit-learn estimator, whose `fit` also takes labels."""
    if not _has_method(model, "fit") or not hasattr(model, "get_params"):
        return False
    return len(inspect.signature(model.fit).parameters) > 1


def _has_method(model: object, name: str) -> bool:
    """Return whether `model` is an instance, and not a class, with a method of this name."""
    return not isinstance(model, type) and callable(getattr(model, name, None))

"""A user's own method, fitted into the protocol."""

import copy
import inspect
from typing import Any

from numpy.typing import NDArray

from ranksum.fleet.fleet import Fleet
from ranksum.methods.method import Method, Setting


class OwnMethod(Method):
    """Anything with `fit(fleet)` and `score(fleet)`. Each fold gets a fresh copy."""

    def __init__(self, setting: Setting, model: Any) -> None:
        super().__init__(setting)
        self.model = copy.deepcopy(model)

    def fit(self, fleet: Fleet) -> None:
        self.model.fit(fleet)

    def score(self, fleet: Fleet) -> NDArray[Any]:
        scores: NDArray[Any] = self.model.score(fleet)
        return scores


def adopt(name: str, model: Any, setting: Setting) -> Method:
    if not isinstance(model, type) and callable(getattr(model, "fit", None)):
        if hasattr(model, "get_params") and len(inspect.signature(model.fit).parameters) > 1:
            from ranksum.methods.boosting import OwnEstimator

            return OwnEstimator(setting, model)
        if callable(getattr(model, "score", None)):
            return OwnMethod(setting, model)
    raise TypeError(
        f"the method {name!r} is a {type(model).__name__}; pass a scikit-learn classifier, or an "
        "object with fit(fleet) and score(fleet)."
    )

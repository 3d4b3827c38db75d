"""A mixed fleet's rates, model by model. One limit puts most false alarms on the noisiest."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from ranksum.choices import Per
from ranksum.evaluation.outcomes import Outcomes
from ranksum.evaluation.rates import measure
from ranksum.profiles.record import Figures


class ModelFigures(Figures):
    model: str


def by_model(
    models: NDArray[np.object_], outcomes: Outcomes, per: Per, horizon_days: float
) -> list[ModelFigures]:
    """Commonest first. `models` has an entry for each drive of `outcomes`."""
    counts = Counter(models)
    return [
        {"model": model, **measure(outcomes.select(models == model), per, horizon_days).to_dict()}
        for model in sorted(counts, key=lambda model: (-counts[model], model))
    ]

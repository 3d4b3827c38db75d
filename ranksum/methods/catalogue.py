"""The methods by name. Each one's library is imported only when it is asked for."""

from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING

from ranksum.errors import InputError, quoted, suggestion
from ranksum.extras import require

if TYPE_CHECKING:
    from ranksum.methods.method import Method, Setting

# name -> module, class, and the class's further arguments
METHODS: dict[str, tuple[str, ...]] = {
    **{name: ("rank_sums", "RankSum", name) for name in ("single", "ored", "multivariate")},
    "weighted": ("rank_sums", "Weighted"),
    "weighted-24h": ("rank_sums", "WeightedAhead"),
    "paper": ("rank_sums", "RankSum", "multivariate", "paper"),
    "threshold": ("thresholds", "Thresholds"),
    "vendor": ("rules", "Vendor"),
    **{name: ("rules", "Rule", name) for name in ("backblaze", "scrutiny", "smartd", "plate")},
    "tree": ("li", "Tree"),
    "gbrt": ("li", "HealthDegree"),
    "mlp": ("li", "Network"),
    **{
        name: ("xu", "Classifier", name)
        for name in ("forest", "adaboost", "svm", "bayes", "logistic", "mlp-xu")
    },
    "lstm": ("lstm", "Lstm"),
    "rgf": ("botezatu", "GreedyForest"),
    "lightgbm": ("boosting", "Boosted"),
}
DEFAULT_METHODS = (
    "weighted",
    "multivariate",
    "paper",
    "threshold",
    "vendor",
    "backblaze",
    "tree",
    "forest",
    "lightgbm",
)
RANK_SUMS = ("weighted", "weighted-24h", "multivariate", "single", "ored", "paper")
STEPS = (
    *("change-rates", "failure-window", "class-weights", "loss-weights", "split-limits", "pruning"),
    *("voting", "personal-window", "discretisation", "differences", "relabelling", "sampling"),
    *("smoothing", "downsampling"),
)
_EXTRAS = {"lstm": ("lstm", "torch"), "rgf": ("studies", "rgf")}


def names_in(given: str | Iterable[str], known: Iterable[str], flag: str) -> list[str]:
    """Names given as a list or between commas, each once. `all` stands for every one."""
    choices = list(known)
    words = ",".join([given] if isinstance(given, str) else given).lower().split(",")
    names = [
        n for word in map(str.strip, words) if word for n in (choices if word == "all" else [word])
    ]
    for name in names:
        if name not in choices:
            raise InputError(
                f"{flag} has {quoted(name)}.{suggestion(name, choices)} Use all, or any of "
                f"{', '.join(choices)}."
            )
    return list(dict.fromkeys(names))


def build(name: str, setting: "Setting") -> "Method":
    if name in _EXTRAS:
        require(_EXTRAS[name][0], "it", _EXTRAS[name][1])
    module, kind, *arguments = METHODS[name]
    method: Method = getattr(import_module(f"ranksum.methods.{module}"), kind)(setting, *arguments)
    return method

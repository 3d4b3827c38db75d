"""The table of the methods that `compare` runs. Each is imported only when it is used."""

from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from ranksum.calibration.method_table import CALIBRATION_METHODS
from ranksum.errors import InputError, quoted, require_extra, suggestion

if TYPE_CHECKING:
    from ranksum.methods.method import Method, Setting


class Entry(NamedTuple):
    module: str
    class_name: str
    arguments: tuple[str, ...] = ()  # passed to the class after the setting
    extra: str | None = None  # the package's extra that installs `library`
    library: str = ""


METHODS = {
    **{name: Entry("rank_sums", "RankSum", (name,)) for name in CALIBRATION_METHODS},
    "weighted-24h": Entry("rank_sums", "WeightedDayAhead"),
    "paper": Entry("rank_sums", "RankSum", ("multivariate", "paper")),
    "paper-threshold": Entry("thresholds", "PaperThresholds"),
    "threshold": Entry("thresholds", "Thresholds"),
    "vendor": Entry("rules", "Vendor"),
    "backblaze": Entry("rules", "Rule", ("backblaze",)),
    "scrutiny": Entry("rules", "Rule", ("scrutiny",)),
    "smartd": Entry("rules", "Rule", ("smartd",)),
    "plate": Entry("rules", "Rule", ("plate",)),
    "tree": Entry("li", "Tree"),
    "gbrt": Entry("li", "HealthDegree"),
    "mlp": Entry("li", "Network"),
    "forest": Entry("xu", "Classifier", ("forest",)),
    "adaboost": Entry("xu", "Classifier", ("adaboost",)),
    "svm": Entry("xu", "Classifier", ("svm",)),
    "bayes": Entry("xu", "Classifier", ("bayes",)),
    "logistic": Entry("xu", "Classifier", ("logistic",)),
    "mlp-xu": Entry("xu", "Classifier", ("mlp-xu",)),
    "lstm": Entry("lstm", "Lstm", extra="lstm", library="torch"),
    "rgf": Entry("botezatu", "GreedyForest", extra="studies", library="rgf"),
    "lightgbm": Entry("boosting", "Boosted"),
}
DEFAULT_METHODS = (
    "rarity",
    "weighted",
    "multivariate",
    "paper",
    "paper-threshold",
    "threshold",
    "vendor",
    "backblaze",
    "tree",
    "forest",
    "lightgbm",
)
_BEST_RANK_SUMS = ("weighted", "weighted-24h", "rarity", "multivariate")
# A report features the first of these that ran.
RANK_SUMS = tuple(dict.fromkeys([*_BEST_RANK_SUMS, *CALIBRATION_METHODS, "paper"]))
STEPS = (
    *("change-rates", "failure-window", "class-weights", "loss-weights", "split-limits", "pruning"),
    *("voting", "personal-window", "discretisation", "differences", "relabelling", "sampling"),
    *("smoothing", "downsampling"),
)


def names_in(given: str | Iterable[str], known: Iterable[str], flag: str) -> list[str]:
    """Parse a list or comma-separated text of `known` names. `all` means every one."""
    choices = list(known)
    words = ",".join([given] if isinstance(given, str) else given).lower().split(",")
    names = []
    for word in filter(None, map(str.strip, words)):
        names += choices if word == "all" else [word]
    for name in names:
        if name not in choices:
            raise InputError(
                f"{flag} has {quoted(name)}.{suggestion(name, choices)} Use all, or any of "
                f"{', '.join(choices)}."
            )
    return list(dict.fromkeys(names))


def build(name: str, setting: "Setting") -> "Method":
    entry = METHODS[name]
    if entry.extra is not None:
        require_extra(entry.extra, "it", entry.library)
    kind = getattr(import_module(f"ranksum.methods.{entry.module}"), entry.class_name)
    method: Method = kind(setting, *entry.arguments)
    return method

"""The choices and defaults of flags and keywords. It imports nothing heavy, for `--help`."""

from typing import Final, Literal

Transform = Literal["increment", "level", "growing"]
ReferenceKind = Literal["tail", "paper"]
LimitSource = Literal["data", "gaussian", "exact"]
# What a false-alarm rate is counted over.
Per = Literal["drive", "year", "window"]
# What a target rate is counted over. New alarms are counted per drive-year.
Basis = Per | Literal["new_alarms"]

DEFAULT_FAR: Final = 0.2  # percent
DEFAULT_PER: Final = "drive"
DEFAULT_METHOD: Final = "multivariate"
DEFAULT_REFERENCE_KIND: Final = "tail"
DEFAULT_LIMIT_SOURCE: Final = "data"
DEFAULT_CHANNELS: Final = 8
DEFAULT_HORIZON_DAYS: Final = 30.0
DEFAULT_FOLDS: Final = 5
DEFAULT_SEED: Final = 0

# For the studies.
DEFAULT_TOP: Final = 20
DEFAULT_SPLITS: Final = 20
DEFAULT_MTTF_HOURS: Final = 1_390_000  # as in Li et al.
DEFAULT_MTTR_HOURS: Final = 8  # likewise
DEFAULT_ARRAY_DRIVES: Final = 12
DEFAULT_CAPACITY_TB: Final = 1

# The page of `check` and `nightly` has every reason and a plot for this many of the worst drives.
DRIVES_ON_PAGE: Final = 100

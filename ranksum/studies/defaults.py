"""The defaults that the studies and their commands share. It is light enough for `--help`."""

from typing import Final

DEFAULT_TOP: Final = 20
DEFAULT_SPLITS: Final = 20
DEFAULT_MTTF_HOURS: Final = 1_390_000  # as in Li et al.
DEFAULT_MTTR_HOURS: Final = 8  # likewise
DEFAULT_ARRAY_DRIVES: Final = 12
DEFAULT_CAPACITY_TB: Final = 1

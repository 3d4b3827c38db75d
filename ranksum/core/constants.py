"""The constants of ranksum.h."""

from ranksum.choices import Transform
from ranksum.core.native import lib

DEFAULT_WINDOW: int = lib.RANKSUM_DEFAULT_WINDOW
DEFAULT_REFERENCE: int = lib.RANKSUM_DEFAULT_REFERENCE
POOL_MAX: int = lib.RANKSUM_POOL_MAX
READING_MAX: int = lib.RANKSUM_READING_MAX
SAMPLE_MAX: int = lib.RANKSUM_SAMPLE_MAX
MISSING: int = lib.RANKSUM_MISSING
DROP_ZEROS: int = lib.RANKSUM_DROP_ZEROS
KEEP_ZEROS: int = lib.RANKSUM_KEEP_ZEROS
SUM: int = lib.RANKSUM_SUM
ANY: int = lib.RANKSUM_ANY
INCREMENT: int = lib.RANKSUM_INCREMENT
LEVEL: int = lib.RANKSUM_LEVEL
GROWING: int = lib.RANKSUM_GROWING

TRANSFORMS: dict[Transform, int] = {"increment": INCREMENT, "level": LEVEL, "growing": GROWING}
ERASED = b"\xff"  # a byte of erased flash

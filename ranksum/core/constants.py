"""The constants of ranksum.h."""

from ranksum.choices import Transform
from ranksum.core.native import lib

DEFAULT_WINDOW: int = lib.RANKSUM_DEFAULT_WINDOW
DEFAULT_REFERENCE: int = lib.RANKSUM_DEFAULT_REFERENCE
POOL_MAX: int = lib.RANKSUM_POOL_MAX
READING_MAX: int = lib.RANKSUM_READING_MAX
SAMPLE_MAX: int = lib.RANKSUM_SAMPLE_MAX

TRANSFORMS: dict[Transform, int] = {
    "increment": lib.RANKSUM_INCREMENT,
    "level": lib.RANKSUM_LEVEL,
    "growing": lib.RANKSUM_GROWING,
}

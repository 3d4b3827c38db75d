"""Where the C sources are: inside the package when installed, and beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
CSRC = _PACKAGE / "csrc" if (_PACKAGE / "csrc").is_dir() else _PACKAGE.parent / "csrc"

CORE_SOURCE = "ranksum.c"
CORE_HEADER = "ranksum.h"
CONFIG_HEADER = "ranksum_config.h"


def source_files(*paths: str) -> dict[str, str]:
    """Return the text of these files of `csrc/`, keyed by file name."""
    return {Path(path).name: (CSRC / path).read_text("utf-8") for path in paths}

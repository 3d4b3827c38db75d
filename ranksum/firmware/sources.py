"""Where the C sources are: inside the package when installed, and beside it in a checkout."""

from pathlib import Path
from typing import Literal

_PACKAGE = Path(__file__).parents[1]
CSRC = _PACKAGE / "csrc" if (_PACKAGE / "csrc").is_dir() else _PACKAGE.parent / "csrc"

CORE_SOURCE = "ranksum.c"
CORE_HEADER = "ranksum.h"
CONFIG_HEADER = "ranksum_config.h"
RECIPE = "ranksum_recipe.h"

RecipeStatus = Literal["matches", "differs"]


def source_files(*paths: str) -> dict[str, str]:
    """Return the text of these files of `csrc/`, keyed by file name."""
    return {Path(path).name: (CSRC / path).read_text("utf-8") for path in paths}


def recipe_status(folder: str | None) -> RecipeStatus | None:
    """Compare the folder's recipe with this release's. Returns None if it has none."""
    if folder is None or not Path(folder, RECIPE).is_file():
        return None
    text = Path(folder, RECIPE).read_text("utf-8", errors="replace")
    return "matches" if text == source_files(f"example/{RECIPE}")[RECIPE] else "differs"

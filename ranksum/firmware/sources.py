"""Find this release's C sources, and compare the copies in a user's port with them."""

import hashlib
import re
from pathlib import Path
from typing import Literal

# The C sources are inside the package when it is installed, and beside it in a checkout.
_PACKAGE = Path(__file__).parents[1]
CSRC = _PACKAGE / "csrc" if (_PACKAGE / "csrc").is_dir() else _PACKAGE.parent / "csrc"

CORE_SOURCE = "ranksum.c"
CORE_HEADER = "ranksum.h"
CONFIG_HEADER = "ranksum_config.h"
STORE = "ranksum_store.h"
STORE_UPGRADE = "ranksum_store_upgrade.h"
RECIPE = "ranksum_recipe.h"
# The files that may end up in firmware, as paths within `csrc/`.
FIRMWARE_SOURCES = (
    CORE_HEADER,
    CORE_SOURCE,
    f"example/{STORE}",
    f"example/{STORE_UPGRADE}",
    f"example/{RECIPE}",
)

RecipeStatus = Literal["matches", "differs"]

RECIPE_FAULTS = "It is release 0.3.0's, which can lose a warning or invent one if a slot fails."
_FAULTY_RECIPE_SHA256 = "5564d74de2643ef78ee07eee9b4dd3b6d6cd2e44fea9101d9998a2ec85588b9e"
_FIRST_CORE_WITH_STORE = 400


def source_files(*paths: str) -> dict[str, str]:
    """Return the text of these files of `csrc/`, keyed by file name."""
    return {Path(path).name: (CSRC / path).read_text("utf-8") for path in paths}


def edited_files(port: Path) -> list[str]:
    """Return the names of the port's firmware sources that are not this release's."""
    sources = source_files(*FIRMWARE_SOURCES)
    return [name for name, text in sources.items() if _text_of(port / name) not in (None, text)]


def recipe_status(port: Path) -> RecipeStatus | None:
    """Compare the port's recipe with this release's. Return None if it has none."""
    if not (port / RECIPE).is_file():
        return None
    return "differs" if RECIPE in edited_files(port) else "matches"


def has_faulty_recipe(port: Path) -> bool:
    """Return whether the port's recipe is, unedited, the one that RECIPE_FAULTS describes."""
    text = _text_of(port / RECIPE) or ""
    return hashlib.sha256(text.encode()).hexdigest() == _FAULTY_RECIPE_SHA256


def has_early_core(port: Path) -> bool:
    """Return whether the port's core predates the store, and so lacks functions that it calls."""
    version = re.search(r"#define RANKSUM_VERSION (\d+)", _text_of(port / CORE_HEADER) or "")
    return version is None or int(version[1]) < _FIRST_CORE_WITH_STORE


def why_store_cannot_build(port: Path) -> str | None:
    """Return why the store cannot be built with an earlier export's files, or None if it can."""
    if has_early_core(port):
        return f"It needs a later core. Delete {CORE_SOURCE} and {CORE_HEADER}, and export again."
    if "RANKSUM_CONFIG_FINGERPRINT" not in (_text_of(port / CONFIG_HEADER) or ""):
        return f"It needs a {CONFIG_HEADER} from this release's `ranksum export`."
    return None


def _text_of(file: Path) -> str | None:
    return file.read_text("utf-8", errors="replace") if file.is_file() else None

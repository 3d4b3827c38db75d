"""The files that tests of the firmware kit share."""

import shutil
from pathlib import Path

from ranksum.firmware.sources import CSRC

VECTORS = CSRC.parent / "vectors"
SAMPLES = Path(__file__).parents[1] / "samples"
RELEASES = SAMPLES.parent / "release"
PROFILE_FILE = SAMPLES / "profile-v1.json"


def edit(file, right, wrong):
    """Replace a passage that the file has exactly once."""
    text = file.read_text()
    assert text.count(right) == 1
    file.write_text(text.replace(right, wrong))


def changed_core(folder, right, wrong):
    """Copy the core into the folder, with one passage replaced."""
    for name in ("ranksum.c", "ranksum.h"):
        shutil.copy(CSRC / name, folder)
    edit(folder / "ranksum.c", right, wrong)
    return folder

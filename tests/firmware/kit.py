"""The files that tests of the firmware kit share."""

import shutil
from pathlib import Path

from ranksum.firmware.sources import CSRC

VECTORS = CSRC.parent / "vectors"
SAMPLES = Path(__file__).parents[1] / "samples"
PROFILE_FILE = SAMPLES / "profile-v1.json"


def changed_core(folder, right, wrong):
    """A copy of the core, with one passage replaced."""
    source = (CSRC / "ranksum.c").read_text()
    assert source.count(right) == 1
    (folder / "ranksum.c").write_text(source.replace(right, wrong))
    shutil.copy(CSRC / "ranksum.h", folder)
    return folder

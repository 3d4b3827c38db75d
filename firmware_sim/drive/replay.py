"""One drive of a fleet, lived again by a virtual drive."""

from dataclasses import dataclass

import numpy as np

from firmware_sim.drive.attribute_tables import attribute_tables
from firmware_sim.drive.virtual_drive import VirtualDrive
from ranksum.choices import DEFAULT_SEED
from ranksum.fleet.fleet import Fleet
from ranksum.profiles.profile import Profile
from ranksum.smart.ata_pages import Entry, Identity


@dataclass(frozen=True)
class Replay:
    drive: VirtualDrive
    entries: list[Entry]  # at the last reading
    first_exceeded: int | None  # the time of the first reading with a bad status


def replay(
    history: Fleet, profile: Profile | None, power_cuts: int = 0, seed: int = DEFAULT_SEED
) -> Replay:
    """`history` holds one drive. A reading that a power cut loses is taken again."""
    drive = VirtualDrive(Identity(history.serials[0], history.models[0], "RANKSUM"), profile)
    watched = profile.attributes if profile else ()
    columns = {name: history.readings(name).tolist() for name in watched}
    rng = np.random.default_rng(seed)
    cut_rows = set(rng.permutation(len(history.time))[:power_cuts].tolist())
    tables = attribute_tables(history, watched)
    first_exceeded = None
    for row, entries in enumerate(tables):
        counts = {name: column[row] for name, column in columns.items() if column[row] >= 0}
        cut_at = rng.random() if row in cut_rows else None
        survived = drive.take_reading(entries, counts, cut_at)
        if not survived:
            drive.take_reading(entries, counts)
        if first_exceeded is None and drive.exceeded:
            first_exceeded = int(history.time[row])
    return Replay(drive, tables[-1], first_exceeded)

"""Replay a drive's history through the virtual drive."""

from dataclasses import asdict, dataclass
from typing import TypedDict

import numpy as np

from firmware_sim.choices import Policy
from firmware_sim.drive.attribute_tables import attribute_tables
from firmware_sim.drive.virtual_drive import VirtualDrive, smartctl_replies, transcript
from ranksum.choices import DEFAULT_SEED
from ranksum.errors import InputError, listed, printable, quoted, suggestion
from ranksum.evaluation.prepare import check_suitable, prepare
from ranksum.fleet.fleet import Fleet
from ranksum.profiles.profile import Profile
from ranksum.reading.tables.times import last_second_of
from ranksum.smart.ata_pages import Entry, Identity
from ranksum.verdicts.explain import explain


def one_drive(fleet: Fleet, serial: str) -> Fleet:
    chosen = fleet.serials == serial.strip()
    if not chosen.any():
        hint = suggestion(serial, fleet.serials.tolist()) or f" It has {listed(fleet.serials, 3)}."
        raise InputError(f"the data has no drive with the serial {quoted(serial)}.{hint}")
    if chosen.sum() > 1:
        raise InputError(
            f"{printable(serial)} is the serial of drives of several models "
            f"({listed(fleet.models[chosen])}). Pick one with --model."
        )
    return fleet.one_drive(int(chosen.argmax()))


def readings_until(history: Fleet, until: str) -> Fleet:
    """Keep the readings up to the end of the day or time that `--until` names."""
    early = history.time <= last_second_of(until, "--until", history.dated)
    if not early.any():
        start = history.format_time(history.time[0])
        raise InputError(f"--until is before the drive's first reading, at {start}.")
    return history.keep(early)


@dataclass(frozen=True)
class Replay:
    drive: VirtualDrive
    entries: list[Entry]  # at the last reading
    first_exceeded: int | None  # the time of the first reading with a bad status


def replay(
    history: Fleet, profile: Profile | None, power_cuts: int = 0, seed: int = DEFAULT_SEED
) -> Replay:
    """Feed one drive's readings, with their raw values still packed, to a virtual drive.

    A reading that is lost to a power cut is fed again.
    """
    drive = VirtualDrive(Identity(history.serials[0], history.models[0], "RANKSUM"), profile)
    watched = profile.attributes if profile else ()
    decoded = history.decoded()
    columns = {name: decoded.readings(name).tolist() for name in watched}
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


class ReplayRecord(TypedDict):
    """The document that `drive --json` prints. Each field is the JSON key of the same name."""

    serial: str
    model: str
    policy: Policy
    readings: int
    exceeded: bool  # at the last reading
    first_exceeded: str | None  # a date or time
    reasons: list[str]  # for the first warning of a profile
    attributes: list[dict[str, int | None]]  # the fields of each `Entry` at the last reading
    transcript: str


def record_replay(
    history: Fleet, profile: Profile | None, power_cuts: int, seed: int
) -> ReplayRecord:
    """Replay one drive under a profile or, without one, under its thresholds."""
    if profile is not None:
        check_suitable(history, profile)
        history = prepare(history, profile)
    result = replay(history, profile, power_cuts, seed)
    first_exceeded = None
    reasons = []
    if result.first_exceeded is not None:
        first_exceeded = history.format_time(result.first_exceeded)
        if profile is not None:
            until_then = history.keep(history.time <= result.first_exceeded)
            reasons = [cause.sentence for cause in explain(profile, until_then.decoded())]
    return {
        "serial": history.serials[0],
        "model": history.models[0],
        "policy": "threshold" if profile is None else "rank-sum",
        "readings": len(history.time),
        "exceeded": result.drive.exceeded,
        "first_exceeded": first_exceeded,
        "reasons": reasons,
        "attributes": [asdict(entry) for entry in result.entries],
        "transcript": transcript(smartctl_replies(result.drive)),
    }

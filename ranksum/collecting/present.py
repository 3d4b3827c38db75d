"""This machine's drives as a fleet of one reading each, with nothing written to disk."""

from ranksum.collecting.asking import ask_drives
from ranksum.collecting.machine import Machine
from ranksum.collecting.reports import THIS_MACHINE
from ranksum.errors import InputError
from ranksum.fleet.fleet import Fleet
from ranksum.reading.files.unpack import HeldFile
from ranksum.reading.frames import read_frames
from ranksum.reading.options import ReadOptions
from ranksum.reading.read_fleet import fleet_in_memory
from ranksum.reading.read_state import ReadState
from ranksum.reading.stacking import HeldFrames


def read_machine(machine: Machine, options: ReadOptions) -> Fleet:
    options.check()
    reports = ask_drives(machine)
    if all(report.outcome == "asleep" for report in reports):
        raise InputError(
            "every drive is asleep, and was left so. Try again when one is in use, or check a "
            "history from `ranksum collect`."
        )
    files = [HeldFile.of(THIS_MACHINE, report.line) for report in reports]
    state = ReadState(options, [THIS_MACHINE])
    return fleet_in_memory(HeldFrames(read_frames(files, state)), state)

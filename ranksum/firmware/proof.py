"""Prove with Frama-C that an exported monitor has no run-time error."""

import csv
import os
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from ranksum.errors import InputError
from ranksum.firmware.sources import CONFIG_HEADER, CORE_HEADER, CORE_SOURCE, CSRC

_HARNESS = "prove.c"
_REPORT = "properties.csv"
_END_REACHED = "Frama_C_show_each_end_reached"
# Eva follows each loop exactly for this many iterations. No window, reference or slot search needs
# more, but a monitor with more words of memory than this may get false alarms.
_LOOP_UNROLL = 600
_ANALYSIS = (
    *("-machdep", "x86_32"),  # for its sizes: an int and a pointer have 32 bits
    *("-eva", "-eva-min-loop-unroll", str(_LOOP_UNROLL)),
    *("-eva-split-return", "full", "-eva-slevel", "10"),
    *("-eva-no-print", "-eva-msg-key=-initial-state"),
    *("-then", "-report-csv", _REPORT),
)
_SOUND_STATUSES = ("Valid", "Considered valid", "Dead")
# These describe the analyser's own functions, and are no claims about the core.
_IGNORED_KINDS = ("assigns clause", "from clause")


@dataclass(frozen=True)
class Alarm:
    """A property that Frama-C could not prove. Each field is the JSON key of the same name."""

    file: str
    line: int
    function: str
    condition: str


@dataclass(frozen=True)
class Proof:
    proved: bool
    alarms: list[Alarm]


def prove_export(core: str | None) -> Proof:
    """Run Frama-C on `core`, a folder that `export` wrote."""
    if core is None:
        raise InputError("--prove needs --core DIR, a folder that `ranksum export` wrote.")
    if not Path(core, CONFIG_HEADER).is_file():
        raise InputError(
            f"--prove needs {Path(core, CONFIG_HEADER)}, which `ranksum export` writes."
        )
    analyser = shutil.which("frama-c")
    if analyser is None:
        raise InputError("--prove needs Frama-C. On Debian, install frama-c-base.")
    # It works on copies, since Frama-C hands paths to a shell.
    with TemporaryDirectory() as scratch:
        for name in (CORE_SOURCE, CORE_HEADER, CONFIG_HEADER):
            shutil.copyfile(Path(core, name), Path(scratch, name))
        shutil.copyfile(CSRC / "proof" / _HARNESS, Path(scratch, _HARNESS))
        log = _run_frama_c(analyser, scratch)
        alarms = _read_alarms(Path(scratch, _REPORT))
    if _END_REACHED not in log and not alarms:
        alarms = [Alarm(_HARNESS, 0, "main", "every call returns")]
    return Proof(proved=not alarms, alarms=alarms)


def _run_frama_c(analyser: str, folder: str) -> str:
    words = [analyser, _HARNESS, CORE_SOURCE, *_ANALYSIS]
    environment = os.environ | {"PWD": folder}  # which is where Frama-C looks for files
    result = subprocess.run(
        words, cwd=folder, env=environment, capture_output=True, text=True, errors="replace"
    )
    if result.returncode != 0:
        lines = (result.stderr + result.stdout).splitlines()
        message = " ".join(line.strip() for line in lines if "Parsing" not in line)
        raise InputError(f"Frama-C could not analyse the core: {message[:400]}")
    return result.stdout


def _read_alarms(report: Path) -> list[Alarm]:
    with report.open(encoding="utf-8", errors="replace", newline="") as stream:
        rows = list(csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))
    return [
        Alarm(row["file"], int(row["line"]), row["function"], row["property"])
        for row in rows
        if row["status"] not in _SOUND_STATUSES and row["property kind"] not in _IGNORED_KINDS
    ]

"""Prove with Frama-C that an export has no run-time error, and that its answers are right."""

import csv
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from ranksum.errors import InputError
from ranksum.firmware import answer_proof
from ranksum.firmware.frama_c import Alarm, require_programs, run_frama_c
from ranksum.firmware.sources import (
    CONFIG_HEADER,
    CORE_HEADER,
    CORE_SOURCE,
    STORE,
    STORE_UPGRADE,
    has_early_core,
    why_store_cannot_build,
)
from ranksum.notices import notify

_REPORT = "properties.csv"
_END_REACHED = "Frama_C_show_each_end_reached"
# Eva follows each loop exactly for this many iterations. No window, reference or slot search needs
# more, but a monitor with more words of memory than this may get false alarms.
_LOOP_UNROLL = 600
_ANALYSIS = (
    *("-eva", "-eva-min-loop-unroll", str(_LOOP_UNROLL)),
    *("-eva-split-return", "full", "-eva-slevel", "10"),
    *("-eva-no-print", "-eva-msg-key=-initial-state"),
    *("-then", "-report-csv", _REPORT),
)
_SOUND_STATUSES = ("Valid", "Considered valid", "Dead")
# These describe the analyser's own functions, and are no claims about the core.
_IGNORED_KINDS = ("assigns clause", "from clause")


@dataclass(frozen=True)
class Proof:
    """The result of `--prove`. Each field is the JSON key of the same name."""

    proved: bool
    alarms: list[Alarm]
    covers_store: bool
    covers_answers: bool  # False for a core of an earlier release, which the contracts do not fit


def prove_export(core: str | None, answers_only: bool = False) -> Proof:
    """Run Frama-C on `core`, a folder that `export` wrote. Stop at the first part that fails."""
    if core is None:
        raise InputError("--prove needs --core DIR, a folder that `ranksum export` wrote.")
    port = Path(core)
    if not (port / CONFIG_HEADER).is_file():
        raise InputError(f"--prove needs {port / CONFIG_HEADER}, which `ranksum export` writes.")
    covers_answers = not has_early_core(port)
    has_store = (port / STORE).is_file() and why_store_cannot_build(port) is None
    covers_store = has_store and not answers_only
    require_programs(*(answer_proof.PROGRAMS if covers_answers else ["frama-c"]))
    with TemporaryDirectory() as name:
        scratch = Path(name)
        for file in (CORE_SOURCE, CORE_HEADER, CONFIG_HEADER, STORE, STORE_UPGRADE):
            if (port / file).is_file():
                shutil.copyfile(port / file, scratch / file)
        flags = ["-DRANKSUM_ANSWERS_ONLY"] if answers_only else []
        alarms = _run_time_alarms(scratch, "prove.c", flags)
        if covers_store and not alarms:
            alarms = _run_time_alarms(scratch, "prove_store.c")
        if covers_answers and not alarms:
            notify("Proving the core's answers, which takes a minute or two.")
            alarms = answer_proof.unproved_goals(scratch, answer_proof.functions_with_contracts())
    return Proof(not alarms, alarms, covers_store, covers_answers)


def _run_time_alarms(scratch: Path, harness: str, flags: Sequence[str] = ()) -> list[Alarm]:
    """Return each run-time error that Eva cannot rule out in the calls of this harness."""
    shutil.copyfile(answer_proof.PROOF / harness, scratch / harness)
    preprocessing = [f"-cpp-extra-args={flag}" for flag in flags]
    log = run_frama_c(scratch, [*preprocessing, harness, CORE_SOURCE, *_ANALYSIS])
    with (scratch / _REPORT).open(encoding="utf-8", errors="replace", newline="") as stream:
        rows = list(csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE))
    alarms = [
        Alarm(row["file"], int(row["line"]), row["function"], row["property"])
        for row in rows
        if row["status"] not in _SOUND_STATUSES and row["property kind"] not in _IGNORED_KINDS
    ]
    if _END_REACHED not in log and not alarms:
        return [Alarm(harness, 0, "main", "every call returns")]
    return alarms

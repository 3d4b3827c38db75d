"""Prove with Frama-C's WP that a copy of the core gives the answers of csrc/proof/definition.h."""

import os
import re
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ranksum.firmware.frama_c import Alarm, run_frama_c
from ranksum.firmware.sources import CORE_SOURCE, CSRC

PROOF = CSRC / "proof"
# CVC4 is not listed, since only the lemmas need it. They do not depend on the core, so only the
# project's own tests prove them.
PROGRAMS = ("frama-c", "why3", "z3")
CORE_PROVERS = "z3-ordered,z3"

_ANNOTATED = "annotated.c"
_ANNOTATION = re.compile(
    r"/\* (?:Before|In) (?P<functions>[\w, ]+?)"
    r"(?:, (?P<side>before|after) `(?P<code>[^`]+)`)? \*/\n"
    r"(?P<acsl>/\*@.*?\*/\n)",
    re.DOTALL,
)


class _Prover(NamedTuple):
    driver: str
    command: str


class _Annotation(NamedTuple):
    """One ACSL annotation from contracts.h. With no `code`, it is part of a function's contract."""

    function: str
    code: str | None
    is_after_code: bool
    acsl: str


class _NoPlaceError(Exception):
    """An error for an annotation whose function or code is missing from an edited core."""

    def __init__(self, annotation: _Annotation) -> None:
        super().__init__()
        self.annotation = annotation


# Each prover is limited in steps and not in time, so a loaded machine gives the same answers.
# Z3's thresholds stop it from unfolding the recursive definitions without end.
_Z3 = (
    "z3 -smt2 rlimit=2000000 auto_config=false smt.mbqi=false"
    " smt.qi.eager_threshold=5 smt.qi.lazy_threshold=10"
)
_PROVERS = {
    "z3": _Prover("z3_471_nobv", f"{_Z3} %f"),
    # It splits cases in the goal's own order, which makes the loops' proofs far more reliable.
    "z3-ordered": _Prover("z3_471_nobv", f"{_Z3} smt.case_split=3 %f"),
    "cvc4": _Prover("cvc4_17", "cvc4 --stats --rlimit=100000 --lang=smt2 %f"),
}
# These facts from WP's library overwhelm the provers. Withholding one cannot make a false proof.
_WITHHELD = """
theory frama_c_wp.memory.Memory
  remove prop included_trans
  remove prop separated_1
  remove prop separated_included
  remove prop separated_sym
  remove prop separated_trans
end
"""
_OPTIONS = (
    *("-wp", "-wp-rte"),
    *("-wp-ref-vars", "monitor"),  # it overlaps no other buffer, as ranksum.h asks
    # These simplifications cost more time than they save.
    *("-wp-no-pruning", "-wp-no-ground", "-wp-no-parasite", "-wp-no-filter-init"),
    "-wp-no-simplify-land-mask",
    *("-wp-cache", "none", "-wp-timeout", "300"),
)


def functions_with_contracts() -> list[str]:
    """Return the names of the core's functions that the proof is about."""
    return list(dict.fromkeys(each.function for each in _annotations() if each.code is None))


def unproved_goals(
    folder: Path,
    functions: Sequence[str],
    provers: str = CORE_PROVERS,
    options: Sequence[str] = (),
) -> list[Alarm]:
    """Return what WP cannot prove of these functions, in the copy of the core in `folder`."""
    source = (folder / CORE_SOURCE).read_text("utf-8", errors="replace")
    try:
        (folder / _ANNOTATED).write_text(_annotate(source), "utf-8")
    except _NoPlaceError as error:
        function, code, *_ = error.annotation
        needed = "this function" if code is None else f"`{code}`"
        return [Alarm(CORE_SOURCE, 0, function, f"the core has {needed}, which the proof follows")]
    for header in PROOF.glob("*.h"):
        shutil.copy(header, folder)
    arguments = [
        *(_ANNOTATED, *_OPTIONS, *options),
        *("-wp-par", str(os.cpu_count() or 1)),
        *("-wp-fct", ",".join(functions), "-wp-prover", provers),
    ]
    variables = {"HOME": str(folder), "WHY3CONFIG": str(_configure_why3(folder))}
    log = run_frama_c(folder, arguments, variables)
    goals = re.findall(r"Goal typed_(\w+)\b(?! : Valid)", log)
    alarms = [_alarm_for(goal, functions, source) for goal in goals]
    all_proved = re.search(r"Proved goals: +([1-9]\d*) / \1\b", log)
    if not alarms and not all_proved:
        return [Alarm(CORE_SOURCE, 0, functions[0], "WP reports that it proved every goal")]
    return alarms


def _annotations() -> list[_Annotation]:
    contracts = (PROOF / "contracts.h").read_text("utf-8")
    matches = list(_ANNOTATION.finditer(contracts))
    assert len(matches) == contracts.count("/*@"), "an annotation has no heading"
    return [
        _Annotation(function, match["code"], match["side"] == "after", match["acsl"])
        for match in matches
        for function in match["functions"].split(", ")
    ]


def _annotate(source: str) -> str:
    """Return the source with each annotation at the place that its heading names."""
    insertions: dict[int, str] = {}
    for annotation in _annotations():
        place = _place_of(annotation, source)
        earlier = insertions.get(place, "")
        if earlier and annotation.code is None:
            joined = earlier.removesuffix("*/\n") + annotation.acsl.removeprefix("/*@")
            insertions[place] = joined
        else:
            insertions[place] = earlier + annotation.acsl
    for place in sorted(insertions, reverse=True):
        source = source[:place] + insertions[place] + source[place:]
    return '#include "lemmas.h"\n' + source


def _place_of(annotation: _Annotation, source: str) -> int:
    function = _find_function(annotation.function, source)
    if function is None:
        raise _NoPlaceError(annotation)
    if annotation.code is None:
        return function.start()
    pattern = r"\s+".join(map(re.escape, annotation.code.split()))
    code = re.search(pattern, function[0])
    if code is None:
        raise _NoPlaceError(annotation)
    return function.start() + (code.end() if annotation.is_after_code else code.start())


def _find_function(name: str, source: str) -> re.Match[str] | None:
    return re.search(rf"^\w.* {name}\((?s:.*?)^}}", source, re.MULTILINE)


def _alarm_for(goal: str, functions: Sequence[str], source: str) -> Alarm:
    """Split a goal's name into its function and its property, and find that function's line."""
    owners = [function for function in functions if goal.startswith(f"{function}_")]
    function = max(owners, key=len, default="")
    found = _find_function(function, source) if function else None
    line = 0 if found is None else source.count("\n", 0, found.start()) + 1
    return Alarm(CORE_SOURCE, line, function, goal.removeprefix(f"{function}_"))


def _configure_why3(folder: Path) -> Path:
    """Write the provers' drivers and Why3's config into `folder`, and return the config's path."""
    asked = subprocess.run(["why3", "--print-datadir"], capture_output=True, text=True)
    drivers = f"{asked.stdout.strip()}/drivers"
    config = "[main]\nmagic = 14\n"
    for name, prover in _PROVERS.items():
        driver = folder / f"{name}.drv"
        driver.write_text(f'import "{drivers}/{prover.driver}.drv"\n{_WITHHELD}')
        config += f'[prover]\nname = "{name}"\nshortcut = "{name}"\nversion = "1"\n'
        config += f'driver = "{driver}"\ncommand = "{prover.command}"\n'
    (folder / "why3.conf").write_text(config)
    return folder / "why3.conf"

"""The manual lists every JSON key, metric and item of performance data, and no others.

The keys come from two sources. Running the commands finds those that no type declares, and
walking the types finds those that no run fills.
"""

import re
from dataclasses import is_dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import get_args, get_origin, get_type_hints, is_typeddict

import pytest

import ranksum
from firmware_sim.drive.replay import ReplayRecord
from ranksum.comparison.results import ComparisonKeys
from ranksum.evaluation.rates import ModelFigures
from ranksum.firmware.export import Exported
from ranksum.firmware.proof import Proof
from ranksum.firmware.vectors.verify import Verification
from ranksum.fleet.summary import Inspection
from ranksum.profiles.record import CalibrationRecord, Figures
from ranksum.report.simulation import SimulationRecord
from ranksum.verdicts.audit import AuditSummary, PeriodFigures
from ranksum.verdicts.check import CheckDocument
from tests.release import flags, outputs
from tests.release.inputs import write_inputs

pytestmark = pytest.mark.slow

TESTS = Path(__file__).parent
DOCS = TESTS.parent / "docs"
COMMANDS = [
    name.removeprefix("ranksum ") for name, known in flags.describe().items() if "--json" in known
]
# The release's runs with these words are slow, and the types declare all that they would add.
SLOW_WORDS = ("weighted", "--target", "--core")
# Only the built-in profiles have these parts of a record, so `calibrate` never prints them.
BUILT_IN_ONLY = ("family", "risk_basis")


def declared_keys(kind, path=""):
    """Return the path of every key that a type declares, at any depth."""
    keys = set()
    if is_typeddict(kind) or is_dataclass(kind):
        for name, inner in get_type_hints(kind).items():
            keys.add(f"{path}.{name}")
            keys |= declared_keys(inner, f"{path}.{name}")
    elif get_origin(kind) is dict:
        keys = declared_keys(get_args(kind)[1], f"{path}.*")
    else:
        for inner in get_args(kind):
            keys |= declared_keys(inner, path)
    return keys


def types_of(command):
    """Return each type in a command's JSON, with the path at which it stands."""
    if command.startswith("study "):
        study = getattr(ranksum, re.sub("[ -]", "_", command))
        return [(get_type_hints(study)["return"], "")]
    figures = [(Figures, ""), (ModelFigures, ".by_model")]
    return {
        "calibrate": [*figures, (CalibrationRecord, ""), (Figures, ".rarity")],
        "check": [(CheckDocument, "")],
        "compare": [(ComparisonKeys, "")],
        "drive": [(ReplayRecord, "")],
        "evaluate": [*figures, (PeriodFigures, ".periods"), (AuditSummary, ".audit")],
        "export": [(Exported, "")],
        "inspect": [(Inspection, "")],
        "simulate": [(SimulationRecord, "")],
        "vectors verify": [(Verification, ""), (Proof, ".proof")],
    }.get(command, [])


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    """What the commands print for other programs, as `outputs.describe` gives it."""
    for module in ("rgf", "statsmodels"):
        pytest.importorskip(module)
    folder = tmp_path_factory.mktemp("reference")
    write_inputs(folder)
    lines = []
    for line in (TESTS / "release" / "runs.txt").read_text().splitlines():
        is_for_programs = "--json" in line or "--format" in line
        if is_for_programs and not any(word in line for word in SLOW_WORDS):
            lines.append(line)
    return outputs.describe(lines, folder)


def tables_of(page):
    """Return the rows under each heading, by its anchor. A row is a list of cells."""
    tables = {}
    for section in re.split(r"^#+ ", (DOCS / page).read_text(), flags=re.M)[1:]:
        heading, *lines = section.splitlines()
        anchor = re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")
        rows = [line.strip("|").split("|") for line in lines if line.startswith("|")]
        tables[anchor] = rows[2:]
    return tables


def names_in(cell):
    return re.findall(r"`([^`]+)`", cell)


def listed_keys(tables, anchor, path=""):
    """Return the path of every key in a table and in the tables that its first column links to."""
    keys = set()
    for cell, meaning in tables[anchor]:
        assert meaning.strip(), f"{cell} has no meaning"
        cell = cell.replace("[]", "")
        for name in names_in(cell):
            key = path
            for part in name.split("."):
                key += f".{part}"
                keys.add(key)
        for text, target in re.findall(r"\[(.+?)\]\(#(.+?)\)", cell):
            # A link that names no key adds the other table's keys to this object.
            inner = "".join(f".{name}" for name in names_in(text))
            keys |= listed_keys(tables, target, path + inner)
    return keys


def real_keys(command, printed):
    assert command in printed["json"], f"add a run of `{command} --json` to release/runs.txt"
    keys = {path.replace("[]", "") for path in printed["json"][command]} - {"."}
    for kind, path in types_of(command):
        declared = declared_keys(kind, path)
        if kind is CalibrationRecord:
            declared = {key for key in declared if key.split(".")[1] not in BUILT_IN_ONLY}
        keys |= declared
    return keys


def unlisted(real, listed):
    """Return the real keys that the manual lacks. A final `*` covers any key under its object."""
    patterns = [key for key in listed if "*" in key]
    missing = []
    for key in sorted(real - listed):
        is_declared = "*" in key  # so it must be listed as it is
        if is_declared or not any(fnmatchcase(key, pattern) for pattern in patterns):
            missing.append(key)
    return missing


@pytest.mark.parametrize("command", COMMANDS)
def test_the_json_keys(command, printed):
    tables = tables_of("json.md")
    anchor = command.replace(" ", "-")
    assert anchor in tables, f"docs/json.md needs a section for {command}"
    listed = listed_keys(tables, anchor)
    real = real_keys(command, printed)
    assert unlisted(real, listed) == [], "docs/json.md lacks these keys"
    gone = sorted(key for key in listed - real if not key.endswith("*"))
    assert gone == [], "docs/json.md lists these keys, which do not exist"


def test_every_table_of_keys_is_a_command_s_or_is_linked_to():
    tables = tables_of("json.md")
    used = {command.replace(" ", "-") for command in COMMANDS}
    for rows in tables.values():
        for cell, _ in rows:
            used.update(re.findall(r"\]\(#(.+?)\)", cell))
    assert {anchor for anchor, rows in tables.items() if rows} == used


def test_the_metrics_and_their_labels(printed):
    listed = {}
    for cell, labels, _ in tables_of("prometheus.md")["metrics"]:
        (name,) = names_in(cell)
        listed[name] = set(names_in(labels))
    real = {}
    for name, metric in printed["metrics"].items():
        real[name] = {label.partition("=")[0] for label in metric["labels"]}
    assert listed == real


def test_the_performance_data(printed):
    listed = []
    for cell, _ in tables_of("prometheus.md")["nagios-performance-data"]:
        listed += names_in(cell)
    assert sorted(listed) == printed["perf_data"]

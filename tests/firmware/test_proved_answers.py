"""The proof of the answers rests on proved lemmas, and fails for a wrong core.

The firmware guide's `--prove`, which tests/test_docs.py runs, proves the core itself.
"""

import re
import shutil
from typing import NamedTuple

import pytest

from ranksum.firmware.answer_proof import PROGRAMS, PROOF, functions_with_contracts, unproved_goals
from ranksum.firmware.sources import CSRC
from tests.firmware.kit import changed_core

ACSL = "".join(header.read_text() for header in sorted(PROOF.glob("*.h")))
LEMMAS = re.findall(r"@/\s+void (\w+)\([^)]*\)\s+{", ACSL)
LEMMA_PROVERS = "cvc4,z3"


class Mutant(NamedTuple):
    function: str
    right: str
    wrong: str
    broken_property: str


MUTANTS = {
    "a count that stands still has grown": Mutant(
        "sample_of", "reading <= last", "reading < last", "is_the_transform"
    ),
    "the search misses ties": Mutant(
        "slot_of", "not_above[half] <= sample", "not_above[half] < sample", "brackets_the_sample"
    ),
    "one sample in four billion scores too low": Mutant(
        "slot_of", "*below < sample ?", "*below < sample && sample != 123456789u ?", "is_the_score"
    ),
    "the ranks start at 0": Mutant(
        "half_ranks_of", "(ranked + 1u)", "(ranked - 1u)", "is_the_formula"
    ),
    "the window repeats its newest sample": Mutant(
        "push_reading", "= window[i - 1u];", "= (uint16_t)newest;", "moved"
    ),
    "the steps miss ties": Mutant(
        "slot_by_steps", "reference <= sample", "reference < sample", "counts"
    ),
    "the first reading has grown": Mutant(
        "ranksum_empty_windows",
        "NO_LAST_WORD : 0u;\n            used++;\n        }\n    }\n}",
        "0u : 0u;\n            used++;\n        }\n    }\n}",
        "fills",
    ),
    "the weight is ignored": Mutant(
        "update",
        "contribution = channel->weight * ",
        "contribution = ",
        "is_the_contribution",
    ),
    "a statistic at the limit warns": Mutant(
        "update",
        "statistic > config->limit",
        "statistic >= config->limit",
        "warns_so_far",
    ),
}


@pytest.fixture
def folder(tool, tmp_path):
    for name in (*PROGRAMS, "cvc4"):
        tool(name)
    for name in ("ranksum.c", "ranksum.h"):
        shutil.copy(CSRC / name, tmp_path)
    return tmp_path


def test_nothing_is_assumed():
    annotations = "".join(re.findall(r"/\*@.*?\*/", ACSL, re.DOTALL))
    # WP would take these on trust, since only functions are handed to it.
    assert not re.search(r"\b(admit|axiom|inductive|lemma)\b", annotations)
    assert len(LEMMAS) == len(re.findall(r"/\*@ ghost\n", annotations))


def test_the_lemmas_are_proved(folder):
    assert unproved_goals(folder, LEMMAS, LEMMA_PROVERS) == []


def test_every_function_that_a_reading_passes_through_has_a_contract():
    public = ("monitor_init", "empty_windows", "monitor_update", "monitor_update_by_steps")
    assert {f"ranksum_{name}" for name in public} <= set(functions_with_contracts())


@pytest.mark.parametrize("mutant", MUTANTS.values(), ids=MUTANTS)
def test_a_wrong_core_is_not_proved(folder, mutant):
    changed_core(folder, mutant.right, mutant.wrong)
    only = ("-wp-prop", mutant.broken_property)
    alarms = unproved_goals(folder, [mutant.function], options=only)
    assert alarms
    assert all(mutant.broken_property in alarm.condition for alarm in alarms)

import pytest

from tools.mutation.mutants import mutants_of
from tools.mutation.run import Fate, complaint_about

pytestmark = pytest.mark.slow

SOURCE = """/* 1 < 2 */
static int larger(int one, int other)
{
    if (one < other && other > 0) {
        one = other; /* 3 + 4 */
    }
    return one;
}
"""


def test_code_is_changed_and_comments_are_not():
    mutants = dict(mutants_of(SOURCE))
    changed = mutants["larger: if (one {{< => <=}} other && other > 0) {"]
    assert changed == SOURCE.replace("one < other", "one <= other")
    assert "larger: if (one < other && {{other > 0 => 1}}) {" in mutants
    assert "larger: {{one = other; => ;}}" in mutants
    assert all("/* 1 < 2 */" in text and "/* 3 + 4 */" in text for text in mutants.values())


def test_a_survivor_must_be_listed_as_what_it_is():
    listed = {"known": Fate.CAUGHT_IN_C}
    assert complaint_about("known", Fate.CAUGHT_IN_C, listed) is None
    assert complaint_about("new", Fate.CAUGHT, listed) is None
    assert complaint_about("new", Fate.UNNOTICED, listed).startswith("Not listed")
    assert complaint_about("known", Fate.UNNOTICED, listed).startswith("Wrongly listed")
    assert complaint_about("known", Fate.CAUGHT, listed).startswith("Wrongly listed")

"""Every short life of the recipe, as search_lives.c defines them, and the bugs that this finds."""

import zlib
from pathlib import Path

import pytest

from ranksum import Profile
from ranksum.firmware.export import export_profile
from ranksum.firmware.sources import RECIPE
from tests.benchmarks.results import PAGE
from tests.firmware.kit import PROFILE_FILE, changed_core
from tests.programs import run

pytestmark = pytest.mark.slow

SEARCH = Path(__file__).with_name("search_lives.c")
EVENTS = 4
CRC_BY_BITS = """for (unsigned bit = 0; bit < 8u; bit++) {
            crc = crc >> 1 ^ (crc & 1u) * CRC_POLYNOMIAL;
        }"""
LOST = "a stored warning is lost"
UNSTORED = "one sound slot does not store"
WRONG_CLEAR = "a clear with a dead slot answers wrongly"
BACK = "a cleared warning is back"

# Each is the right text, the wrong text, and the promise that then breaks.
BUGS = {
    "a failed write blocks the other slot": (
        "failed = true;",
        "failed = true; break;",
        WRONG_CLEAR,
    ),
    "the only copy of a warning is rewritten": (
        "!(unread || recipe_keeps_warning(slot))",
        "!unread",
        LOST,
    ),
    "a warning goes over an unread slot": (
        "!(unread || recipe_keeps_warning(slot))",
        "!recipe_keeps_warning(slot)",
        LOST,
    ),
    "quiet state goes over an unread slot": (
        "return recipe.known || !unread;",
        "return true;",
        LOST,
    ),
    "one quiet slot is taken for both": (
        "recipe.known = recipe.holds[0] != RECIPE_UNREAD &&",
        "recipe.known = recipe.holds[0] != RECIPE_UNREAD ||",
        LOST,
    ),
    "the newer slot alone counts": ("(sequence | RECIPE_MARK)", "sequence", UNSTORED),
    "a clear needs only one slot": (
        "recipe.holds[0] != RECIPE_WARNED && recipe.holds[1] != RECIPE_WARNED;",
        "(recipe.holds[0] != RECIPE_WARNED || recipe.holds[1] != RECIPE_WARNED);",
        WRONG_CLEAR,
    ),
    "a clear ignores an unread slot": ("return both_read && recipe", "return recipe", BACK),
    "a slot is known by its sequence": (
        "recipe.newest = (uint8_t)slot;\n        monitor.sequence",
        "recipe.newest = spare.sequence & 1u;\n        monitor.sequence",
        LOST,
    ),
    "the query does not read": (
        "query_health(void)\n{\n    resume();",
        "query_health(void)\n{",
        "a query does not read again",
    ),
    "a failed write is retried in a loop": (
        "failed = true;",
        "failed = true; resume(); turn--;",
        "a call is not bounded",
    ),
    "earlier firmware's clear is overlooked": (" && !may_be_cleared;", ";", LOST),
}


@pytest.fixture(scope="module")
def port(tool, tmp_path_factory):
    """An export, and a core that takes the same CRC from a table, for three times the speed."""
    folder = tmp_path_factory.mktemp("port")
    export_profile(Profile.load(PROFILE_FILE), str(folder))
    ones = 0xFFFFFFFF
    table = ", ".join(f"{zlib.crc32(bytes([byte]), ones) ^ ones}u" for byte in range(256))
    by_table = f"static const uint32_t table[] = {{{table}}}; crc = crc >> 8 ^ table[crc & 255u];"
    fast = changed_core(tmp_path_factory.mktemp("fast"), CRC_BY_BITS, by_table)
    run(tool("cc"), "-O2", "-c", fast / "ranksum.c", "-o", folder / "fast.o")
    return folder


def test_every_short_life_keeps_every_promise(port, tmp_path):
    run("cc", "-O2", f"-I{port}", SEARCH, port / "fast.o", "-o", tmp_path / "search")
    states = int(run(tmp_path / "search", EVENTS).split()[-2])
    page = " ".join(PAGE.read_text().split())
    assert f"up to {EVENTS} events, which end in {states:,} states" in page
    assert f"each of {len(BUGS)} planted bugs" in page


def test_the_shortest_lives_pass_the_sanitizers_with_the_real_core(port, tmp_path):
    sanitize = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    run("cc", *sanitize, f"-I{port}", SEARCH, port / "ranksum.c", "-o", tmp_path / "search")
    assert run(tmp_path / "search", 1).startswith("Every promise held")


@pytest.mark.parametrize(("right", "wrong", "broken"), BUGS.values(), ids=BUGS)
def test_a_planted_bug_is_found(port, tmp_path, right, wrong, broken):
    recipe = (port / RECIPE).read_text()
    assert recipe.count(right) == 1
    (tmp_path / RECIPE).write_text(recipe.replace(right, wrong))
    run("cc", f"-I{tmp_path}", f"-I{port}", SEARCH, port / "fast.o", "-o", tmp_path / "search")
    assert f"BROKEN: {broken}" in run(tmp_path / "search", EVENTS, status=1)

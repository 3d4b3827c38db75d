"""Every short life of the store and of the recipe, as search.h defines them, and planted bugs."""

import shutil
import zlib
from pathlib import Path
from typing import NamedTuple

import pytest

from ranksum import Profile
from ranksum.firmware.export import export_profile
from ranksum.firmware.sources import RECIPE, STORE
from tests.firmware.kit import PROFILE_FILE, changed_core, edit
from tests.programs import run
from tools.benchmarks.results import PAGE

pytestmark = pytest.mark.slow

SEARCHES = {STORE: "search_store.c", RECIPE: "search_recipe.c"}
EVENTS = {STORE: 6, RECIPE: 3}
CRC_BY_BITS = """for (unsigned bit = 0; bit < 8u; bit++) {
            crc = crc >> 1 ^ (crc & 1u) * CRC_POLYNOMIAL;
        }"""
LOST = "a stored warning is lost"
INVENTED = "a warning is invented"
UNSTORED = "one sound slot does not store"
WRONG_CLEAR = "a clear with a dead slot answers wrongly"
BACK = "a cleared warning is back"


class Bug(NamedTuple):
    file: str
    right: str
    wrong: str
    broken_promise: str


BUGS = {
    "the store saves its windows over the only copy of a warning": Bug(
        STORE, "unsaved && !warned", "unsaved && (!warned || holds[slot ^ 1u] != wanted)", LOST
    ),
    "the store subtracts from old readings": Bug(
        STORE, "store->restored && age > RANKSUM_STALE_HOURS", "false", INVENTED
    ),
    "the store writes over an unread slot": Bug(
        STORE, "lags && holds[slot] != RANKSUM_SLOT_UNREAD", "lags", LOST
    ),
    "the store takes one quiet slot for both": Bug(
        STORE, "!= RANKSUM_SLOT_UNREAD && holds[1]", "!= RANKSUM_SLOT_UNREAD || holds[1]", LOST
    ),
    "the store's clear needs only one slot": Bug(STORE, "agreeing == 2u", "agreeing > 0u", BACK),
    "the store ignores another config's warning": Bug(
        STORE, "store->warning_is_stored && ranksum_store_is_open_to_news(store)", "false", LOST
    ),
    "the recipe trusts what it remembers of the slots": Bug(
        RECIPE, "if (monitor.warning != 0u) {\n        recipe_forget_slots();", "if (false) {", LOST
    ),
    "the recipe subtracts from old readings": Bug(
        RECIPE, "monitor.sequence == 0u || other_is_whole", "true || other_is_whole", INVENTED
    ),
    "a failed write blocks the other slot": Bug(
        RECIPE, "failed = true;", "failed = true; break;", "a raised warning is not reported"
    ),
    "the only copy of a warning is rewritten": Bug(
        RECIPE, "!(unread || recipe_keeps_warning(slot))", "!unread", LOST
    ),
    "a warning goes over an unread slot": Bug(
        RECIPE, "!(unread || recipe_keeps_warning(slot))", "!recipe_keeps_warning(slot)", LOST
    ),
    "quiet state goes over an unread slot": Bug(
        RECIPE, "return recipe.known || !unread;", "return true;", LOST
    ),
    "one quiet slot is taken for both": Bug(
        RECIPE,
        "recipe.known = recipe.holds[0] != RECIPE_UNREAD &&",
        "recipe.known = recipe.holds[0] != RECIPE_UNREAD ||",
        LOST,
    ),
    "the newer slot alone counts": Bug(RECIPE, " | RECIPE_MARK | ", " | ", UNSTORED),
    "a clear needs only one slot": Bug(
        RECIPE,
        "recipe.holds[0] != RECIPE_WARNED && recipe.holds[1] != RECIPE_WARNED;",
        "(recipe.holds[0] != RECIPE_WARNED || recipe.holds[1] != RECIPE_WARNED);",
        WRONG_CLEAR,
    ),
    "a clear ignores an unread slot": Bug(
        RECIPE, "return both_read && recipe", "return recipe", INVENTED
    ),
    "a failed write is retried in a loop": Bug(
        RECIPE, "failed = true;", "failed = true; resume(); turn--;", "a call is not bounded"
    ),
    "earlier firmware's clear is overlooked": Bug(RECIPE, " && !may_be_cleared;", ";", LOST),
}


@pytest.fixture(scope="module")
def port(tool, tmp_path_factory):
    """Export, and build a core that takes the same CRC from a table, for three times the speed."""
    folder = tmp_path_factory.mktemp("port")
    export_profile(Profile.load(PROFILE_FILE), str(folder))
    ones = 0xFFFFFFFF
    table = ", ".join(f"{zlib.crc32(bytes([byte]), ones) ^ ones}u" for byte in range(256))
    by_table = f"static const uint32_t table[] = {{{table}}}; crc = crc >> 8 ^ table[crc & 255u];"
    fast = changed_core(tmp_path_factory.mktemp("fast"), CRC_BY_BITS, by_table)
    run(tool("cc"), "-O2", "-c", fast / "ranksum.c", "-o", folder / "fast.o")
    return folder


def build(file, folder, *words):
    run("cc", Path(__file__).with_name(SEARCHES[file]), *words, "-o", folder / "search")
    return folder / "search"


@pytest.mark.parametrize("file", SEARCHES)
def test_every_short_life_keeps_every_promise(port, tmp_path, file):
    search = build(file, tmp_path, "-O2", f"-I{port}", port / "fast.o")
    states = int(run(search, EVENTS[file]).split()[-2])
    page = " ".join(PAGE.read_text().split())
    assert f"up to {EVENTS[file]} events, which end in {states:,} states" in page
    assert f"each of {len(BUGS)} planted bugs" in page


@pytest.mark.parametrize("file", SEARCHES)
def test_the_shortest_lives_pass_the_sanitizers_with_the_real_core(port, tmp_path, file):
    sanitize = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
    search = build(file, tmp_path, *sanitize, f"-I{port}", port / "ranksum.c")
    assert run(search, 1).startswith("Every promise held")


@pytest.mark.parametrize("bug", BUGS.values(), ids=BUGS)
def test_a_planted_bug_is_found(port, tmp_path, bug):
    shutil.copy(port / bug.file, tmp_path)
    edit(tmp_path / bug.file, bug.right, bug.wrong)
    search = build(bug.file, tmp_path, "-O1", f"-I{tmp_path}", f"-I{port}", port / "fast.o")
    assert f"BROKEN: {bug.broken_promise}" in run(search, EVENTS[bug.file] + 1, status=1)

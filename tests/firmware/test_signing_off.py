"""`vectors verify` on a whole port: the lives of its store, `--strict` and `--answers-only`."""

import shutil

import pytest

from ranksum.firmware.sources import CONFIG_HEADER, RECIPE, STORE, STORE_UPGRADE
from tests.firmware.kit import PROFILE_FILE, RELEASES, VECTORS, edit

pytestmark = pytest.mark.slow

# Each is a file, its right text, the wrong text, and a life that must then fail.
MISTAKES = [
    (
        RECIPE,
        "    (void)store();\n    return status;\n}\n\n/* Answer",
        "    monitor.warning = 0;\n    return status;\n}\n\n/* Answer",
        "warning-lasts",
    ),
    (
        RECIPE,
        "if (monitor.warning != 0u) {\n        recipe_forget_slots();",
        "if (false) {",
        "slot-dies-at-rest",
    ),
    (RECIPE, "monitor.sequence == 0u || other_is_whole", "true || other_is_whole", "old-windows"),
    (STORE, "monitor.warning != 0u && is_first", "false", "warning-lasts"),
    (STORE, "monitor.warning != 0u && is_first", "monitor.warning != 0u", "evidence"),
    (
        STORE,
        "monitor.warning != 0u && is_first",
        "monitor.statistic > 400u && is_first",
        "profile/sum-over",
    ),
    (STORE, "(store->unsaved && !warned)", "store->unsaved", "slot-dies-at-rest"),
    (STORE, "age > RANKSUM_STALE_HOURS", "age > 2u * RANKSUM_DUE_HOURS", "torn-windows"),
    (STORE, "age > RANKSUM_STALE_HOURS", "false", "old-windows"),
    (STORE, "age > RANKSUM_STALE_HOURS", "age > RANKSUM_DUE_HOURS", "long-life"),
    (STORE, "reading_hour = hours", "reading_hour = (uint16_t)hours", "pace"),
    (
        STORE,
        "record->sequence++",
        "record->sequence = (uint8_t)(record->sequence + 1u)",
        "long-life",
    ),
    (STORE, "found.sequence >= store->record.sequence", "false", "clear-forgets-windows"),
    (STORE, " && !store->unsaved)", ")", "unsaved-reading"),
    (STORE, "age < RANKSUM_DUE_HOURS ||", "", "pace"),
    (STORE, "found.checksum == ranksum_record_checksum(&found)", "true", "damaged-slot"),
    (STORE, "lags && holds[slot] != RANKSUM_SLOT_UNREAD", "lags", "unreadable-slots"),
    (STORE, "agreeing == 2u", "agreeing > 0u", "failing-clear"),
    (STORE, "warned && agreeing > 0u", "warned", "failing-writes"),
    (STORE, "turn < 2u", "turn < 1u", "one-sound-slot"),
    (
        STORE,
        "holds[0] == RANKSUM_SLOT_WARNED || holds[1]",
        "holds[0] == RANKSUM_SLOT_WARNED && holds[1]",
        "torn-warning",
    ),
    (STORE_UPGRADE, "sequence >= newest", "false", "recipe-slots"),
    ("ranksum.c", "reference <= sample", "reference < sample", "every-reference"),
    (
        CONFIG_HEADER,
        "ranksum_steps_0, ranksum_steps_1",
        "ranksum_steps_1, ranksum_steps_0",
        "right-fingerprint",
    ),
]


@pytest.fixture(scope="module")
def product(command, tool, tmp_path_factory):
    tool("cc")
    home = tmp_path_factory.mktemp("product")
    command("export", PROFILE_FILE, "-o", home / "port")
    command("vectors", "generate", "--profile", PROFILE_FILE, "-o", home / "suite")
    return home


@pytest.fixture
def port(product, tmp_path):
    return shutil.copytree(product / "port", tmp_path / "port")


@pytest.fixture
def verify(command, product, port):
    def run(*flags, suite=product / "suite", status=0):
        return command.json("vectors", "verify", suite, "--core", port, *flags, status=status)

    return run


def statuses(report):
    return {lives["file"]: lives["status"] for lives in report["lives"]}


@pytest.mark.parametrize("target", [None, "cortex-m0", "mips-be"])
def test_an_export_is_signed_off(verify, target):
    report = verify("--strict", *(["--target", target] if target else []))
    assert statuses(report) == {STORE: "passed", RECIPE: "passed"}
    assert (report["recipe"], report["edited"], report["gaps"]) == ("matches", [], [])


@pytest.mark.parametrize(("file", "right", "wrong", "life"), MISTAKES)
def test_a_mistake_fails_a_life(verify, port, file, right, wrong, life):
    edit(port / file, right, wrong)
    tested = RECIPE if file == RECIPE else STORE
    (port / (STORE if file == RECIPE else RECIPE)).unlink()
    report = verify(status=1)
    assert statuses(report) == {tested: "failed"}
    assert f"{tested}/{life}" in [failure["id"] for failure in report["failures"]]


def test_the_standard_suite_runs_the_lives_on_a_target_and_says_what_broke(command, port):
    edit(port / STORE, "monitor.warning != 0u && is_first", "false")
    words = ("vectors", "verify", VECTORS, "--core", port, "--target", "rv32")
    shown = " ".join(command(*words, status=1).stdout.split())
    assert "Expected health warned Actual health healthy" in shown
    assert "Store It BROKE a promise." in shown


def test_a_store_that_hangs_fails(verify, port):
    edit(port / STORE, "turn < 2u; turn++", "turn < 2u;")
    assert verify("--timeout", 1, status=1)["failures"][-1]["kind"] == "hang"


def test_a_store_that_does_not_build_is_an_error(command, product, port):
    (port / STORE_UPGRADE).unlink()
    assert "did not build" in command.error("vectors", "verify", product / "suite", "--core", port)


@pytest.mark.parametrize("file", ["ranksum.c", "ranksum.h", STORE, STORE_UPGRADE, RECIPE])
def test_only_strict_fails_a_harmless_edit(verify, port, file):
    with (port / file).open("a") as stream:
        stream.write("/* reviewed */\n")
    assert verify()["edited"] == [file]
    assert verify("--strict", status=1)["failed"] == 0


def test_strict_fails_what_was_not_tested(verify, port):
    assert CONFIG_HEADER in verify("--strict", suite=VECTORS, status=1)["gaps"][0]
    (port / RECIPE).write_text("mine")
    report = verify()
    assert (report["recipe"], statuses(report)[RECIPE]) == ("differs", "not_tested")
    (port / RECIPE).unlink()
    assert verify("--strict")["recipe"] is None
    (port / STORE).unlink()
    assert "--answers-only" in verify("--strict", status=1)["gaps"][0]
    assert verify("--strict", "--answers-only")["gaps"] == []


def test_the_released_recipe_is_said_to_be_faulty_and_fails_if_it_is_run(command, tmp_path):
    shutil.unpack_archive(RELEASES / "0.3.0" / "product.zip", tmp_path)
    words = ("vectors", "verify", tmp_path / "vectors", "--core", tmp_path)
    assert "can lose a warning or invent one" in " ".join(command(*words).stdout.split())
    command(*words, "--strict", status=1)
    edit(tmp_path / RECIPE, "#define RANKSUM_RECIPE_H", "#define RANKSUM_RECIPE_H /* mine */")
    failed = {failure["id"] for failure in command.json(*words, status=1)["failures"]}
    assert {f"{RECIPE}/slot-dies-at-rest", f"{RECIPE}/old-windows"} <= failed


@pytest.mark.parametrize("suite", ["standard", "product"])
def test_a_core_with_no_saved_state_passes_by_its_answers_alone(verify, product, port, suite):
    vectors = VECTORS if suite == "standard" else product / "suite"
    source = (port / "ranksum.c").read_text()
    (port / "ranksum.c").write_text(source[: source.index("/* ---- Saved state")])
    edit(port / "ranksum.h", "(20u + 2u * (words))", "(8u + 2u * (words))")
    report = verify("--answers-only", suite=vectors)
    assert report["passed"] > len(report["left_out"]) > 0
    edit(port / "ranksum.c", "statistic > config->limit", "statistic >= config->limit")
    assert verify("--answers-only", suite=vectors, status=1)["failed"] > 0

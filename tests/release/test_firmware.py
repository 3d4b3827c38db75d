"""C and vectors from a release, against today's core."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.programs import STRICT, run
from tests.release.conftest import records_with

pytestmark = pytest.mark.slow

CSRC = Path(__file__).parents[2] / "csrc"


def build(program, *words):
    run(
        "cc",
        "-std=c99",
        *STRICT,
        f"-I{CSRC}",
        f"-I{CSRC / 'example'}",
        *words,
        CSRC / "ranksum.c",
        "-o",
        program,
    )
    return program


def complaints(release, core, scratch):
    """What the compiler or the linker finds missing or changed in this copy of the core."""
    sources = [release / "header.c", core / "ranksum.c"]
    words = ["cc", "-std=c11", f"-I{core}", *sources, "-o", scratch / "header"]
    result = subprocess.run(words, capture_output=True, text=True)
    assert result.returncode == 0 or result.stderr
    return result.stderr if result.returncode else ""


def edited_core(folder, edits):
    for name in ("ranksum.h", "ranksum.c"):
        text = (CSRC / name).read_text()
        for old, new in edits.items():
            text = text.replace(old, new)
        (folder / name).write_text(text)
    header = (CSRC / "ranksum.h").read_text()
    assert all(old in header for old in edits), "ranksum.h no longer has the text to edit"
    return folder


def test_the_declarations(release, tmp_path):
    assert complaints(release, CSRC, tmp_path) == ""


@pytest.mark.parametrize(
    ("edits", "named"),
    [
        ({"ranksum_monitor_clear": "ranksum_monitor_reset"}, "ranksum_monitor_clear"),
        ({"uint32_t *values, size_t count": "uint32_t *values, uint8_t count"}, "ranksum_sort"),
        ({"RANKSUM_NO_ROOM = 7": "RANKSUM_NO_ROOM = 70"}, "RANKSUM_NO_ROOM"),
        ({"RANKSUM_DEFAULT_WINDOW 5u": "RANKSUM_DEFAULT_WINDOW 6u"}, "RANKSUM_DEFAULT_WINDOW"),
        ({"RANKSUM_DEFAULT_WINDOW 5u": "RANKSUM_DEFAULT_WINDOW 5"}, "RANKSUM_DEFAULT_WINDOW"),
        ({"(20u + 2u": "(24u + 2u"}, "RANKSUM_STATE_BYTES"),
        ({"uint32_t tag;": "int32_t tag;"}, "tag"),
        ({"uint8_t zeros; ": "", "uint8_t weight;": "uint8_t weight, zeros;"}, "weight"),
    ],
)
def test_a_changed_declaration_is_caught(release, edits, named, tmp_path):
    assert named in complaints(release, edited_core(tmp_path, edits), tmp_path)


def test_declarations_may_be_added(release, tmp_path):
    edits = {
        "} ranksum_monitor;": "uint32_t more; } ranksum_monitor; void ranksum_more(void);",
        "RANKSUM_SUM = 0,": "RANKSUM_MORE = 99, RANKSUM_SUM = 0,",
    }
    assert complaints(release, edited_core(tmp_path, edits), tmp_path) == ""


def test_its_example_with_each_config_that_it_exported(release, tmp_path):
    configs = sorted(release.glob("ports/*/ranksum_config.h"))
    assert configs
    for config in configs:
        port = config.parent
        example = build(tmp_path / port.name, f"-I{port}", release / "ports" / "example.c")
        assert run(example) == (port / "shown.txt").read_text()
        replayed = run(example, "-", input=(port / "readings.txt").read_text())
        assert replayed == (port / "replayed.txt").read_text()


@pytest.fixture
def vectors(release, tmp_path):
    shutil.unpack_archive(release / "vectors.zip", tmp_path / "vectors")
    return tmp_path / "vectors"


def count_cases(vectors):
    return len(json.loads((vectors / "vectors.json").read_text())["cases"])


def test_its_vectors_as_json(vectors, command):
    report = command.json("vectors", "verify", vectors)
    assert (report["passed"], report["failed"]) == (count_cases(vectors), 0)


def test_its_vectors_with_its_c_runner(vectors, tmp_path):
    bench = build(tmp_path / "bench", "-DRANKSUM_RUNNER_MAIN", vectors / "ranksum_runner.c")
    cases = count_cases(vectors)
    assert run(bench) == f"{cases} of {cases} cases are right\n"


def test_a_port_that_speaks_its_protocol_passes_its_vectors(vectors, command, tmp_path):
    port = build(tmp_path / "serve", vectors / "ranksum_serve.c")
    report = command.json("vectors", "verify", vectors, "--command", port)
    assert (report["passed"], report["failed"]) == (count_cases(vectors), 0)


@records_with("product.zip")
def test_its_export_passes_its_vectors_with_either_core(record, command, tmp_path):
    shutil.unpack_archive(record / "product.zip", tmp_path)
    vectors = tmp_path / "vectors"
    released = command.json("vectors", "verify", vectors, "--core", tmp_path)
    for name in ("ranksum.c", "ranksum.h"):
        shutil.copy(CSRC / name, tmp_path)
    today = command.json("vectors", "verify", vectors, "--core", tmp_path)
    for report in (released, today):
        assert (report["passed"], report["failed"]) == (count_cases(vectors), 0)
        assert report["config"]["status"] == "matches"

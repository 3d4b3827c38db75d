import json
import shlex
import sys

import pytest

from ranksum.firmware.sources import CSRC
from ranksum.firmware.vectors.case import config
from tests.firmware.kit import SAMPLES, VECTORS
from tests.programs import STRICT, run

STANDARD = json.loads((VECTORS / "vectors.json").read_text())


def python(program):
    return shlex.join([sys.executable, "-c", program])


def test_the_published_vectors_are_not_stale(command, tmp_path):
    report = command.json("vectors", "generate", "-o", tmp_path)
    fresh = {file.name: file.read_text() for file in tmp_path.iterdir()}
    published = {file.name: file.read_text() for file in VECTORS.iterdir()}
    assert fresh == published, "run: ranksum vectors generate -o vectors"
    assert (report["cases"], set(report["files"])) == (len(STANDARD["cases"]), set(published))


def test_the_next_step_tests_the_user_s_own_port(command, tmp_path):
    hint = command("vectors", "generate", "-o", tmp_path).stdout.splitlines()[-1]
    assert shlex.split(hint)[2:] == ["vectors", "verify", str(tmp_path), "--core", "YOUR_PORT"]


@pytest.mark.parametrize("sample", ["vectors-v1.json", "vectors-v2.json"])
def test_stored_vectors_still_verify_and_their_ids_keep_their_meaning(command, sample):
    old = json.loads((SAMPLES / sample).read_text())["cases"]
    report = command.json("vectors", "verify", SAMPLES / sample)
    assert (report["passed"], report["failed"]) == (len(old), 0)
    steps = {case["id"]: case["steps"] for case in STANDARD["cases"]}
    assert [steps[case["id"]] for case in old] == [case["steps"] for case in old]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:999], "broken JSON"),
        (lambda text: text.replace('"version": ', '"version": 9'), "Upgrade ranksum"),
        (lambda text: text.replace('"op": "sort"', '"op": "fly"', 1), "cases[0].steps[0]"),
    ],
)
def test_damaged_vectors_are_refused(command, tmp_path, change, message):
    (tmp_path / "vectors.json").write_text(change((VECTORS / "vectors.json").read_text()))
    assert message in command.error("vectors", "verify", tmp_path)


def test_a_command_that_speaks_the_protocol_passes(command, tool, tmp_path):
    sources = [VECTORS / "ranksum_serve.c", CSRC / "ranksum.c"]
    run(tool("cc"), "-std=c99", *STRICT, f"-I{CSRC}", *sources, "-o", tmp_path / "serve")
    report = command.json("vectors", "verify", VECTORS, "--command", tmp_path / "serve")
    assert report == command.json("vectors", "verify", VECTORS)
    assert (report["passed"], report["failed"]) == (len(STANDARD["cases"]), 0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("port", "kind", "words"),
    [
        ("sleep 60", "hang", "no reply came in 0.5 s"),
        ("printf 0; sleep 60", "hang", "whole line"),
        ("echo sorry >&2; exit 3", "crash", "status 3, saying: sorry"),
        ("kill -SEGV $$", "crash", "Segmentation fault"),
        ("true", "crash", "status 0"),
        ("yes hello", "nonsense", '"hello" is not a reply to sort'),
        ("cat", "nonsense", '"sort" is not a reply'),
        ("cat /dev/zero", "nonsense", "is not a reply"),
        (r"printf '\033[2J\377\n'", "nonsense", r"\x1b[2J"),
    ],
)
def test_a_broken_port_is_reported_as_what_it_is(command, port, kind, words):
    timeout = 0.5 if kind == "hang" else 30
    flags = ["vectors", "verify", VECTORS, "--command", port, "--timeout", timeout]
    report = command.json(*flags, status=1)
    assert (report["passed"], report["failures"][0]["kind"]) == (0, kind)
    assert words in report["failures"][0]["actual"]
    assert "\x1b" not in command(*flags, status=1).stdout


def test_a_failure_shows_the_case_both_answers_and_the_likely_mistake(command):
    port = python("import sys\nfor line in sys.stdin: print(0, *line.split()[1:], flush=True)")
    output = command("vectors", "verify", VECTORS, "--command", port, status=1).stdout
    assert output.splitlines()[:4] == [
        "WRONG       sort/reversed, step 1",
        "Request     sort values [5 4 3 2 1]",
        "Expected    values [1 2 3 4 5]",
        "Actual      values [5 4 3 2 1]",
    ]
    assert "Likely      sort-bounds: The sort misses" in output


def test_bad_usage(command, tmp_path):
    verify = ["vectors", "verify", VECTORS]
    assert "cannot be run" in command.error(*verify, "--command", tmp_path / "absent")
    assert "has no ranksum.c" in command.error(*verify, "--core", tmp_path)
    assert "--timeout is 0" in command.error(*verify, "--timeout", 0)
    assert "drop --target" in command.error(*verify, "--command", "cat", "--target", "rv32")
    assert "vectors generate" in command.error("vectors", "verify", tmp_path)


def test_a_long_list_is_shown_from_where_it_first_differs(command, tmp_path):
    values = list(range(40))
    wrong = [*values[:20], 99, *values[21:]]
    step = {"op": "sort", "values": values, "expect": {"status": "ok", "values": wrong}}
    case = {"id": "long", "flags": ["sort-bounds"], "comment": "", "steps": [step]}
    (tmp_path / "vectors.json").write_text(json.dumps(STANDARD | {"cases": [case]}))
    output = command("vectors", "verify", tmp_path, status=1).stdout
    assert "Expected    values [(18 more) 18 19 99 21 22 23 24 25 26 27 28 29 ...]" in output
    assert "Actual      values [(18 more) 18 19 20 21 22 23 24 25 26 27 28 29 ...]" in output


def test_a_refused_config_and_a_missing_reading_are_shown_in_words(command, tmp_path):
    update = {"op": "update", "readings": [None, 3], "expect": {"status": "ok"}}
    init = {"op": "init", "config": config(), "expect": {"status": "ok"}}
    cases = [
        {"id": step["op"], "flags": ["rule"], "comment": "", "steps": [step]}
        for step in (update, init)
    ]
    (tmp_path / "vectors.json").write_text(json.dumps(STANDARD | {"cases": cases}))
    output = command("vectors", "verify", tmp_path, status=1).stdout
    assert "update readings [missing 3]" in output
    assert "init config (channels [], limit 2147483647" in output
    assert "Expected    status ok\nActual      status bad_size" in output


def test_a_port_that_keeps_breaking_down_is_given_up_on(command):
    report = command.json("vectors", "verify", VECTORS, "--command", "exit 3", status=1)
    assert (report["failed"], report["not_run"]) == (5, len(STANDARD["cases"]) - 5)


def test_a_missing_compiler_is_named(command, monkeypatch, tmp_path):
    monkeypatch.setenv("CC", str(tmp_path / "absent"))
    assert "Set CC" in command.error("vectors", "verify", VECTORS, "--core", CSRC)


def test_a_missing_extra_names_the_command_that_installs_it(command, monkeypatch):
    monkeypatch.setitem(sys.modules, "ziglang", None)
    error = command.error("vectors", "verify", VECTORS, "--target", "rv32")
    assert "pip install '.[firmware]'" in error


def test_a_port_that_closes_its_output_and_lives_on_has_crashed(command, tmp_path):
    (tmp_path / "vectors.json").write_text(json.dumps(STANDARD | {"cases": STANDARD["cases"][:1]}))
    port = "exec >&-; sleep 60"
    report = command.json("vectors", "verify", tmp_path, "--command", port, status=1)
    assert report["failures"][0]["actual"] == "it closed its output"

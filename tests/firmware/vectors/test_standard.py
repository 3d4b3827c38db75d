import json
import re
import zipfile

import jsonschema
import pytest

from ranksum.firmware.sources import CSRC
from ranksum.firmware.vectors.records import MISTAKES
from tests.firmware.kit import VECTORS, changed_core
from tests.firmware.vectors.oracle_port import disagreements
from tests.programs import STRICT, run

STANDARD = json.loads((VECTORS / "vectors.json").read_text())
NEED_VERSION_2 = [case["id"] for case in STANDARD["cases"] if "protocol" in case]
OVERRUN_CASES = ["sort/reversed", "rank/distinct", "sum/half", "state/bytes"]
FIRST_VECTORS = CSRC.parent / "tests" / "release" / "0.1.0" / "vectors.zip"


def test_they_follow_their_schema_with_one_id_each_and_every_flag_explained():
    jsonschema.validate(STANDARD, json.loads((VECTORS / "vectors.schema.json").read_text()))
    assert len({case["id"] for case in STANDARD["cases"]}) == len(STANDARD["cases"])
    assert {flag for case in STANDARD["cases"] for flag in case["flags"]} == set(MISTAKES)


def test_the_oracle_agrees_with_every_standard_vector():
    assert disagreements(STANDARD) == []


def test_the_oracle_can_disagree():
    wrong = {"op": "sum", "zeros": 0, "warning": [4], "reference": [4]}
    steps = [wrong | {"expect": {"status": "ok", "sum": 2}}]
    assert len(disagreements({"cases": [{"id": "x", "steps": steps}]})) == 1


@pytest.mark.parametrize("mistaken", [False, True])
def test_the_bench_runner(tool, tmp_path, mistaken):
    source = (CSRC / "ranksum.c").read_text()
    inclusive = source.replace("statistic > config->limit", "statistic >= config->limit")
    (tmp_path / "core.c").write_text(inclusive if mistaken else source)
    sources = [VECTORS / "ranksum_runner.c", tmp_path / "core.c"]
    flags = ["-std=c99", *STRICT, "-fsanitize=address,undefined", "-DRANKSUM_RUNNER_MAIN"]
    run(tool("cc"), *flags, f"-I{CSRC}", *sources, "-o", tmp_path / "bench")
    output = run(tmp_path / "bench", status=int(mistaken))
    count = len(STANDARD["cases"])
    if mistaken:
        assert output.startswith("monitor/at-limit (limit-inclusive)")
    else:
        assert output == f"{count} of {count} cases are right\n"


def test_every_released_case_is_still_there_unchanged():
    released = json.loads(zipfile.Path(FIRST_VECTORS, "vectors.json").read_text())["cases"]
    assert [case["id"] for case in released if case not in STANDARD["cases"]] == []


def test_a_port_of_version_1_is_told_which_cases_it_lacks(command, tool, tmp_path):
    with zipfile.ZipFile(FIRST_VECTORS) as archive:
        archive.extractall(tmp_path)
    sources = [tmp_path / "ranksum_serve.c", CSRC / "ranksum.c"]
    run(tool("cc"), f"-I{CSRC}", *sources, "-o", tmp_path / "serve")
    verify = ["vectors", "verify", VECTORS, "--command", tmp_path / "serve"]
    report = command.json(*verify)
    assert report["unsupported"] == NEED_VERSION_2
    assert report["passed"] == len(STANDARD["cases"]) - len(NEED_VERSION_2)
    assert f"0 failed, {len(NEED_VERSION_2)} not supported." in command(*verify).stdout


def test_the_runner_builds_with_the_first_header_and_counts_what_it_leaves_out(tool, tmp_path):
    later = r"#define RANKSUM_VERSION .*|ranksum_status ranksum_monitor_(resume|save_changes)[^;]*;"
    (tmp_path / "ranksum.h").write_text(re.sub(later, "", (CSRC / "ranksum.h").read_text()))
    flags = ["-std=c99", *STRICT, "-DRANKSUM_RUNNER_MAIN", f"-I{tmp_path}"]
    run(tool("cc"), *flags, VECTORS / "ranksum_runner.c", CSRC / "ranksum.c", "-o", tmp_path / "b")
    count = len(STANDARD["cases"])
    assert run(tmp_path / "b").splitlines() == [
        f"{count - len(NEED_VERSION_2)} of {count} cases are right",
        f"{len(NEED_VERSION_2)} were not run, since they need a later core",
    ]


@pytest.mark.parametrize(
    ("right", "stray"),
    [
        ("values[hole] = value;", "values[-1] = 0;"),
        ("half_ranks[i] = (uint16_t)", "half_ranks[count] = 0;"),
        ("size_t pooled = 0;", "pool[warning_count + reference_count] = 0;"),
        ("*half_ranks = (uint16_t)sum;", "half_ranks[1] = 0;"),
        ("monitor->words = (uint16_t)used;", "memory[used] = 0;"),
        ("monitor->statistic = statistic;", "*memory = 0;"),
        ("contributions[i] = channel->weight", "contributions[count] = 0;"),
        ("put(&state[end], crc_add(", "state[end + 4] = 0;"),
    ],
)
def test_a_write_outside_any_buffer_is_reported(command, tool, tmp_path, right, stray):
    tool("cc")
    core = changed_core(tmp_path, right, stray + right)
    few = [case for case in STANDARD["cases"] if case["id"] in OVERRUN_CASES]
    (tmp_path / "vectors.json").write_text(json.dumps(STANDARD | {"cases": few}))
    report = command.json("vectors", "verify", tmp_path, "--core", core, status=1)
    assert report["failures"][0]["actual"] == "it wrote outside a buffer that it was given"

import json

import jsonschema
import pytest

from ranksum.firmware.sources import CSRC
from ranksum.firmware.vectors.mistakes import MISTAKES
from tests.firmware.kit import VECTORS
from tests.firmware.vectors.oracle_port import disagreements
from tests.programs import STRICT, run

STANDARD = json.loads((VECTORS / "vectors.json").read_text())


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

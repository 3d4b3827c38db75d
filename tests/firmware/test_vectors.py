import itertools
import json
from pathlib import Path

import jsonschema
import pytest
from hypothesis import given, settings

from ranksum import Channel, Monitor, Profile
from ranksum.firmware.sources import CSRC
from ranksum.firmware.vectors.mistakes import MISTAKES
from ranksum.firmware.vectors.suite import make_suite
from tests.firmware.oracle_port import disagreements
from tests.programs import STRICT, run
from tests.strategies import profiles

VECTORS = CSRC.parent / "vectors"
SAMPLES = Path(__file__).parents[1] / "samples"
STANDARD = json.loads((VECTORS / "vectors.json").read_text())


def test_the_published_vectors_are_not_stale(command, tmp_path):
    command("vectors", "generate", "-o", tmp_path)
    fresh, published = ({f.name: f.read_text() for f in d.iterdir()} for d in (tmp_path, VECTORS))
    assert fresh == published, "run: ranksum vectors generate -o vectors"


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


def test_version_1_vectors_still_verify_and_their_ids_keep_their_meaning(command):
    old = json.loads((SAMPLES / "vectors-v1.json").read_text())["cases"]
    report = command.json("vectors", "verify", SAMPLES / "vectors-v1.json")
    assert (report["passed"], report["failed"]) == (len(old), 0)
    steps = {case["id"]: case["steps"] for case in STANDARD["cases"]}
    assert [steps[case["id"]] for case in old] == [case["steps"] for case in old]


def endings(profile):
    return {
        case["id"].removeprefix("profile/"): case["steps"][-1]["expect"]
        for case in make_suite(profile)["cases"]
        if case["id"].endswith(("-under", "-on", "-over"))
    }


def test_a_calibrated_profile_is_met_under_on_and_over_its_limit():
    profile = Profile.load(SAMPLES / "profile-v1.json")
    got = {
        name: (e["statistic"] - profile.limit, e["warning"]) for name, e in endings(profile).items()
    }
    assert got == {"sum-under": (-1, False), "sum-on": (0, False), "sum-over": (1, True)}
    assert disagreements(make_suite(profile)) == []


@pytest.mark.parametrize("limit", [0, 11, 20, 33, 54, 500])
def test_the_nearest_statistics_are_those_that_brute_force_finds(limit):
    channels = [
        Channel("a", [2, 2, 4], window=2, weight=2),
        Channel("a", [3], window=1, transform="growing", weight=5),
    ]
    profile, reachable = Profile(channels, limit), set()
    for readings in itertools.product(range(12), repeat=3):
        monitor = Monitor(profile)
        history = [(monitor.update([r]), monitor.statistic)[1] for r in readings]
        reachable.add(max(history))
    expected = {
        "sum-under": max((s for s in reachable if s < limit), default=None),
        "sum-on": limit if limit in reachable else None,
        "sum-over": min((s for s in reachable if s > limit), default=None),
    }
    got = {name: ending["statistic"] for name, ending in endings(profile).items()}
    assert got == {name: value for name, value in expected.items() if value is not None}


def test_each_ored_limit_has_its_own_cases():
    channels = [Channel(name, [1, 3, 5], limit=limit) for name, limit in (("a", 12), ("b", 30))]
    got = {name: e["contributions"] for name, e in endings(Profile(channels)).items()}
    assert [got[f"channel-0-{side}"] for side in ("under", "on", "over")] == [
        [11, 0],
        [12, 0],
        [13, 0],
    ]
    assert [got[f"channel-1-{side}"] for side in ("under", "on", "over")] == [
        [0, 29],
        [0, 30],
        [0, 31],
    ]


@settings(max_examples=8)
@given(profiles())
def test_the_oracle_agrees_with_any_profiles_vectors(profile):
    assert disagreements(make_suite(profile)) == []


@pytest.mark.parametrize("mistaken", [False, True])
def test_the_bench_runner(tool, tmp_path, mistaken):
    source = (CSRC / "ranksum.c").read_text()
    inclusive = source.replace("statistic > config->limit", "statistic >= config->limit")
    (tmp_path / "core.c").write_text(inclusive if mistaken else source)
    sources = [VECTORS / "ranksum_runner.c", tmp_path / "core.c"]
    flags = ["-std=c99", *STRICT, "-fsanitize=address,undefined", "-DRANKSUM_RUNNER_MAIN"]
    run(tool("cc"), *flags, f"-I{CSRC}", *sources, "-o", tmp_path / "bench")
    output, count = run(tmp_path / "bench", status=int(mistaken)), len(STANDARD["cases"])
    if mistaken:
        assert output.startswith("monitor/at-limit (limit-inclusive)")
    else:
        assert output == f"{count} of {count} cases are right\n"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text[:999], "broken JSON"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "Upgrade ranksum"),
        (lambda text: text.replace('"op": "sort"', '"op": "fly"', 1), "cases[0].steps[0]"),
    ],
)
def test_damaged_vectors_are_refused(command, tmp_path, change, message):
    (tmp_path / "vectors.json").write_text(change((VECTORS / "vectors.json").read_text()))
    assert message in command.error("vectors", "verify", tmp_path)

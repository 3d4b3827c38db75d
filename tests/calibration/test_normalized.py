"""A fleet that has only normalized values, which fall as a drive gets worse."""

from dataclasses import replace

import polars as pl
import pytest

import ranksum
from tests.fleets import bursty_fleet, fleet_of, write_csv
from tests.programs import STRICT, run

RAW = bursty_fleet(1000, failed=40)
FLEET = replace(
    RAW,
    columns=RAW.columns.select(
        smart_5_normalized=(200 - pl.col("smart_5_raw") // 4).clip(1),
        smart_187_normalized=(100 - pl.col("smart_187_raw") // 4).clip(1),
    ),
)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["multivariate", "rarity", "weighted"])
def test_each_value_is_watched_from_its_own_baseline(method):
    profile = ranksum.calibrate(FLEET, 2, method=method)
    assert profile.attributes == ("smart_5_below_200", "smart_187_below_100")
    assert profile.calibration["cross_validated"]["detection_percent"] > 70


def test_a_named_value_is_turned_over_unless_it_has_a_transform(caplog):
    def watched(spec):
        return ranksum.calibrate(FLEET, 2, attributes=[spec], folds=0).attributes

    assert watched("187_normalized") == ("smart_187_below_100",)
    assert watched("187_normalized:increment") == ("smart_187_normalized",)
    assert "Name it with no transform" in caplog.text


def test_the_shortfall_is_never_negative_and_keeps_its_gaps():
    fleet = fleet_of(smart_5_normalized=[[253, 100, None, 93]])
    assert fleet.readings("smart_5_below_100").tolist() == [0, 0, -1, 7]
    assert not fleet.has("smart_7_below_100")


def test_every_command_takes_the_profile_and_the_export_says_what_to_pass(command, tool, tmp_path):
    data, profile = write_csv(FLEET, tmp_path / "f.csv"), tmp_path / "p.json"
    calibrated = command.json("calibrate", data, "--far", 2, "--method", "rarity", "-o", profile)
    assert (
        command.json("evaluate", profile, data)["detected"] == calibrated["in_sample"]["detected"]
    )
    assert command.json("drive", data, "--serial", "D00000", "--profile", profile)["exceeded"]
    [compared] = command.json("compare", data, "--far", 2, "--methods", "rarity")["methods"]
    assert compared["detected"] == calibrated["detected"]
    checked = command.json("check", data, "--profile", profile, status=1)["drives"]
    [first] = [drive for drive in checked if drive["serial"] == "D00000"]

    assert "200 minus the normalized value" in command("export", profile, "-o", tmp_path).stdout
    one = FLEET.one_drive(0).columns
    updates = "".join(
        f"readings[0] = RANKSUM_READING_SMART_5_BELOW_200({fifth}u);"
        f"readings[1] = RANKSUM_READING_SMART_187_BELOW_100({other}u);"
        "ranksum_monitor_update(&monitor, readings, 2);\n"
        for fifth, other in one.rows()
    )
    (tmp_path / "main.c").write_text(
        '#include <stdio.h>\n#include "ranksum_config.h"\n'
        "int main(void) {\n"
        "ranksum_monitor monitor; uint16_t memory[RANKSUM_CONFIG_WORDS]; uint64_t readings[2];\n"
        "ranksum_monitor_init(&monitor, &ranksum_profile, memory, RANKSUM_CONFIG_WORDS);\n"
        f'{updates}printf("%lu", (unsigned long)monitor.statistic); return 0; }}\n'
    )
    run(tool("cc"), "-std=c99", *STRICT, "main.c", "ranksum.c", "-o", "main", cwd=tmp_path)
    assert int(run(tmp_path / "main")) == first["statistic"] > 0


def test_the_2016_sample_without_its_raw_values(real_data):
    path = real_data / "backblaze-2016-normalized-sample.csv.gz"
    fleet = ranksum.read_fleet(path, attributes=lambda name: name.endswith("_normalized"))
    result = ranksum.calibrate(fleet, 1, method="rarity").calibration["cross_validated"]
    assert result["detection_percent"] > 30 and result["far_percent"] <= 1

import pytest

from tests.fleets import bursty_fleet, write_csv

CONTRACT = [
    "good_drives",
    "failed_drives",
    "false_alarms",
    "detected",
    "far_percent",
    "detection_percent",
]


def test_calibrate_then_evaluate(command, tmp_path):
    data = write_csv(bursty_fleet(1030, failed=30), tmp_path / "fleet.csv")
    profile = tmp_path / "p.json"
    calibrated = command.json("calibrate", data, "--far", "1%", "-o", profile)
    evaluated = command.json("evaluate", profile, data)
    assert [evaluated[key] for key in CONTRACT] == [
        calibrated["in_sample"][key] for key in CONTRACT
    ]
    assert (calibrated["good_drives"], calibrated["failed_drives"]) == (1000, 30)
    assert calibrated["far_percent"] == evaluated["far_percent"] <= 1
    assert calibrated["detected"] == calibrated["cross_validated"]["detected"]
    assert "set the limit" in command("evaluate", profile, data).stdout
    other = write_csv(bursty_fleet(50, seed=1), tmp_path / "other.csv")
    assert "On these drives" in command("evaluate", profile, other).stdout


@pytest.mark.slow
def test_a_fleet_of_the_same_size_and_dates_is_not_taken_for_the_same(command, tmp_path):
    own = tmp_path / "own.csv"
    other = tmp_path / "other.csv"
    for seed, path in enumerate((own, other)):
        command("simulate", "--drives", 600, "--days", 90, "--seed", seed, "-o", path)
    # A second reading on one day is thinned out.
    first_row = own.read_text().splitlines()[1]
    with own.open("a") as table:
        print(first_row.replace("2025-01-01", "2025-01-01 12:00:00"), file=table)
    profile = tmp_path / "p.json"
    calibrated = command.json("calibrate", own, "--far", 2, "-o", profile)
    on_own = command.json("evaluate", profile, own)
    on_other = command.json("evaluate", profile, other)
    assert on_own["data"]["readings"] == calibrated["data"]["readings"] + 1
    assert on_own["same_drives_as_calibration"]
    assert on_other["failed_drives"] == on_own["failed_drives"]
    assert not on_other["same_drives_as_calibration"]

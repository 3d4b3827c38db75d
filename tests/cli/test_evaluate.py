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

"""`ranksum.check` says what the command does."""

import pytest

import ranksum
from tests.fleets import bursty_fleet, write_csv
from tests.reports import report, write_days

UNOPENED = {
    "json_format_version": [1, 0],
    "smartctl": {
        "version": [7, 3],
        "exit_status": 2,
        "messages": [{"string": "Smartctl open device: /dev/sdb failed", "severity": "error"}],
    },
}


def test_a_fleet_under_either_profile(command, tmp_path):
    data = write_csv(bursty_fleet(40, failed=3), tmp_path / "fleet.csv")
    fleet = ranksum.read_fleet(data)
    assert ranksum.check(fleet) == command.json("check", data, status=1)
    profile = ranksum.Profile([ranksum.Channel("smart_5_raw", [5, 20])], limit=9)
    profile.save(tmp_path / "p.json")
    flags = ("--profile", tmp_path / "p.json", "--horizon", 2)
    assert ranksum.check(fleet, profile, horizon=2) == command.json("check", data, *flags, status=1)


def test_a_drive_that_would_not_open_is_not_fine(command, tmp_path):
    folder = write_days(tmp_path / "reports", [report(0), report(1), UNOPENED])
    result = ranksum.check(ranksum.read_fleet(folder))
    assert result["status"] == "unknown"
    assert result == command.json("check", folder, status=3)


def test_drives_that_were_selected_away_are_not_missed(tmp_path):
    fleet = ranksum.read_fleet(write_days(tmp_path / "r", [report(0), report(0, serial="Z-2")]))
    result = ranksum.check(fleet.select(fleet.serials == "Z-2"))
    assert [drive["serial"] for drive in result["drives"]] == ["Z-2"]
    assert result["status"] == "ok"


def test_attributes_that_were_left_out_get_a_notice(tmp_path, caplog):
    data = write_csv(bursty_fleet(5), tmp_path / "fleet.csv")
    ranksum.check(ranksum.read_fleet(data, attributes=["5"]))
    assert "left out smart_187_raw, smart_197_raw" in caplog.text


def test_a_path_is_not_a_fleet():
    with pytest.raises(TypeError, match="fleet is a str"):
        ranksum.check("fleet.csv")

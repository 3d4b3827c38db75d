"""`ranksum.check` says what the command does."""

import pytest

import ranksum
from tests.fleets import bursty_fleet, fleet_of, write_csv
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


def test_attributes_that_were_left_out_may_hide_a_fault(tmp_path, caplog):
    data = write_csv(
        fleet_of(smart_5_raw=[[0]], smart_9_raw=[[7]], passed=[[0]]), tmp_path / "f.csv"
    )
    result = ranksum.check(ranksum.read_fleet(data, attributes=["5"]))
    assert "left out passed, smart_9_raw" in caplog.text
    assert result["status"] == "unknown" and "left out passed, which" in result["problems"][0]
    assert ranksum.check(ranksum.read_fleet(data, attributes=["5", "passed"]))["problems"] == []


def test_it_takes_paths_a_folder_of_profiles_and_acknowledgements(command, tmp_path):
    data = write_csv(bursty_fleet(40, failed=3), tmp_path / "fleet.csv")
    (tmp_path / "cut.json").write_text('{"smartctl": ')
    (tmp_path / "profiles").mkdir()
    profile = ranksum.Profile([ranksum.Channel("smart_5_raw", [5, 20])], limit=9)
    profile.save(tmp_path / "profiles" / "other-models.json")
    paths = [data, tmp_path / "cut.json"]
    result = ranksum.check(paths, tmp_path / "profiles", acknowledge="D00000@1970-02-01")
    flags = ("--profile", tmp_path / "profiles", "--acknowledge", "D00000@1970-02-01")
    assert result == command.json("check", *paths, *flags, status=1)
    assert len(result["problems"]) == 1
    [drive] = [drive for drive in result["drives"] if drive["serial"] == "D00000"]
    assert "acknowledged as warning" in drive["reasons"][0]


def test_data_that_names_no_drive_is_an_error(tmp_path):
    with pytest.raises(ranksum.InputError, match="no such file"):
        ranksum.check(tmp_path / "absent.csv")

"""The forms that `check` writes, and what it writes when it cannot go on."""

import json

import pytest

from ranksum import Channel, Profile
from ranksum.report.verdicts import prometheus
from tests.reports import report, write_days


@pytest.fixture
def quiet(tmp_path):
    reports = [report(day, serial=serial) for serial in "AB" for day in range(2)]
    return write_days(tmp_path / "days", reports)


def test_nagios_names_no_drive_when_all_is_well(command, quiet):
    assert command("check", quiet, "--format", "nagios").stdout == (
        "RANKSUM OK - 2 drives, 2 ok | 'failing'=0;;0;0; 'warning'=0;0;;0; 'unknown'=0;;;0; "
        "'ok'=2;;;0; 'problems'=0;;;0; 'skipped'=0;;;0; 'watch'=0;;;0; 'gone'=0;;;0; "
        "'past_problems'=0;;;0; 'asleep'=0;;;0; 'ignored'=0;;;0;\n"
    )


def test_metrics_written_in_batches_are_the_same(command, quiet, monkeypatch):
    whole = command("check", quiet, "--format", "prometheus").stdout
    assert whole.count("ranksum_drive_status{") == 8
    monkeypatch.setattr(prometheus, "_LINES_AT_ONCE", 3)
    assert command("check", quiet, "--format", "prometheus").stdout == whole


def test_a_value_that_is_not_known_has_no_metric(command, quiet, tmp_path):
    ored = Profile([Channel("smart_1_raw", [1], limit=2)], None)
    ored.save(tmp_path / "ored.json")
    words = ["check", quiet, "--profile", tmp_path / "ored.json", "--format", "prometheus"]
    metrics = command(*words, status=3).stdout
    assert 'status="unknown"} 1.0' in metrics
    assert "ranksum_limit" not in metrics
    assert "ranksum_drive_statistic" not in metrics


def test_the_table_counts_the_skipped_files_that_it_does_not_show(command, quiet):
    for number in range(12):
        (quiet / f"smartd.M-{number}.ata.state").write_text("# smartd state file\n")
    table = command("check", quiet).stdout
    assert table.count(".ata.state") == 10
    assert "Skipped:  2 more, which --json lists\n\n2 drives, 2 ok; 12 skipped.\n" in table


def test_a_long_serial_does_not_widen_its_column(command, quiet):
    (quiet / "long.json").write_text(json.dumps(report(1, serial="L" * 31)))
    assert command("check", quiet).stdout.startswith("Status  Serial  Model ")


def test_the_horizon_flag_outranks_the_profiles(command, quiet):
    assert command.json("check", quiet)["profile"]["horizon_days"] == 30
    assert command.json("check", quiet, "--horizon", 0)["profile"]["horizon_days"] == 0
    assert "--horizon is -1" in command.error("check", quiet, "--horizon", -1, status=3)


def test_a_missing_profile_still_gives_a_monitor_its_answer(command, quiet, tmp_path):
    result = command.json("check", quiet, "--profile", tmp_path / "absent.json", status=3)
    [problem] = result["problems"]
    assert "absent.json" in problem
    assert result["status"] == "unknown"
    assert result["profile"] == {"description": "", "limit": None}


def test_an_earlier_result_is_replaced_when_the_check_stops(command, quiet, tmp_path):
    output = tmp_path / "result.txt"
    command("check", quiet, "-o", output)
    command("check", quiet, "-o", output, "--horizon", -1, status=3)
    assert output.read_text().startswith("Not read: --horizon is -1")


def test_the_output_may_not_replace_an_input(command, quiet):
    given = quiet / "0000.json"
    before = given.read_bytes()
    result = command("check", given, "-o", given, "--format", "nagios", status=3)
    assert result.stdout.startswith("RANKSUM UNKNOWN - 0 drives; 1 not read")
    assert given.read_bytes() == before


def test_a_result_that_cannot_be_written_is_unknown(command, quiet, monkeypatch):
    def no_space(text):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("ranksum.cli.check.write_stdout", no_space)
    assert "No space left" in command.error("check", quiet, status=3)


def test_a_refused_page_leaves_no_old_result_in_place(command, quiet, tmp_path):
    result = tmp_path / "result.txt"
    result.write_text("RANKSUM OK")
    page = tmp_path / "absent" / "page.html"
    command("check", quiet, "--format", "nagios", "-o", result, "--report", page, status=3)
    assert result.read_text().startswith("RANKSUM UNKNOWN")

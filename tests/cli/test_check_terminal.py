"""What `check` shows on a terminal, and what it gives to a pipe."""

import os
import pty
import subprocess
import sys
from contextlib import suppress

import pytest

from tests.reports import report, write_days

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def many(tmp_path_factory):
    reports = [report(day, serial=f"Q-{number}") for number in range(50) for day in range(2)]
    reports.append(report(1, serial="BAD", smart_status={"passed": False}))
    return write_days(tmp_path_factory.mktemp("many"), reports)


def on_terminal(*words):
    ours, theirs = pty.openpty()
    line = [sys.executable, "-m", "ranksum", "check", *words]
    shown = b""
    with subprocess.Popen(line, stdout=theirs) as process:
        os.close(theirs)
        # Linux ends a terminal's output with an error.
        with suppress(OSError):
            while piece := os.read(ours, 1 << 16):
                shown += piece
    os.close(ours)
    assert process.returncode == 2
    return shown.decode().replace("\r\n", "\n")


def test_a_terminal_counts_the_drives_that_need_no_attention(many):
    table = on_terminal(many)
    assert "\nfailing  BAD " in table
    assert "Q-" not in table
    assert "Not shown: 50 drives, 50 ok. --all lists them.\n" in table
    assert "51 drives, 1 failing, 50 ok.\n" in table


def test_all_gives_a_terminal_what_a_pipe_gets(command, many):
    piped = command("check", many, status=2).stdout
    assert piped.count(" Q-") == 50
    assert on_terminal(many, "--all") == piped


def test_a_file_written_from_a_terminal_is_whole(many, tmp_path):
    assert on_terminal(many, "-o", tmp_path / "table.txt") == ""
    assert (tmp_path / "table.txt").read_text().count(" Q-") == 50

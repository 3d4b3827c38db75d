"""Whatever goes wrong, a monitor gets exit status 3 and an `unknown` result."""

import json
import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from ranksum.cli.unknown_result import unknown_page, unknown_result
from ranksum.report.verdicts.forms import FORMS
from ranksum.report.verdicts.page import as_page
from ranksum.verdicts.check import stopped_check
from tests.programs import names_in
from tests.reports import report, write_days

# Runs the real command, with a fault after the first piece of the result has been formatted.
_FAULTY = """
import ctypes, os, pathlib, signal, sys, threading, time
from ranksum.cli import check, main, supervisor

def formatted(result, output):
    from ranksum.shards.shard_file import scratch_folder

    yield "half of a result"
    with scratch_folder(".") as folder:
        (folder / "child").write_text(str(os.getpid()))
        {fault}

def deadlock():
    # It holds the interpreter's lock and handles no signal, as a deadlock in Polars does.
    lock = ctypes.create_string_buffer(64)
    ctypes.pythonapi.pthread_mutex_lock(lock)
    ctypes.pythonapi.pthread_mutex_lock(lock)

def panic():
    from polars.exceptions import PanicException

    raise PanicException("no thread")

check._formatted = formatted
check._PIECES_AT_ONCE = 1
supervisor._DEADLOCK_POLLS = {polls}
main.main()
"""
FAULTS = {
    "1 / 0": "unexpected ZeroDivisionError in __main__, line",
    "panic()": "unexpected PanicException",
    "raise MemoryError": "out of memory",
    "os.write(2, b'stack backtrace:'); os.abort()": "died of a signal (Aborted)",
    "ctypes.string_at(0)": "died of a signal (Segmentation fault)",
    "os.kill(os.getpid(), signal.SIGKILL)": "died of a signal (Killed)",
    "os._exit(0)": "no result (exit status 0)",
    "deadlock()": "hung",
}
RANKSUM = [sys.executable, "-m", "ranksum"]


def faulty(fault, polls=4):
    return [sys.executable, "-c", _FAULTY.format(fault=fault, polls=polls)]


@pytest.fixture(autouse=True)
def days(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_days(tmp_path / "days", [report(day, serial="Sé") for day in range(2)])


def shell(line, program=RANKSUM, **settings):
    """Run a line of the shell, in which "$@" is `ranksum check`."""
    words = ["sh", "-c", f"ulimit -c 0; {line}", "sh", *program, "check"]
    settings = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | settings
    return subprocess.run(words, encoding="utf-8", **settings)


def only_error(result):
    [line] = result.stderr.splitlines()
    assert line.startswith("Error: ")
    assert result.returncode == 3
    return line


def stale(name):
    Path(name).write_text("RANKSUM OK")
    return Path(name)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("error", ["short.", 'a | "b" \x1b é \udcff well-known words ' * 40])
def test_the_fallback_is_what_a_stopped_check_gives(form, error):
    expected = "".join(FORMS[form](stopped_check(error)))
    if form == "json":
        assert json.loads(unknown_result(form, error)) == json.loads(expected)
    else:
        assert unknown_result(form, error) == expected


def test_the_fallback_page_has_the_same_title_and_escapes_the_error():
    for page in (unknown_page("<b>\x1b"), as_page(stopped_check("<b>\x1b"), 1, "")):
        assert "<title>Drive check: unknown</title>" in page
        assert r"&lt;b&gt;\x1b" in page


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_replaces_both_files_and_leaves_no_others(fault, tmp_path):
    output = stale("out")
    result = shell('"$@" days --json -o out --report page', faulty(fault))
    assert FAULTS[fault] in only_error(result)
    document = json.loads(output.read_text())
    assert document["status"] == "unknown"
    assert FAULTS[fault] in document["problems"][0]
    assert "Drive check: unknown" in Path("page").read_text()
    assert names_in(tmp_path) == ["days", "out", "page"]


@pytest.mark.slow
def test_half_of_a_result_is_never_printed():
    result = shell('"$@" days --json', faulty("os.abort()"))
    assert json.loads(result.stdout)["status"] == "unknown"


@pytest.mark.slow
def test_waiting_for_input_is_no_deadlock():
    fault = "import select; select.select([], [], [], 2)"
    result = shell('"$@" days', faulty(fault))
    assert (result.returncode, result.stderr) == (0, "")


def test_a_library_that_cannot_be_imported():
    program = "import sys; sys.modules['numpy'] = None; from ranksum.cli.main import main; main()"
    result = shell('"$@" days --format nagios', [sys.executable, "-c", program])
    assert "numpy" in only_error(result)
    assert result.stdout.startswith("RANKSUM UNKNOWN")


@pytest.mark.slow
@pytest.mark.parametrize("kilobytes", [100_000, 200_000, 300_000, 450_000])
def test_too_little_memory(kilobytes):
    result = shell(f'ulimit -v {kilobytes}; "$@" days --format nagios')
    assert "Traceback" not in result.stderr
    # How much is enough depends on the machine.
    assert (result.returncode, result.stdout.split()[1]) in [(3, "UNKNOWN"), (0, "OK")]


@pytest.mark.slow
def test_closed_input():
    result = shell('"$@" - --format nagios <&-')
    assert result.returncode == 3
    assert result.stdout.startswith("RANKSUM UNKNOWN")
    assert "Bad file descriptor" in result.stdout


@pytest.mark.slow
@pytest.mark.parametrize("redirection", ["", ">&-", ">/dev/full"])
def test_output_that_takes_nothing(redirection):
    reader, broken_pipe = os.pipe()
    os.close(reader)
    result = shell(f'"$@" days --json --report page {redirection}', stdout=broken_pipe)
    os.close(broken_pipe)
    assert "input or output" in only_error(result)
    assert "Drive check: unknown" in Path("page").read_text()


@pytest.mark.slow
def test_closed_streams_that_are_not_needed_do_no_harm():
    assert shell('"$@" days --format nagios -o out <&- >&- 2>&-').returncode == 0
    assert Path("out").read_text().startswith("RANKSUM OK")


@pytest.mark.parametrize("words", ["--bogus", "days --timeout 5"])
def test_an_error_that_cannot_be_printed_keeps_its_exit_status(words):
    assert shell(f'"$@" {words} 2>/dev/full').returncode == 3


@pytest.mark.slow
def test_a_result_that_cannot_be_replaced_is_removed(tmp_path):
    stale("out")
    assert "cannot write out" in only_error(shell('ulimit -f 0; "$@" days -o out'))
    assert names_in(tmp_path) == ["days"]


@pytest.mark.slow
@pytest.mark.parametrize("encoding", ["ascii", "latin-1", "utf-16"])
def test_metrics_are_utf_8(encoding):
    result = shell(f'LC_ALL=C PYTHONIOENCODING={encoding} "$@" days --format prometheus')
    assert 'serial="Sé"' in result.stdout


def is_running(process):
    try:
        return "zombie" not in Path(f"/proc/{process}/status").read_text()
    except OSError:
        return False


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stop", "fault"),
    [
        (signal.SIGINT, "time.sleep(600)"),
        (signal.SIGTERM, "time.sleep(600)"),
        (signal.SIGTERM, "deadlock()"),
        (signal.SIGKILL, "deadlock()"),
    ],
)
def test_a_signal_stops_the_work_too(stop, fault, tmp_path):
    words = [*faulty(fault, polls=10_000), "check", "days", "-o", "out"]
    # A shell starts its background jobs with SIGINT ignored, and children inherit that.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(words, stderr=subprocess.PIPE, text=True, preexec_fn=heed) as run:
        child = ""
        while not child:
            assert run.poll() is None
            time.sleep(0.01)
            child = "".join(file.read_text() for file in tmp_path.glob("ranksum-*/child"))
        run.send_signal(stop)
        assert run.communicate(timeout=60)[1] == ""
    while is_running(child):
        time.sleep(0.01)
    if stop != signal.SIGKILL:
        assert run.returncode == 128 + stop
        assert names_in(tmp_path) == ["days"]


@pytest.mark.parametrize("mistake", [["--bogus"], ["--horizon", "soon"], ["--horizon"]])
def test_bad_usage_leaves_no_old_result(command, mistake):
    output = stale("out")
    page = stale("page")
    words = ["check", "days", "--format", "nagios"]
    command(*words, "-o", output, "--report", page, *mistake, status=3)
    assert output.read_text().startswith("RANKSUM UNKNOWN")
    assert "Drive check: unknown" in page.read_text()
    assert mistake[0] in command(*words, *mistake, status=3).stdout


@pytest.mark.parametrize("given", [["in"], ["--profile=in"], ["--failures", "in"]])
def test_bad_usage_replaces_no_input(command, given):
    kept = stale("in")
    command("check", *given, "-o", "in", "--report", "in", "--horizon", status=3)
    assert kept.read_text() == "RANKSUM OK"


def test_a_mistyped_flag_makes_no_file(command, tmp_path):
    command("check", "days", "-format", "nagios", status=3)
    assert names_in(tmp_path) == ["days"]


def test_a_refused_output_leaves_no_old_page(command):
    page = stale("page")
    command("check", "days", "-o", "absent/out", "--report", page, status=3)
    assert "Drive check: unknown" in page.read_text()

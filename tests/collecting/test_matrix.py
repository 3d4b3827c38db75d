"""Each ailment, in each kind of drive, by each route to `check`. The manual's table is from it."""

import re
import subprocess
import sys
from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pytest

from tests.programs import run

MANUAL = Path(__file__).parents[2] / "docs/check.md"
COLLECTORS = Path("/usr/share/prometheus-node-exporter-collectors")
OK, WARNING, FAILING, UNKNOWN = range(4)


class Ailment(NamedTuple):
    words: str  # for mock_drives.c, after the serial
    statuses: set[int]  # those that show it
    admission: str | None = None  # a pattern for what a route that misses it must say


AILMENTS = {
    "FAILED verdict": Ailment("0 failing", {FAILING}),
    "heavy counts": Ailment("3000", {WARNING}, "cannot see [^.]*(NVMe's counters|grown defects)"),
    "failed self-test": Ailment(
        "0 failed-test", {WARNING}, "(cannot see|lacks some drives') self-tests"
    ),
    "dead": Ailment("0 dead", {UNKNOWN}),
    "rejects a command": Ailment("0 rejecting", {FAILING, UNKNOWN}, "rejects a command as asleep"),
    "SMART off": Ailment("0 smart-off", {UNKNOWN}),
    "virtual": Ailment("0 virtual", {UNKNOWN}, "cannot see [^.]*NVMe drive is virtual"),
    "sound": Ailment("0", {OK}),
    "in standby": Ailment("0 asleep", {OK}),
}
PROTOCOLS = {"ATA": ("sdb", "sata"), "SAS": ("sdb", "sas"), "NVMe": ("nvme0", "nvme")}
NOT_IN_NVME = ("SMART off", "in standby")
CASES = [
    (ailment, protocol)
    for ailment in AILMENTS
    for protocol in PROTOCOLS
    if protocol != "NVMe" or ailment not in NOT_IN_NVME
]


def printed(*words):
    """Whatever the exit status, as a cron job would save it."""
    return subprocess.run(words, capture_output=True, text=True).stdout


def live(_command, _device, _folder):
    return []


def collected(command, _device, folder):
    command("collect", folder)
    return [folder]


def saved(flags, _command, device, folder):
    report = printed("smartctl", *flags, "-a", "-n", "standby", f"/dev/{device}")
    (folder / device).write_text(report)
    (folder / "sda").write_text(run("smartctl", "-j", "-i", "-H", "-A", "/dev/sda"))
    return [folder]


def scraped(interpreter, name, _command, device, folder):
    # By that path, the script would reach the machine's own disks. PATH leads to the mocks.
    script = (COLLECTORS / name).read_text().replace("/usr/sbin/smartctl", "smartctl")
    assert "/smartctl" not in script
    assert "PATH" not in script
    (folder / f"{device}.prom").write_text(printed(interpreter, "-c", script))
    # Another host's, so that a scrape with no drives in it is not all that there is.
    (folder / "other.prom").write_text(
        'smartmon_device_info{disk="/dev/sdz",serial_number="OTHER"} 1\n'
        'smartmon_reallocated_sector_ct_raw_value{disk="/dev/sdz",smart_id="5"} 0\n'
    )
    return [folder]


ROUTES = {
    "live": live,
    "`collect`": collected,
    "saved JSON": partial(saved, ["-j"]),
    "saved text": partial(saved, []),
    "smartmon.sh": partial(scraped, "bash", "smartmon.sh"),
    "smartmon.py": partial(scraped, sys.executable, "smartmon.py"),
}


def described(misses):
    protocols = defaultdict(list)
    for ailment, protocol in misses:
        protocols[ailment].append(protocol)
    return ", ".join(f"{ailment} ({', '.join(each)})" for ailment, each in protocols.items())


def misses_in_manual(route, version):
    """Return the cell of the manual's table, or None if it has no column for this version."""
    section = MANUAL.read_text().partition("## What each route misses")[2].partition("\n## ")[0]
    header, *rows = (row.split(" | ") for row in re.findall(r"^\| (.+) \|$", section, re.MULTILINE))
    [row] = [row for row in rows if route in row[0].split(", ")]
    cell = dict(zip(header, row, strict=True)).get(f"With smartctl {version}")
    return row[1] if cell == "the same" else cell


@pytest.mark.slow
@pytest.mark.parametrize("machine", ["system", "conda-forge"], indirect=True)
@pytest.mark.parametrize("route", ROUTES)
def test_a_fault_is_reported_or_the_route_says_that_it_is_blind(route, machine, command, tmp_path):
    is_script = route.startswith("smartmon")
    if is_script and not (COLLECTORS / route).exists():
        pytest.skip("prometheus-node-exporter-collectors is not installed")
    if not is_script:
        # Beside a sound drive, one that is overlooked leaves an exit status of 0.
        machine.plug(sda="sata OTHER 0")
    misses = []
    for number, (name, protocol) in enumerate(CASES):
        ailment = AILMENTS[name]
        device, kind = PROTOCOLS[protocol]
        machine.plug(**{device: f"{kind} PATIENT {ailment.words}"})
        folder = tmp_path / f"case{number}"
        folder.mkdir()
        result = command("check", *ROUTES[route](command, device, folder), status=None)
        (machine.root / "dev" / device).unlink()
        said = " ".join(result.output.split())
        case = f"{name}, {protocol}: {said}"
        if (route, protocol) == ("smartmon.py", "NVMe"):
            assert result.exit_code == UNKNOWN, case
            assert name == "dead" or "smartmon.py does not read" in said, case
        elif result.exit_code not in ailment.statuses:
            assert result.exit_code == OK, case
            assert ailment.admission, case
            assert len(re.findall(r"self-tests", said)) == 1, case
            assert re.search(ailment.admission, said), case
            misses.append((name, protocol))
        elif result.exit_code == OK:
            assert ("1 asleep" if name == "in standby" else "2 ok") in said, case
    assert not (machine.root / "woken").exists()
    version = run("smartctl", "-V").split()[1]
    expected = misses_in_manual(route, version)
    if expected is None:
        pytest.skip(f"the manual's table is not for smartctl {version}")
    assert (described(misses) or "nothing") == expected

"""The manual's lines for this machine, with a scratch folder in place of / and mock drives."""

import os
import re
import shutil
import sys
from datetime import UTC, datetime
from pathlib import Path

import pytest

from ranksum import collecting
from tests.programs import run

pytestmark = pytest.mark.slow

DOCS = Path(__file__).parents[2] / "docs"


def paste(word, root, status=0):
    """The output of the guide's first block that has the word."""
    blocks = re.findall(r"^```shell\n(.*?)^```", (DOCS / "operator.md").read_text(), re.M | re.S)
    script = next(block for block in blocks if word in block)
    script = re.sub(r" (?=/etc|/var|/opt|/usr)", f" {root}", script)
    script = re.sub(r"@[\d-]{10}", f"@{datetime.now(UTC).date()}", script)
    return run("bash", "-euo", "pipefail", "-c", script, status=status)


def run_as_daemon(line, machine):
    """All that it prints, with no ranksum on the PATH."""
    env = os.environ | {"PATH": f"{machine.root}/bin:/usr/bin:/bin"}
    return run("sh", "-ec", f"exec 2>&1\n{line}", env=env)


@pytest.fixture
def root(machine, tmp_path):
    machine.plug(sda="sas SAS-1 0", sdb="sata SATA-1 0", nvme0="nvme NVME-1 0")
    machine.install("sudo", 'exec "$@"')
    (tmp_path / "etc" / "cron.d").mkdir(parents=True)
    return tmp_path


def test_the_install_puts_ranksum_on_the_path(root, machine):
    """Building takes the network, so pip is a stand-in that links to this installation."""
    installed = shutil.which("ranksum")
    machine.install("pip", f'[ "$1" = install ] && ln -s {installed} "$(dirname "$0")"')
    venv = f'{sys.executable} "$@" --without-pip && cp {machine.root}/bin/pip "$3/bin"'
    machine.install("python3", venv)
    (root / "usr/local/bin").mkdir(parents=True)
    paste("pip install", root)
    assert (root / "usr/local/bin/ranksum").samefile(installed)


def test_the_commands(root, machine):
    assert "3 drives, 3 ok" in paste("check\n", root)
    # The mock machine has no RAID controller, so that one device is not read.
    machine.plug(sdc="virtual QM00001 0")
    named = paste("--device", root, status=3)
    assert "3 drives, 3 ok" in named
    assert "1 not read" in named
    assert "1 ignored" in named
    (machine.root / "dev/sdc").unlink()
    assert "3 drives, 3 ok" in paste("collect /var", root)
    metrics = root / "var/lib/prometheus/node-exporter/ranksum.prom"
    metrics.parent.mkdir(parents=True)
    assert paste("nagios", root).startswith("RANKSUM OK")
    assert 'ranksum_status{status="ok"} 1' in metrics.read_text()
    [line] = re.findall(r"^sudo .*", (DOCS.parent / "README.md").read_text(), re.M)
    assert "3 drives, 3 ok" in run("bash", "-c", line)


def test_cron_is_silent_until_a_disk_fails_and_it_can_be_acknowledged(root, machine):
    paste("cron.d", root)
    _mailto, *jobs = (root / "etc/cron.d/ranksum").read_text().splitlines()
    *_schedule, users, lines = zip(*(job.split(maxsplit=6) for job in jobs), strict=True)
    assert users == ("root", "root")
    night = "\n".join(lines)
    assert "%" not in night  # to cron, that ends the command
    assert run_as_daemon(night, machine) == ""
    machine.plug(sdc="failing ZA1B2C3D 0", sdd="failing BY-DEVICE 0")
    assert re.search(r"^failing +ZA1B2C3D", run_as_daemon(night, machine), re.M)
    assert paste("--acknowledge", root).count("acknowledged as failing") == 2


def test_the_service_and_timer(root, machine, command, tool):
    units = root / "etc/systemd/system"
    # In place of enabling the timer, which also loads its service.
    machine.install("systemctl", f'exec {tool("systemd-analyze")} verify "{units}/$3" 2>&1')
    assert "ranksum-collect.service:" not in paste("systemctl", root)
    [line] = re.findall(r"^ExecStart=(.*)", (units / "ranksum-collect.service").read_text(), re.M)
    machine.plug(sdb="asleep SATA-1 0")
    run_as_daemon(line, machine)
    assert len(command.json("check", root / "var/lib/ranksum")["drives"]) == 3


def test_the_units_are_sound_as_shipped_and_with_odd_names(command, tool, tmp_path):
    flags = ["--device", "/dev/sda:cciss,0", "--timeout", 90, "--systemd", tmp_path]
    flags += ["--wake", "--ignore", "QEMU *", "--ignore", "/dev/sdz"]
    written = command.json("collect", '/srv/100% "$mart"', *flags)["units"]
    words = r'collect "/srv/100%% \"$$mart\"" --device /dev/sda:cciss,0 --timeout 90'
    words += ' --wake --ignore "QEMU *" --ignore /dev/sdz\n'
    assert words in Path(written[0]).read_text()
    shipped = sorted(Path(collecting.__file__).parent.glob("ranksum-collect.*"))
    assert len(shipped) == 2
    for units in (written, shipped):
        verify = [tool("systemd-analyze"), "verify", *units]
        assert "ranksum-collect" not in run("sh", "-c", '"$@" 2>&1', "sh", *verify)

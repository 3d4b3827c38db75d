"""The manual's lines for this machine, with a scratch folder in place of / and mock drives."""

import os
import re
from pathlib import Path

import pytest

from ranksum import collecting
from tests.programs import run

DOCS = Path(__file__).parents[2] / "docs"


def paste(page, word, root):
    """The output of the page's first block that has the word."""
    blocks = re.findall(r"^```shell\n(.*?)^```", (DOCS / page).read_text(), re.M | re.S)
    script = next(block for block in blocks if word in block)
    return run("bash", "-euo", "pipefail", "-c", re.sub(r" (?=/etc|/var)", f" {root}", script))


def run_as_daemon(line, machine):
    """With no ranksum on the PATH."""
    run("sh", "-c", line, env=os.environ | {"PATH": f"{machine.root}/bin:/usr/bin:/bin"})


@pytest.fixture
def root(machine, tmp_path):
    machine.plug(sda="sas SAS-1 0", sdb="sata SATA-1 0", nvme0="nvme NVME-1 0")
    machine.install("sudo", 'exec "$@"')
    (tmp_path / "etc" / "cron.d").mkdir(parents=True)
    return tmp_path


def test_the_commands(root):
    assert paste("collect.md", "check", root).count("3 drives, 3 ok") == 2
    assert paste("check.md", "check", root).count("3 drives, 3 ok") == 2
    assert "/dev/sda -d cciss,0" in paste("collect.md", "--device", root)
    [line] = re.findall(r"^sudo .*", (DOCS.parent / "README.md").read_text(), re.M)
    assert "3 drives, 3 ok" in run("bash", "-c", line)


def test_the_cron_line_catches_a_failing_sata_disk(root, machine, command):
    paste("collect.md", "cron.d", root)
    *schedule, user, line = (root / "etc/cron.d/ranksum").read_text().split(maxsplit=6)
    assert (schedule, user) == (["10", "3", "*", "*", "*"], "root")
    assert "%" not in line  # to cron, that ends the command
    machine.plug(sdb="failing SATA-1 0")
    run_as_daemon(line, machine)
    worst = command.json("check", root / "var/lib/ranksum", status=2)["drives"][0]
    assert worst["serial"] == "SATA-1"


def test_the_service_and_timer(root, machine, command, tool):
    units = root / "etc/systemd/system"
    # In place of enabling the timer, which also loads its service.
    machine.install("systemctl", f'exec {tool("systemd-analyze")} verify "{units}/$3" 2>&1')
    assert "ranksum-collect.service:" not in paste("collect.md", "systemctl", root)
    [line] = re.findall(r"^ExecStart=(.*)", (units / "ranksum-collect.service").read_text(), re.M)
    run_as_daemon(line, machine)
    assert len(command.json("check", root / "var/lib/ranksum")["drives"]) == 3


def test_the_units_are_sound_as_shipped_and_with_odd_names(command, tool, tmp_path):
    flags = ["--device", "/dev/sda:cciss,0", "--timeout", 90, "--systemd", tmp_path]
    written = command.json("collect", '/srv/100% "$mart"', *flags)["units"]
    words = r'collect "/srv/100%% \"$$mart\"" --device /dev/sda:cciss,0 --timeout 90'
    assert words in Path(written[0]).read_text()
    shipped = sorted(Path(collecting.__file__).parent.glob("ranksum-collect.*"))
    assert len(shipped) == 2
    for units in (written, shipped):
        verify = [tool("systemd-analyze"), "verify", *units]
        assert "ranksum-collect" not in run("sh", "-c", '"$@" 2>&1', "sh", *verify)

"""The manual's lines for this machine, with a scratch folder in place of / and mock drives."""

import os
import re
import shutil
import sys
from datetime import UTC, datetime
from pathlib import Path

import pytest

from ranksum import collecting
from tests.nightly.conftest import new_webhook  # noqa: F401
from tests.packaging.conftest import deb  # noqa: F401
from tests.programs import run

pytestmark = pytest.mark.slow

DOCS = Path(__file__).parents[2] / "docs"


def paste(word, root, address=""):
    """The output of the first block that has the word."""
    pages = "".join((DOCS / name).read_text() for name in ("operator.md", "nightly.md"))
    blocks = re.findall(r"^```shell\n(.*?)^```", pages, re.M | re.S)
    script = next(block for block in blocks if word in block)
    script = re.sub(r" (?=/etc|/var|/opt|/usr)", f" {root}", script)
    script = re.sub(r"ntfys://\S+", address, script)
    script = re.sub(r"@[\d-]{10}", f"@{datetime.now(UTC).date()}", script)
    return run("bash", "-euo", "pipefail", "-c", script)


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


@pytest.mark.packages
def test_apt_can_install_the_debian_package(root, machine, deb, monkeypatch):  # noqa: F811
    """apt only simulates, which shows that it can meet the package's dependencies."""
    machine.install("sudo", 'exec "$@" --simulate')
    monkeypatch.chdir(deb.parent)
    assert "Inst ranksum " in paste("apt install", root)


def test_the_guide(root, machine, new_webhook):  # noqa: F811
    """The address is that of a server on loopback, and the config and history are moved."""
    webhook = new_webhook()
    config = root / "etc/ranksum.toml"
    shipped = (DOCS.parent / "ranksum/nightly/ranksum.toml").read_text()
    config.write_text(shipped.replace('"/var', f'"{root}/var'))
    moved = f'[ "$2" = collect ] && exec "$@"; exec "$@" --config {config}'
    machine.install("sudo", moved)
    machine.plug(sdc="failing ZA1B2C3D 0")
    assert "4 drives, 1 failing" in paste("setup", root, address=webhook.address)
    assert ["is failing" in message for message in webhook.received] == [True, False]
    assert "acknowledged as failing" in paste("ranksum acknowledge", root)
    (root / "var/lib/ranksum/.acknowledged.json").unlink()
    assert "RANKSUM OK" in paste("nagios", root)


def test_the_readme_s_check(root):
    [line] = re.findall(r"^sudo .*check", (DOCS.parent / "README.md").read_text(), re.M)
    assert "3 drives, 3 ok" in run("bash", "-c", line)


def test_the_collecting_service_runs(root, machine, command):
    units = root / "etc/systemd/system"
    command("collect", root / "history", "--wake", "--systemd", units)
    [line] = re.findall(r"^ExecStart=(.*)", (units / "ranksum-collect.service").read_text(), re.M)
    machine.plug(sdb="asleep SATA-1 0")
    run_as_daemon(line, machine)
    assert len(command.json("check", root / "history")["drives"]) == 3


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

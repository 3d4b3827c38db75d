"""A real smartctl and a real lsblk, cut off from this machine's devices and given mock ones."""

import os
import shlex
import shutil
import sys
from pathlib import Path

import pytest

from tests.programs import run

CONDA_SMARTCTL = Path(__file__).parents[2] / "build/smartmontools-7.4/bin/smartctl"


class MockMachine:
    def __init__(self, root):
        self.root = root
        (root / "dev").mkdir(parents=True)
        (root / "bin").mkdir()
        (root / "sys/block").mkdir(parents=True)
        self.blocks = {}  # the folder of each device that lsblk sees
        for folder in ("sys/block", "sys/dev/block", "proc/self"):
            (root / "lsblk" / folder).mkdir(parents=True)
        (root / "lsblk/proc/self/mountinfo").touch()

    def plug(self, **drives):
        """Each is a device's name, and the words that mock_drives.c reads."""
        for name, words in drives.items():
            (self.root / "dev" / name).write_text(words)

    def list_disk(self, name, parent="pci/disk", size=1000, removable=0):
        """Have the kernel list it, as a child of that folder of /sys/devices."""
        disk = f"sys/block/{name}"
        self.write(f"{disk}/size", size)
        self.write(f"{disk}/removable", removable)
        (self.root / "sys/devices" / parent).mkdir(parents=True, exist_ok=True)
        (self.root / disk / "device").symlink_to(f"../../devices/{parent}")

    def list_usb_disk(self, name, **settings):
        """Behind a bridge that smartctl does not know."""
        for file in ("idVendor", "idProduct", "bcdDevice"):
            self.write(f"sys/devices/usb1/{file}", "fffe")
        self.list_disk(name, f"usb1/{name}", **settings)

    def show_to_lsblk(self, name, under=(), mount=None, volume=None, **properties):
        """Add a block device, with udev's `ID_FS_` properties.

        It is a partition if its name extends that of the one disk that it is `under`, and otherwise
        is built on all those. `volume` is its name in LVM.
        """
        number = f"{9 if name.startswith('md') else 253 if volume else 8}:{len(self.blocks)}"
        is_partition = len(under) == 1 and name.startswith(under[0])
        folder = f"{self.blocks[under[0]] if is_partition else 'lsblk/sys/devices'}/{name}"
        self.blocks[name] = folder
        files = {"dev": number, "size": 1000}
        if is_partition:
            files["partition"] = 1
        if volume:
            files |= {"dm/name": volume, "dm/uuid": "LVM-x"}
        for file, value in files.items():
            self.write(f"{folder}/{file}", value)
        links = {f"lsblk/sys/dev/block/{number}": folder}
        if not is_partition:
            links[f"lsblk/sys/block/{name}"] = folder
            for member in under:
                links[f"{self.blocks[member]}/holders/{name}"] = folder
                links[f"{folder}/slaves/{member}"] = self.blocks[member]
        for link, target in links.items():
            (self.root / link).parent.mkdir(parents=True, exist_ok=True)
            (self.root / link).symlink_to(os.path.relpath(target, Path(link).parent))
        keys = {"type": "ID_FS_TYPE", "label": "ID_FS_LABEL_ENC", "uuid": "ID_FS_UUID_ENC"}
        node = f"dev/mapper/{volume}" if volume else f"dev/{name}"
        self.write(f"lsblk/{node}", "\n".join(f"{keys[k]}={v}" for k, v in properties.items()))
        if mount:
            with (self.root / "lsblk/proc/self/mountinfo").open("a") as mounts:
                mounts.write(f"{len(self.blocks)} 0 {number} / {mount} rw - ext4 /{node} rw\n")

    def write(self, path, value):
        (self.root / path).parent.mkdir(parents=True, exist_ok=True)
        (self.root / path).write_text(f"{value}\n")

    def install(self, name, script):
        program = self.root / "bin" / name
        program.write_text(f"#!/bin/sh\n{script}\n")
        program.chmod(0o755)


@pytest.fixture(scope="session")
def mock_library(tool, tmp_path_factory):
    library = tmp_path_factory.mktemp("mock") / "mock_drives.so"
    run(tool("cc"), "-shared", "-fPIC", Path(__file__).with_name("mock_drives.c"), "-o", library)
    return library


def find_smartctl(build):
    """Return the path of the "system" or the "conda-forge" smartctl, or skip the test."""
    if build == "conda-forge":
        if not CONDA_SMARTCTL.exists():
            pytest.skip("conda-forge's smartctl is not installed; .ci/run shows how")
        return str(CONDA_SMARTCTL)
    found = shutil.which("smartctl", path=f"{os.environ['PATH']}:/usr/sbin")
    return found or pytest.skip("smartctl is not installed")


@pytest.fixture
def machine(request, mock_library, tmp_path, monkeypatch):
    real = find_smartctl(getattr(request, "param", "system"))
    machine = MockMachine(tmp_path / "machine")
    preloaded = ["env", f"MOCK_ROOT={machine.root}", f"LD_PRELOAD={mock_library}", real]
    machine.install("smartctl", f'exec {shlex.join(preloaded)} "$@"')
    lsblk = [shutil.which("lsblk") or "false", "--sysroot", str(machine.root / "lsblk")]
    machine.install("lsblk", f'exec {shlex.join(lsblk)} "$@"')
    folders = [machine.root / "bin", Path(sys.executable).parent, os.environ["PATH"]]
    monkeypatch.setenv("PATH", os.pathsep.join(map(str, folders)))
    monkeypatch.setenv("_RANKSUM_TEST_ROOT", str(machine.root))
    return machine

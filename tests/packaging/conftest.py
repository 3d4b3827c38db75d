"""These fixtures install the built packages on a mock machine that has no compiler."""

import os
import platform
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.collecting.conftest import machine, mock_library  # noqa: F401
from tests.nightly.conftest import new_webhook  # noqa: F401
from tests.programs import run

# Polars has a choice of runtimes, and checks the processor, only on x86.
collect_ignore = [] if platform.machine() == "x86_64" else ["test_processors.py"]

# dpkg, the package's scripts and the mocks need these programs, and the PATH has no others.
PROGRAMS = ["diff", "dpkg", "dpkg-deb", "dpkg-split", "env", "grep", "ldconfig", "rm", "sh", "tar"]


@pytest.fixture(scope="session")
def deb():
    folder = os.environ.get("RANKSUM_DIST") or pytest.skip(".ci/packages tests the packages")
    [package] = Path(folder).glob("*.deb")
    return package


class Host:
    """This is the mock machine, seen as the root that packages are installed into."""

    def __init__(self, mock_machine, deb):
        self.machine = mock_machine
        self.root = mock_machine.root
        self.deb = deb
        self.config = self.root / "etc/ranksum.toml"
        self.history = self.root / "var/lib/ranksum"
        # .ci/packages installs the wheel into the environment that runs the tests.
        self.command = Path(sys.executable).with_name("ranksum")
        # Nothing is inherited, since OPENBLAS_CORETYPE would force AVX2 on an emulated Atom.
        self.environment = {
            "PATH": str(self.root / "bin"),
            "_RANKSUM_TEST_ROOT": str(self.root),
            "no_proxy": "*",
        }
        for name in PROGRAMS:
            (self.root / "bin" / name).symlink_to(shutil.which(name))
        self.machine.install("start-stop-daemon", "exit 1")
        self.machine.install("systemctl", f'echo "$@" >> {self.root}/calls')
        self.machine.write("var/lib/dpkg/status", "")
        self.machine.plug(sda="sata A 0", sdb="sas B 0", nvme0="nvme C 0")

    def dpkg(self, *words):
        """Run dpkg on the scratch root, whose database lacks what the package depends on."""
        flags = [f"--root={self.root}", f"--log={self.root}/dpkg.log"]
        flags += ["--force-script-chrootless,depends,not-root,unsafe-io"]
        return run("dpkg", *flags, *words, env=self.environment)

    def install_deb(self):
        self.dpkg("--install", self.deb)
        self.command = self.root / "usr/bin/ranksum"

    def configure(self):
        """Move the config's history into the scratch root, and turn on the page and metrics."""
        shipped = Path(__file__).parents[2] / "ranksum/nightly/ranksum.toml"
        text = (self.config if self.config.exists() else shipped).read_text()
        text = text.replace('"/var', f'"{self.root}/var')
        self.machine.write("etc/ranksum.toml", f'{text}page = "page.html"\nmetrics = "drives.prom"')

    def run(self, *words, status=0, **variables):
        """Run a program as a daemon would, and return the finished process."""
        done = subprocess.run(
            [str(word) for word in words],
            capture_output=True,
            text=True,
            cwd=self.root,
            env=self.environment | variables,
        )
        assert status in (None, done.returncode), done.stdout + done.stderr
        return done

    def ranksum(self, *words, status=0):
        return self.run(self.command, *words, status=status)

    def systemctl_calls(self):
        return (self.root / "calls").read_text().splitlines()


@pytest.fixture
def host(deb, machine):  # noqa: F811
    yield Host(machine, deb)
    shutil.rmtree(machine.root / "usr", ignore_errors=True)  # pytest would keep 300 MB of each

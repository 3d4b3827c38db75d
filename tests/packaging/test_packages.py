"""The wheel and the Debian package install with no compiler, and watch mock drives."""

import json
import re
import stat
import sys
import zipfile
from pathlib import Path

import openpyxl
import polars as pl
import pytest

from tests.programs import run
from tests.reading.prometheus.cases import IN_MARCH
from tests.reading.prometheus.conftest import server  # noqa: F401

pytestmark = [pytest.mark.packages, pytest.mark.slow]

TIMER = "ranksum-nightly.timer"
SERVICE = "ranksum-nightly.service"


def watch_with_cron(host, webhook):
    """Set up, run the line that cron was given on a drive that now fails, and acknowledge it."""
    host.configure()
    config = ["--config", host.config]
    assert "3 drives, 3 ok" in host.ranksum("setup", "--notify", webhook.address, *config).stdout
    job = host.root / "etc/cron.d/ranksum-nightly"
    [line] = re.findall(r"^10 3 \* \* \* root (.*)", job.read_text(), re.M)
    host.machine.plug(sda="failing A 40")
    assert host.run("sh", "-c", line).stderr == ""
    assert "is failing" in webhook.received[-1]
    assert "<svg" in (host.root / "etc/page.html").read_text()
    assert 'status="failing"} 1' in (host.root / "etc/drives.prom").read_text()
    host.ranksum("acknowledge", "A", *config)
    assert "acknowledged as failing" in host.ranksum("check", host.history).stdout
    return job


def test_the_quick_tests_beside_these_count_rows_in_64_bits():
    assert pl.get_index_type() == pl.UInt64


def test_the_wheel_runs_a_night(host, new_webhook):
    [wheel] = host.deb.parent.glob("*.whl")
    assert re.search(r"-cp311-abi3-.*manylinux_2_17_", wheel.name)
    binding = zipfile.ZipFile(wheel).extract("ranksum/core/_native.abi3.so", host.root)
    assert not re.search("RPATH|RUNPATH", run("readelf", "--dynamic", binding))
    imported = host.run(sys.executable, "-P", "-c", "import ranksum; print(ranksum.__file__)")
    assert imported.stdout.startswith(f"{sys.prefix}/lib/")
    watch_with_cron(host, new_webhook())


def test_the_debian_package_runs_a_night_and_leaves_only_the_history(host, new_webhook):
    host.install_deb()
    assert stat.S_IMODE(host.config.stat().st_mode) == 0o600
    assert int(run("du", "-sB1", host.root / "usr").split()[0]) <= 320_000_000
    runtimes = host.root.glob("usr/lib/ranksum/lib/*/site-packages/_polars_runtime_*")
    assert [path.name for path in runtimes] == ["_polars_runtime_compat"]
    job = watch_with_cron(host, new_webhook())
    host.ranksum("collect", host.history)
    assert "groups:" in host.ranksum("alert-rules").stdout
    history = sorted(host.history.rglob("*"))

    host.dpkg("--remove", "ranksum")
    assert not job.exists()
    assert not (host.root / "usr").exists()
    assert host.config.exists()
    host.dpkg("--purge", "ranksum")
    assert not host.config.exists()
    assert sorted(host.history.rglob("*")) == history


def test_setup_uses_the_packages_units_and_a_removal_stops_the_timer(host):
    (host.root / "run/systemd/system").mkdir(parents=True)
    host.install_deb()
    host.configure()
    assert host.systemctl_calls() == ["daemon-reload"]
    packaged = host.root / "usr/lib/systemd/system"
    own = host.root / "etc/systemd/system"
    assert "ExecStart=/usr/bin/ranksum nightly\n" in (packaged / SERVICE).read_text()

    assert str(packaged / TIMER) in host.ranksum("setup", "--config", host.config).stdout
    assert host.systemctl_calls()[-1] == f"enable --now {TIMER}"
    assert not list(own.iterdir())
    link = own / "timers.target.wants" / TIMER  # which the real systemctl would have made
    link.parent.mkdir()
    link.symlink_to(packaged / TIMER)
    assert f"Removed {link}." in host.ranksum("setup", "--undo").stdout
    assert host.systemctl_calls()[-2] == f"disable --now {TIMER}"
    assert (packaged / TIMER).exists()

    # The package's service cannot name another config, so that takes a service in /etc.
    host.ranksum("setup", "--config", host.config.rename(host.root / "other.toml"))
    [line] = re.findall(r"^ExecStart=(.*)", (own / SERVICE).read_text(), re.M)
    host.machine.plug(sda="failing A 0")
    assert "is failing" in host.run("sh", "-c", line).stdout
    host.dpkg("--purge", "ranksum")
    assert host.systemctl_calls()[-2:] == [f"disable --now {TIMER}", "daemon-reload"]


def test_the_debian_package_checks_as_the_wheel_does(host, server, real_data):  # noqa: F811
    profile = Path(__file__).parents[1] / "samples/profile-v1.json"
    checks = [
        [server, *IN_MARCH],
        [real_data / "backblaze-2024-failed-only.csv.gz"],
        [real_data / "backblaze-2018-daily-excerpt", "--profile", profile],
    ]

    def drives(words):
        done = host.ranksum("check", *words, "--json", "--report", "page.html", status=None)
        assert "Error" not in done.stderr
        return json.loads(done.stdout)["drives"]

    from_wheel = [drives(words) for words in checks]
    assert all(from_wheel)
    host.install_deb()
    assert [drives(words) for words in checks] == from_wheel


def test_what_the_debian_package_lacks_gets_one_line(host):
    host.install_deb()
    fleet = host.root / "fleet.csv"
    run(sys.executable, "-m", "ranksum", "simulate", "--drives", 600, "--days", 20, "-o", fleet)
    for words in (["calibrate"], ["compare", fleet], ["study", "health", fleet]):
        error = host.ranksum(*words, status=2).stderr
        assert re.fullmatch(
            r"Error: this needs \S+, which is not installed.*pip install.*\n", error
        )
    openpyxl.Workbook().save(host.root / "fleet.xlsx")
    result = host.ranksum("check", "fleet.xlsx", "--json", status=3)
    assert json.loads(result.stdout)["status"] == "unknown"
    assert "needs openpyxl" in result.stderr

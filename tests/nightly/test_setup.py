"""`ranksum setup`, the config that it writes, and the self-tests that a config can ask for."""

import re
import stat
from pathlib import Path

import pytest

from ranksum.collecting.reports import report_of
from ranksum.nightly.config import KEYS, Config, ConfigError, load_config, write_config
from ranksum.nightly.self_tests import start_self_tests
from tests.nightly.conftest import SECRET
from tests.programs import run
from tests.reports import report

ROOT = Path(__file__).parents[2]
CRON_JOB = "etc/cron.d/ranksum-nightly"


@pytest.fixture
def set_up(nas):
    """Run `setup` on a config that only moves the history out of /var."""
    nas.config.write_text(f'# Mine.\nhistory = "{nas.history}"\n')
    nas.wait(86400)
    return lambda *words, status=0: nas.run("setup", *words, status=status)


def test_cron_runs_it_and_a_second_setup_keeps_edits(nas, set_up, new_webhook):
    assert "2 drives, 2 ok" in set_up("--notify", nas.webhook.address).stdout
    assert "\nThe config is" in set_up().stdout
    assert nas.webhook.received[0].startswith("nas: test message from ranksum\n2 drives")
    assert stat.S_IMODE(nas.config.stat().st_mode) == 0o600
    job = nas.machine.root / CRON_JOB
    job.write_text(job.read_text().replace("10 3 ", "45 4 "))
    second = new_webhook()
    set_up("--notify", nas.webhook.address, "--notify", second.address)
    assert nas.config.read_text().startswith("# Mine.\n")
    assert load_config(str(nas.config)).notify == (nas.webhook.address, second.address)
    [line] = re.findall(r"^45 4 \* \* \* root (.*)", job.read_text(), re.M)
    (nas.machine.root / "clock").unlink()  # since the job runs by the real clock
    nas.plug(sda="failing A 0")
    assert run("sh", "-c", f"{line} 2>&1") == ""
    assert "is failing" in second.received[-1]
    set_up("--undo")
    assert not job.exists()
    assert nas.config.exists()


def test_systemd_gets_a_sound_timer(nas, set_up, tool):
    root = nas.machine.root
    (root / "run/systemd/system").mkdir(parents=True)
    nas.machine.install("systemctl", f'echo "$@" >> {root}/calls')
    assert "only the journal" in set_up().stderr
    units = sorted((root / "etc/systemd/system").iterdir())
    assert f"nightly --config {nas.config}\n" in units[0].read_text()
    verify = [tool("systemd-analyze"), "verify", *units]
    assert "ranksum-nightly" not in run("sh", "-c", '"$@" 2>&1', "sh", *verify)
    units[1].write_text("[Timer]\nOnCalendar=daily\n")
    set_up()
    assert units[1].read_text() == "[Timer]\nOnCalendar=daily\n"
    set_up("--undo")
    assert not any(unit.exists() for unit in units)
    calls = (root / "calls").read_text().splitlines()
    assert calls[:2] == ["daemon-reload", "enable --now ranksum-nightly.timer"]
    assert calls[-2] == "disable --now ranksum-nightly.timer"


def test_a_wrong_address_is_refused_and_a_dead_one_is_not_called_set_up(nas, set_up):
    assert "Address 1 (nosuch)" in set_up("--notify", f"nosuch://{SECRET}", status=2).stderr
    set_up("--notify", f"{nas.webhook.address}\r", status=2)
    assert "Put --notify before" in set_up(nas.webhook.address, status=2).stderr
    assert SECRET not in nas.config.read_text()
    nas.webhook.is_up = False
    assert "not delivered" in set_up("--notify", nas.webhook.address, status=1).stdout


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ('\n\nhistroy = "x"', 'line 3: "histroy" is not a key. Did you mean history?'),
        ('[notfy]\nx = "y"', 'line 1: "notfy" is not a key. Did you mean notify?'),
        ('wake = "yes"', "line 1: wake must be true or false."),
        ("notify = [1]", "line 1: notify must be a list of texts"),
        ('history = ["a"]', "line 1: history must be a text"),
        ('page = "a\\u0000"', "control character"),
        ('long_test_every = "monthly"', 'line 1: long_test_every is "monthly"'),
        ("timeout = 0", "line 1: timeout must be above 0"),
        ("horizon = nan", "line 1: horizon must be above 0"),
        ('page = "ranksum.toml"', "line 1: page names the config itself"),
        (f'data = "me:{SECRET}@127.0.0.1:9090"', "line 1: data has a password"),
        ("version = 2", "Upgrade ranksum"),
        ('data = ["x"]\ndevices = ["/dev/sda"]', "line 2: devices is for this machine"),
        (f"\nnotify = [json://{SECRET}]", "at line 2"),
        (f'"json://{SECRET}" = 1', "an address is not a key"),
        (f'history = "json://{SECRET}"', "history must be a path"),
    ],
)
def test_a_fault_in_the_config_is_placed_and_quotes_no_secret(tmp_path, text, error):
    path = tmp_path / "ranksum.toml"
    path.write_text(text)
    with pytest.raises(ConfigError, match=re.escape(error)) as raised:
        load_config(str(path))
    assert str(path) in str(raised.value)
    assert SECRET not in str(raised.value)


@pytest.mark.parametrize("fault", ["histroy = 1", "page = no quotes"])
def test_a_fault_in_the_config_is_sent_to_its_addresses(nas, fault):
    nas.config.write_text(f"{fault}\n{nas.config.read_text()}")
    assert "line 1" in nas.night(status=2)


def test_the_shipped_config_is_sound_with_any_one_line_turned_on(tmp_path):
    text = (ROOT / "ranksum/nightly/ranksum.toml").read_text()
    keys = re.findall(r"^# (\w+) = ", text, re.M)
    assert len(keys) > 5
    for key in keys:
        (tmp_path / "on.toml").write_text(text.replace(f"# {key} = ", f"{key} = "))
        assert getattr(load_config(str(tmp_path / "on.toml")), key)


def test_the_manual_lists_every_key():
    table = (
        (ROOT / "docs/nightly.md").read_text().partition("## The config")[2].partition("\n## ")[0]
    )
    cells = re.findall(r"^\| (`.*?`) \|", table, re.M)
    assert sorted(re.findall(r"`(\w+)`", " ".join(cells))) == sorted(KEYS)


def test_a_pool_runs_one_long_test_at_a_time(nas):
    nas.plug(sda="testable A 0", sdb="testable B 0", sdc="testable C 0", sdd="testable LONE 0")
    nas.plug(sde="asleep SLEEPER 0 testable", sdf="failing SICK 0 testable", sdg="sata UNABLE 0")
    for disk in ("sda", "sdb", "sdc"):
        nas.machine.show_to_lsblk(disk, type="zfs_member", label="tank", uuid="1")
    log = nas.machine.root / "tests"

    def started():
        log.write_text("")
        nas.night()
        return log.read_text().splitlines()

    assert started() == []
    nas.configure(long_test_every="30d", short_test_every="7d")
    assert started() == ["A long", "B short", "C short", "LONE long"]
    nas.plug(sda="testing A 0")
    assert started() == []
    nas.plug(sda="testable A 0")
    assert [started() for _ in range(6)] == [
        ["B long"],
        ["C long"],
        [],
        [],
        [],
        ["A short", "LONE short"],
    ]


@pytest.mark.parametrize(
    ("hours", "test_hour", "is_due"),
    [(1000, 900, False), (1000, 100, True), (70_000, 70_000 - 2**16 - 100, False)],
)
def test_a_test_in_the_drives_own_log_counts(machine, hours, test_hour, is_due):
    entry = {"type": {"value": 2}, "status": {"value": 0}, "lifetime_hours": test_hour}
    log = {"ata_smart_self_test_log": {"standard": {"table": [entry]}}}
    document = report(0, power_on_time={"hours": hours}, **log)
    machine.plug(sda="testable Z-1 0")
    start_self_tests(Config(long_test_every="30d"), [report_of(document)], (), {})
    assert (machine.root / "tests").exists() == is_due


def test_a_first_setup_writes_the_shipped_config_for_its_owner_alone(tmp_path):
    path = tmp_path / "ranksum.toml"
    config = write_config(str(path), ["json://127.0.0.1/a"])
    assert config == Config(notify=("json://127.0.0.1/a",), wake=True)
    assert "# long_test_every" in path.read_text()
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def test_advice_names_the_configs_keys_and_not_flags(nas, set_up):
    nas.plug(sda="asleep A 0")
    nas.night()
    nas.wait(40 * 86400)
    nas.night()
    assert "Set wake = true" in nas.last_run.stdout
    for disk in ("sda", "sdb"):
        (nas.machine.root / "dev" / disk).unlink()
    assert "with the config's `devices`" in set_up(status=2).stderr
    assert not (nas.machine.root / CRON_JOB).exists()

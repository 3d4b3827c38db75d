"""Have systemd, or else cron, run `ranksum nightly` every night."""

import os
import re
import shlex
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

from ranksum.collecting.kernel import system_path
from ranksum.collecting.machine import systemd_command
from ranksum.collecting.programs import find_program
from ranksum.errors import InputError
from ranksum.nightly.config import DEFAULT_CONFIG
from ranksum.notices import notify
from ranksum.output import readable_by_all, write_files

_UNITS = "/etc/systemd/system"
# The Debian package has its units and its Python environment in these folders.
_PACKAGE_UNITS = "/usr/lib/systemd/system"
_PACKAGE_PREFIX = "/usr/lib/ranksum"
_SERVICE = "ranksum-nightly.service"
_TIMER = "ranksum-nightly.timer"
_CRON_JOB = "/etc/cron.d/ranksum-nightly"
_NEW_CRON_JOB = "MAILTO=root\n10 3 * * * root ranksum nightly\n"
# The manual of earlier releases had these written by hand.
_EARLIER_JOBS = ("/etc/cron.d/ranksum", f"{_UNITS}/ranksum-collect.timer")


def has_systemd() -> bool:
    return system_path("/run/systemd/system").is_dir()


def schedule(config_path: Path) -> Path:
    """Write the timer or the cron job, and return its path. A user's edits to it are kept."""
    words = [sys.executable, "-P", "-m", "ranksum", "nightly", "--config", str(config_path)]
    for path in filter(Path.exists, map(system_path, _EARLIER_JOBS)):
        notify(f"{path} runs ranksum too. If `nightly` replaces that job, remove it.")
    with readable_by_all():
        if has_systemd():
            return _schedule_with_systemd(words, _usable_package_units(config_path))
        return _schedule_with_cron(words)


def _usable_package_units(config_path: Path) -> list[str]:
    """Return the names of the Debian package's units that can be used as they are."""
    if Path(sys.prefix).resolve() != system_path(_PACKAGE_PREFIX).resolve():
        return []
    names = [_TIMER]
    if config_path == system_path(DEFAULT_CONFIG):
        names.append(_SERVICE)
    # A unit of the same name in /etc hides the package's.
    return [name for name in names if not (system_path(_UNITS) / name).exists()]


def _schedule_with_systemd(words: list[str], packaged: list[str]) -> Path:
    folder = system_path(_UNITS)
    units = {}
    for name in (_SERVICE, _TIMER):
        own = folder / name
        units[name] = (own if own.exists() else files("ranksum.nightly") / name).read_text()
    start = f"ExecStart={systemd_command(words)}"
    units[_SERVICE] = re.sub(r"(?m)^ExecStart=.*", lambda _: start, units[_SERVICE])
    write_files(folder, {name: text for name, text in units.items() if name not in packaged})
    _systemctl("daemon-reload")
    _systemctl("enable", "--now", _TIMER)
    system_path(_CRON_JOB).unlink(missing_ok=True)
    return (system_path(_PACKAGE_UNITS) if _TIMER in packaged else folder) / _TIMER


def _schedule_with_cron(words: list[str]) -> Path:
    path = system_path(_CRON_JOB)
    command = shlex.join(words).replace("%", r"\%")  # to cron, a bare % ends the command
    text = path.read_text() if path.exists() else _NEW_CRON_JOB
    text = re.sub(r"(?m)^([^#\n]*?\sroot\s+).*\bnightly\b.*", lambda job: job[1] + command, text)
    write_files(path.parent, {path.name: text})
    if not any(map(find_program, ("cron", "crond"))):
        notify(f"There is neither systemd nor cron. Install one, or run this daily: {command}")
    return path


def unschedule() -> list[Path]:
    """Stop the nightly run, and return the files that were removed."""
    timer = system_path(_UNITS) / _TIMER
    if not timer.exists():
        # The package's timer stays, and only the link that enables it goes.
        timer = system_path(_UNITS) / "timers.target.wants" / _TIMER
    paths = [timer, system_path(_UNITS) / _SERVICE, system_path(_CRON_JOB)]
    removed = [path for path in paths if os.path.lexists(path)]
    has_timer = has_systemd() and timer in removed
    if has_timer:
        _systemctl("disable", "--now", _TIMER)
    for path in removed:
        path.unlink(missing_ok=True)
    if has_timer:
        _systemctl("daemon-reload")
    return removed


def _systemctl(*arguments: str) -> None:
    words = ["systemctl", *arguments]
    done = subprocess.run(words, capture_output=True, text=True, errors="replace", check=False)
    if done.returncode != 0:
        raise InputError(f"`{' '.join(words)}` failed: {done.stderr.strip()}")

"""The systemd service and timer, made to run this very installation."""

import re
import sys
from importlib.resources import files
from pathlib import Path

from ranksum.collecting.machine import Machine
from ranksum.errors import InputError, quoted

_SERVICE = "ranksum-collect.service"
_TIMER = "ranksum-collect.timer"


def systemd_units(folder: Path, machine: Machine) -> dict[str, str]:
    """The text of each, by its name."""
    machine.check()
    words = [sys.executable, "-P", "-m", "ranksum", "collect", str(folder.absolute())]
    for device in machine.devices:
        words += ["--device", device]
    if machine.timeout != Machine.timeout:
        words += ["--timeout", f"{machine.timeout:g}"]
    start = "ExecStart=" + " ".join(map(_escaped, words))
    service = re.sub(r"(?m)^ExecStart=.*", lambda _: start, _shipped(_SERVICE))
    return {_SERVICE: service, _TIMER: _shipped(_TIMER)}


def _shipped(name: str) -> str:
    return files("ranksum.collecting").joinpath(name).read_text(encoding="utf-8")


def _escaped(word: str) -> str:
    if not word.isprintable():
        raise InputError(f"{quoted(word)} has a control character. Use a plainer name.")
    if re.fullmatch(r"[\w/.,:+-]+", word):
        return word
    inner = re.sub(r'(["\\])', r"\\\1", word).replace("%", "%%").replace("$", "$$")
    return f'"{inner}"'

"""The config file of `ranksum nightly`. It holds secrets, so no error quotes a value."""

import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass, fields
from difflib import get_close_matches
from importlib.resources import files
from pathlib import Path
from typing import Any

from ranksum.collecting.machine import Machine
from ranksum.durations import DAY, parse_duration
from ranksum.errors import InputError, quoted
from ranksum.output import write_private_text

DEFAULT_CONFIG = "/etc/ranksum.toml"
_VERSION = 1
_NUMBER_MAX = 3600  # seconds of `timeout`, or days of `horizon`


@dataclass(frozen=True)
class Config:
    """The config file's settings. Each field is a key, and an empty text means that it is unset."""

    version: int = _VERSION
    notify: Sequence[str] = ()
    heartbeat: str = ""
    history: str = "/var/lib/ranksum"
    wake: bool = False
    devices: Sequence[str] = ()
    timeout: float = Machine.timeout
    ignore: Sequence[str] = ()
    profile: str = ""
    horizon: float = 0.0  # days, or 0 for the profile's
    data: Sequence[str] = ()
    selector: str = ""
    page: str = ""
    metrics: str = ""
    short_test_every: str = ""
    long_test_every: str = ""

    @property
    def machine(self) -> Machine:
        return Machine(self.devices, self.timeout, self.wake, self.ignore)


KEYS = tuple(field.name for field in fields(Config))
_PATH_KEYS = ("history", "profile", "data", "page", "metrics")
_PERIOD_KEYS = ("short_test_every", "long_test_every")
_KEYS_OF_THIS_MACHINE = ("devices", *_PERIOD_KEYS)
# By the type of a key's default: the types that its value may have, and those in words.
_KINDS: dict[type, tuple[tuple[type, ...], str]] = {
    int: ((int,), "a whole number"),
    float: ((int, float), "a number"),
    bool: ((bool,), "true or false"),
    str: ((str,), "a text in quotes"),
    tuple: ((str, list), 'a list of texts, as in ["one", "two"]'),
}


class ConfigError(InputError):
    """A fault in the config, with any `addresses` in it that could be read and can be notified."""

    def __init__(self, message: str, addresses: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.addresses = addresses


def load_config(path: str) -> Config:
    """Read the config, or raise ConfigError. A relative path in it starts from its folder."""
    text = _read(path)
    try:
        document = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise ConfigError(f"{path} is not valid TOML: {error}.", _addresses_in(text)) from None
    settings = {}
    for key, value in document.items():
        try:
            settings[key] = _setting(key, value, Path(path).absolute().parent)
            if key in ("page", "metrics") and Path(settings[key]) == Path(path).absolute():
                raise InputError(f"{key} names the config itself. Name another file.")
            if document.get("data") and key in _KEYS_OF_THIS_MACHINE:
                raise InputError(f"{key} is for this machine, but data is checked in its place.")
        except InputError as error:
            raise ConfigError(
                f"{path}{_line_of(key, text)}: {error}", _addresses_in(text)
            ) from None
    return Config(**settings)


def _read(path: str) -> str:
    try:
        return Path(path).read_text("utf-8-sig")
    except FileNotFoundError:
        raise ConfigError(f"{path}: there is no such file. `ranksum setup` writes it.") from None
    except OSError as error:
        hint = " Run ranksum as root, with sudo." if isinstance(error, PermissionError) else ""
        raise ConfigError(f"{path}: {error.strerror}.{hint}") from None
    except UnicodeDecodeError:
        raise ConfigError(f"{path} is not text in UTF-8. Save it as that.") from None


def _setting(key: str, value: Any, folder: Path) -> Any:
    """Return the value as `Config` holds it, or raise InputError."""
    if key not in KEYS:
        [nearest] = get_close_matches(key.lower(), KEYS, n=1, cutoff=0)
        shown = "an address" if "://" in key else quoted(key)
        raise InputError(f"{shown} is not a key. Did you mean {nearest}?")
    kind = type(getattr(Config, key))
    types, in_words = _KINDS[kind]
    items = value if type(value) is list else [value]
    if type(value) not in types or (kind is tuple and not all(type(each) is str for each in items)):
        raise InputError(f"{key} must be {in_words}.")
    if any(each == "" or (type(each) is str and not each.isprintable()) for each in items):
        raise InputError(f"{key} has a text that is empty, or holds a control character.")
    if key == "version" and value != _VERSION:
        raise InputError(f"this ranksum knows only version {_VERSION}. Upgrade ranksum.")
    if key in _PERIOD_KEYS and parse_duration(value, key) < DAY:
        raise InputError(f'{key} must be a day or more, as in "7d".')
    if kind is float and not 0 < value <= _NUMBER_MAX:
        raise InputError(f"{key} must be above 0, and at most {_NUMBER_MAX:,}.")
    if key == "devices":
        Machine(devices=items).check()
    if key in _PATH_KEYS:
        items = [_as_path(key, each, folder) for each in items]
    return tuple(items) if kind is tuple else items[0]


def _as_path(key: str, text: str, folder: Path) -> str:
    if "://" in text and key != "data":
        raise InputError(f"{key} must be a path, and not an address.")
    if re.match(r"[^/]*:(?!//).*@", text.partition("://")[0]):
        raise InputError(f"{key} has a password outside an address. Start that with https://.")
    if "://" in text or (key, text) == ("profile", "builtin"):
        return text
    return str(folder / text)


def _line_of(key: str, text: str) -> str:
    """Return `, line 3` for the line that sets a key, since tomllib keeps no places."""
    sets_it = re.compile(rf"""[\s\["']*{re.escape(key)}["']?\s*[=.\]]""")
    lines = (number for number, line in enumerate(text.split("\n"), 1) if sets_it.match(line))
    return next((f", line {number}" for number in lines), "")


def _addresses_in(text: str) -> Sequence[str]:
    """Return the addresses of a faulty config, by reading only the lines that set them."""
    lines = re.split(r"(?m)^(?=[ \t]*notify\s*=)", text)[-1].split("\n")
    for count in range(1, len(lines) + 1):
        try:
            setting = tomllib.loads("\n".join(lines[:count]))
            return tuple(_setting("notify", setting["notify"], Path()))
        except (tomllib.TOMLDecodeError, KeyError, InputError):
            continue
    return ()


def write_config(path: str, addresses: Sequence[str]) -> Config:
    """Write the shipped config if there is none, and add these addresses. Edits are kept."""
    import tomlkit

    if not Path(path).exists():
        write_private_text(path, files("ranksum.nightly").joinpath("ranksum.toml").read_text())
    known = load_config(path).notify
    document = tomlkit.parse(_read(path))
    new = [address for address in dict.fromkeys(addresses) if address not in known]
    if new and isinstance(document.get("notify"), list):
        document["notify"].extend(new)
    elif new:
        document["notify"] = [*known, *new]
    write_private_text(path, tomlkit.dumps(document))
    return load_config(path)

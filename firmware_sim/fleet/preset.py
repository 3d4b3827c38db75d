"""A preset's TOML file."""

import json
import math
import os
import tomllib
from dataclasses import MISSING, fields, is_dataclass
from importlib.resources import as_file, files
from typing import Any

import tomli_w

from firmware_sim.choices import BUILT_IN_PRESETS
from firmware_sim.fleet.population import Attribute, Heads, Mode, Preset
from firmware_sim.fleet.preset_problems import preset_problems
from ranksum.documents import check_document, read_document_bytes, schema_text
from ranksum.errors import InputError, listed, printable, quoted
from ranksum.output import write_text

_HEADING = {"format": "ranksum-preset", "version": 1}
_REMEDY = "`ranksum simulate --save-preset FILE` writes one to start from."


def load_preset(name: str) -> Preset:
    """A built-in preset by its name, or a file."""
    if name in BUILT_IN_PRESETS:
        with as_file(files("firmware_sim.fleet").joinpath("presets", f"{name}.toml")) as path:
            return load_preset(str(path))
    if not os.path.lexists(name):
        built_in = listed(BUILT_IN_PRESETS)
        raise InputError(f"--preset is {quoted(name)}; use a file, or one of {built_in}.")
    schema = json.loads(schema_text("firmware_sim.fleet", "preset.schema.json"))
    document = check_document(_parse_toml(name), name, schema, _REMEDY)
    keys = {key: value for key, value in document.items() if key not in _HEADING}
    keys["attributes"] = {key: Attribute(**entry) for key, entry in document["attributes"].items()}
    keys["modes"] = [Mode(**entry) for entry in document["modes"]]
    keys["heads"] = Heads(**document.get("heads", {}))
    preset = Preset(**keys)
    problem = next(preset_problems(preset), None)
    if problem is not None:
        raise InputError(f"{name}, at {printable(problem.place)}: {problem.cause}.")
    return preset


def save_preset(preset: Preset, path: str) -> None:
    text = tomli_w.dumps(_HEADING | _as_toml(preset), indent=0)
    # The library gives each number of a list a line of its own.
    lines = text.replace("[\n", "[").replace(",\n]", "]").replace(",\n", ", ")
    write_text(path, f"# firmware_sim/fleet/preset.schema.json explains each key.\n{lines}")


def _parse_toml(path: str) -> object:
    data = read_document_bytes(path, f"not a preset. {_REMEDY}")
    try:
        return tomllib.loads(data.decode("utf-8-sig"), parse_float=_finite)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not TOML in UTF-8: {printable(error)}. {_REMEDY}") from error


def _finite(text: str) -> float:
    value = float(text)
    if not math.isfinite(value):
        raise ValueError(f"{text} is not a finite number")
    return int(value) if value.is_integer() else value


def _as_toml(value: object) -> Any:
    """As TOML's values, without the fields that are at their defaults."""
    if is_dataclass(value):
        table = {}
        for field in fields(value):
            default = field.default if field.default_factory is MISSING else field.default_factory()
            plain = _as_toml(getattr(value, field.name))
            if plain != _as_toml(default):
                table[field.name] = plain
        return table
    if isinstance(value, dict):
        return {key: _as_toml(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_as_toml(item) for item in value]
    return value

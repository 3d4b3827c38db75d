"""JSON files of our own formats, checked against their version and schema on loading."""

import json
import os
from importlib.resources import files
from pathlib import Path
from typing import Any

from ranksum.errors import InputError, printable

DOCUMENT_BYTES_MAX = 64 << 20


def schema_text(package: str, name: str) -> str:
    return files(package).joinpath(name).read_text("utf-8")


def load_document(path: str | os.PathLike[str], schema: dict[str, Any], remedy: str) -> Any:
    kind = schema["properties"]["format"]["const"]
    return check_document(parse_json(path, f"not a {kind} file. {remedy}"), path, schema, remedy)


def check_document(document: Any, path: object, schema: dict[str, Any], remedy: str) -> Any:
    """The document, whose `format` and `version` must be among those that the schema allows."""
    import jsonschema

    kind, versions = (
        schema["properties"]["format"]["const"],
        schema["properties"]["version"]["enum"],
    )
    if not isinstance(document, dict) or document.get("format") != kind:
        raise InputError(f"{path} is not a {kind} file. {remedy}")
    version = document.get("version")
    if isinstance(version, int) and version > max(versions):
        raise InputError(
            f"{path} is version {version} of the {kind} format, and this ranksum reads up to "
            f"version {max(versions)}. Upgrade ranksum."
        )
    problems = jsonschema.Draft202012Validator(schema).iter_errors(document)
    if (problem := jsonschema.exceptions.best_match(problems)) is not None:
        place = problem.json_path.removeprefix("$").removeprefix(".") or "the top level"
        message = problem.message
        if len(message) > 120:
            message = f"{message[:50]} ... {message[-65:]}"
        raise InputError(f"{path}, at {printable(place)}: {printable(message)}. {remedy}")
    return document


def read_document_bytes(path: str | os.PathLike[str], verdict: str) -> bytes:
    try:
        with Path(path).open("rb") as stream:
            data = stream.read(DOCUMENT_BYTES_MAX + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}.") from error
    if not data.strip() or len(data) > DOCUMENT_BYTES_MAX:
        raise InputError(f"{path} is {'too large' if data.strip() else 'empty'}, so {verdict}")
    return data


def parse_json(path: str | os.PathLike[str], verdict: str) -> Any:
    data = read_document_bytes(path, verdict)
    try:
        return json.loads(
            data, parse_float=_number, parse_constant=_number, object_pairs_hook=_unique_keys
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno:,}, column {error.colno:,}"
        raise InputError(f"{path}, {place}: broken JSON ({error.msg}), so {verdict}") from error
    except (UnicodeDecodeError, RecursionError) as error:
        raise InputError(f"{path} is {verdict}") from error
    except ValueError as error:
        raise InputError(f"{path}: {printable(error)}, so {verdict}") from error


def _number(text: str) -> float:
    """Schemas count 5.0 as an integer, so it is made one."""
    value = float(text)
    if value - value != 0:
        raise ValueError(f"{text} is not a finite number")
    return int(value) if value.is_integer() else value


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            raise ValueError(f'the key "{key}" appears twice')
        entries[key] = value
    return entries


def dump_document(document: Any, width: int = 90) -> str:
    """Indented JSON in which a list or object of plain values keeps to one line if it is short."""
    return _dump(document, "", width) + "\n"


def _dump(value: Any, indent: str, width: int) -> str:
    flat = json.dumps(value, allow_nan=False)
    inner = indent + "  "
    if isinstance(value, dict) and len(inner + flat) > width:
        lines = [
            f"{inner}{json.dumps(key)}: {_dump(item, inner, width)}" for key, item in value.items()
        ]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return (
            "[\n" + ",\n".join(inner + _dump(item, inner, width) for item in value) + f"\n{indent}]"
        )
    return flat

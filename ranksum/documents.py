"""Read and write ranksum's own JSON files. Loading checks their version and schema."""

import json
import math
import os
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeAlias

from ranksum.errors import InputError, printable

DOCUMENT_BYTES_MAX = 64 << 20

# Whatever a JSON text held. Its shape is known only once it has been checked.
Json: TypeAlias = Any


def schema_text(package: str, name: str) -> str:
    return files(package).joinpath(name).read_text("utf-8")


def record_schema(**properties: Json) -> Json:
    """Return the schema of an object that has each of these properties."""
    return {"type": "object", "required": list(properties), "properties": properties}


def load_document(path: str | os.PathLike[str], schema: Json, remedy: str) -> Json:
    """Read a JSON file and check it. `remedy` is the sentence that ends any error."""
    kind = schema["properties"]["format"]["const"]
    document = parse_json(path, f"not a {kind} file. {remedy}")
    return check_document(document, path, schema, remedy)


def check_document(document: Json, path: object, schema: Json, remedy: str) -> Json:
    """Return `document` if its format, version and content fit the schema, or else raise."""
    import jsonschema

    kind = schema["properties"]["format"]["const"]
    versions = schema["properties"]["version"]["enum"]
    if not isinstance(document, dict) or document.get("format") != kind:
        raise InputError(f"{path} is not a {kind} file. {remedy}")
    version = document.get("version")
    if isinstance(version, int) and version > max(versions):
        raise InputError(
            f"{path} is version {version} of the {kind} format, and this ranksum reads up to "
            f"version {max(versions)}. Upgrade ranksum."
        )
    problems = jsonschema.Draft202012Validator(schema).iter_errors(document)
    problem = jsonschema.exceptions.best_match(problems)
    if problem is not None:
        place = problem.json_path.removeprefix("$").removeprefix(".") or "the top level"
        message = problem.message
        if len(message) > 120:
            message = f"{message[:50]} ... {message[-65:]}"
        raise InputError(f"{path}, at {printable(place)}: {printable(message)}. {remedy}")
    return document


def read_document_bytes(path: str | os.PathLike[str], ending: str) -> bytes:
    """Read a small file. `ending` completes an error such as "FILE is empty, so ..."."""
    try:
        with Path(path).open("rb") as stream:
            data = stream.read(DOCUMENT_BYTES_MAX + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}.") from error
    if not data.strip():
        raise InputError(f"{path} is empty, so {ending}")
    if len(data) > DOCUMENT_BYTES_MAX:
        raise InputError(f"{path} is too large, so {ending}")
    return data


def parse_json(path: str | os.PathLike[str], ending: str) -> Json:
    """Parse a small JSON file. `ending` completes an error such as "FILE is empty, so ..."."""
    data = read_document_bytes(path, ending)
    try:
        return json.loads(
            data,
            parse_float=finite_number,
            parse_constant=finite_number,
            object_pairs_hook=_unique_keys,
        )
    except json.JSONDecodeError as error:
        place = f"line {error.lineno:,}, column {error.colno:,}"
        raise InputError(f"{path}, {place}: broken JSON ({error.msg}), so {ending}") from error
    except (UnicodeDecodeError, RecursionError) as error:
        raise InputError(f"{path} is {ending}") from error
    except ValueError as error:
        raise InputError(f"{path}: {printable(error)}, so {ending}") from error


def finite_number(text: str) -> float:
    """Parse a finite number. 5.0 becomes an int, since JSON Schema counts it as an integer."""
    value = float(text)
    if not math.isfinite(value):
        raise ValueError(f"{text} is not a finite number")
    return int(value) if value.is_integer() else value


def _unique_keys(pairs: list[tuple[str, Json]]) -> Json:
    entries = {}
    for key, value in pairs:
        if key in entries:
            raise ValueError(f'the key "{key}" appears twice')
        entries[key] = value
    return entries


def dump_document(document: Json, width: int = 90) -> str:
    """Return indented JSON. Short objects, and lists of plain values, stay on one line."""
    return _dump(document, "", width) + "\n"


def _dump(value: Json, indent: str, width: int) -> str:
    flat = json.dumps(value, allow_nan=False)
    inner = indent + "  "
    if isinstance(value, dict) and len(inner + flat) > width:
        lines = [
            f"{inner}{json.dumps(key)}: {_dump(item, inner, width)}" for key, item in value.items()
        ]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        lines = [inner + _dump(item, inner, width) for item in value]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return flat

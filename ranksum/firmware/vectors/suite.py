"""A suite of test vectors, and the folder that holds it as JSON and as C."""

import json
import os
from pathlib import Path

from ranksum.documents import dump_document, load_document, schema_text
from ranksum.errors import InputError
from ranksum.firmware.sources import source_files
from ranksum.firmware.vectors.mistakes import MISTAKES
from ranksum.firmware.vectors.product import Product
from ranksum.firmware.vectors.product_header import PRODUCT_HEADER, PRODUCT_MACRO, product_header
from ranksum.firmware.vectors.profile_cases import PROFILE_PREFIX, profile_cases
from ranksum.firmware.vectors.protocol import version_needed
from ranksum.firmware.vectors.records import Suite
from ranksum.firmware.vectors.standard.keeping import keeping_cases
from ranksum.firmware.vectors.standard.monitor import monitor_cases
from ranksum.firmware.vectors.standard.precedence import precedence_cases
from ranksum.firmware.vectors.standard.refusals import refusal_cases
from ranksum.firmware.vectors.standard.room import room_cases
from ranksum.firmware.vectors.standard.sorting import sorting_cases
from ranksum.firmware.vectors.standard.state import state_cases
from ranksum.firmware.vectors.vectors_header import vectors_header
from ranksum.profiles.profile import Profile

_JSON = "vectors.json"
_SCHEMA = "vectors.schema.json"
_RUNNER = ("ranksum_protocol.h", "ranksum_runner.h", "ranksum_runner.c", "ranksum_serve.c")


def make_suite(profile: Profile | None) -> Suite:
    """The standard suite, or one for a profile's own config."""
    if profile is None:
        cases = [
            *sorting_cases(),
            *monitor_cases(),
            *refusal_cases(),
            *state_cases(),
            *keeping_cases(),
            *room_cases(),
            *precedence_cases(),
        ]
    else:
        cases = list(profile_cases(profile))
    vectors = [case.vector for case in cases]
    flags = {flag for vector in vectors for flag in vector["flags"]}
    suite: Suite = {
        "$schema": _SCHEMA,
        "format": "ranksum-vectors",
        "version": max(map(version_needed, vectors)),
        "flags": {flag: meaning for flag, meaning in MISTAKES.items() if flag in flags},
        "cases": vectors,
    }
    if profile is not None:
        suite["profile"] = {
            "interval_seconds": profile.interval,
            "attributes": list(profile.attributes),
        }
    return suite


def suite_product(suite: Suite) -> Product | None:
    """What a profile's suite expects to be compiled in. The standard suite expects nothing."""
    cases = suite["cases"]
    if not all(case["id"].startswith(PROFILE_PREFIX) for case in cases):
        return None
    for case in cases:
        for step in case["steps"]:
            if step["op"] == "init":
                return Product(step["config"], suite.get("profile"))
    return None


def suite_files(suite: Suite) -> dict[str, str]:
    """The text of each file in the suite's folder, by its name."""
    files = {
        _JSON: dump_document(suite, width=160),
        _SCHEMA: _schema(),
        "ranksum_vectors.h": vectors_header(suite),
        **source_files(*(f"runner/{name}" for name in _RUNNER)),
    }
    product = suite_product(suite)
    if product is not None:
        files[PRODUCT_HEADER] = product_header(product)
        files |= source_files("runner/ranksum_compiled.h")
        for name in ("ranksum_runner.c", "ranksum_serve.c"):
            files[name] = f"#define {PRODUCT_MACRO} /* a profile's suite */\n\n{files[name]}"
    return files


def load_suite(path: str | os.PathLike[str]) -> Suite:
    """From the folder that `vectors generate` wrote, or from its JSON file."""
    file = Path(path, _JSON) if Path(path).is_dir() else Path(path)
    remedy = "`ranksum vectors generate -o DIR` writes vectors."
    if not file.exists():
        raise InputError(f"{file} does not exist. {remedy}")
    suite: Suite = load_document(file, json.loads(_schema()), remedy)
    return suite


def _schema() -> str:
    return schema_text("ranksum.firmware.vectors", _SCHEMA)

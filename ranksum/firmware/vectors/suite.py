"""A suite of test vectors, and the folder that holds it as JSON and as C."""

import json
import os
from pathlib import Path
from typing import Any

from ranksum.core.config import memory_words
from ranksum.core.detector import Detector
from ranksum.documents import dump_document, load_document, schema_text
from ranksum.errors import InputError
from ranksum.firmware.sources import source_files
from ranksum.firmware.vectors.mistakes import MISTAKES
from ranksum.firmware.vectors.profile_cases import profile_cases
from ranksum.firmware.vectors.protocol import reply_line, requests
from ranksum.firmware.vectors.standard import monitor_cases, refusal_cases, sorting_cases
from ranksum.firmware.vectors.state_cases import state_cases

Suite = dict[str, Any]

_JSON, _SCHEMA = "vectors.json", "vectors.schema.json"
_RUNNER = ("ranksum_protocol.h", "ranksum_runner.h", "ranksum_runner.c", "ranksum_serve.c")


def make_suite(profile: Detector | None) -> Suite:
    """The standard suite, or one for a profile's own config."""
    if profile is None:
        cases = [*sorting_cases(), *monitor_cases(), *refusal_cases(), *state_cases()]
    else:
        cases = list(profile_cases(profile))
    documents: list[dict[str, Any]] = [case.document for case in cases]
    flags = {flag for document in documents for flag in document["flags"]}
    return {
        "$schema": _SCHEMA,
        "format": "ranksum-vectors",
        "version": 1,
        "flags": {flag: meaning for flag, meaning in MISTAKES.items() if flag in flags},
        "cases": documents,
    }


def suite_files(suite: Suite) -> dict[str, str]:
    return {
        _JSON: dump_document(suite, width=160),
        _SCHEMA: schema_text("ranksum.firmware.vectors", _SCHEMA),
        "ranksum_vectors.h": _header(suite),
        **source_files(*(f"runner/{name}" for name in _RUNNER)),
    }


def load_suite(path: str | os.PathLike[str]) -> Suite:
    """From the folder that `vectors generate` wrote, or from its JSON file."""
    file = Path(path, _JSON) if Path(path).is_dir() else Path(path)
    remedy = "`ranksum vectors generate -o DIR` writes vectors."
    if not file.exists():
        raise InputError(f"{file} does not exist. {remedy}")
    suite: Suite = load_document(
        file, json.loads(schema_text("ranksum.firmware.vectors", _SCHEMA)), remedy
    )
    return suite


def _header(suite: Suite) -> str:
    steps = [step for case in suite["cases"] for step in case["steps"]]
    configs = [step["config"] for step in steps if step["op"] == "init"]
    room = {
        "CHANNELS": max(len(config["channels"]) for config in configs),
        "ATTRIBUTES": max(len(step.get("readings", ())) for step in steps),
        "REFERENCES": max(
            sum(len(c["reference"]) for c in config["channels"]) for config in configs
        ),
        "WORDS": max(map(memory_words, configs)),
    }
    lines = [
        "/* Written by `ranksum vectors generate`: vectors.json, for ranksum_runner.c. */",
        "#ifndef RANKSUM_VECTORS_H\n#define RANKSUM_VECTORS_H\n",
        "#include <stddef.h>\n",
        f"#define RANKSUM_VECTORS_VERSION {suite['version']}",
        f"#define RANKSUM_VECTOR_COUNT {len(suite['cases'])}u",
        *(f"#define RANKSUM_SESSION_{name} {max(size, 1)}u" for name, size in room.items()),
        "\ntypedef struct {",
        "    const char *id;",
        "    const char *flags;",
        "    const char *const *lines; /* a request and its reply, and so on, then null */",
        "} ranksum_vector;\n",
    ]
    index = []
    for number, case in enumerate(suite["cases"]):
        lines.append(f"static const char *const ranksum_case_{number}[] = {{ /* {case['id']} */")
        for step in case["steps"]:
            *leading, last = requests(step)
            lines += [f'    "{request}", "0",' for request in leading]
            lines.append(f'    "{last}", "{reply_line(step["expect"])}",')
        lines.append("    NULL};")
        index.append(f'    {{"{case["id"]}", "{" ".join(case["flags"])}", ranksum_case_{number}}},')
    lines += ["\nstatic const ranksum_vector ranksum_vectors[RANKSUM_VECTOR_COUNT] = {", *index]
    return "\n".join([*lines, "};\n", "#endif\n"])

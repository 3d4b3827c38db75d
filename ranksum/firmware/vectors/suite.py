"""Make and load a suite of test vectors, and write it as JSON and as C."""

import json
import os
from pathlib import Path

from ranksum.core.config import ConfigFields, memory_words
from ranksum.documents import dump_document, load_document, schema_text
from ranksum.errors import InputError
from ranksum.firmware.sources import source_files
from ranksum.firmware.vectors.compiled_config import (
    PRODUCT_HEADER,
    PRODUCT_MACRO,
    ExpectedConfig,
    product_header,
)
from ranksum.firmware.vectors.profile_cases import PROFILE_PREFIX, profile_cases
from ranksum.firmware.vectors.protocol import reply_line, request_lines, version_needed
from ranksum.firmware.vectors.records import MISTAKES, Suite, Vector
from ranksum.firmware.vectors.standard.monitor import monitor_cases
from ranksum.firmware.vectors.standard.refusals import (
    buffer_size_cases,
    precedence_cases,
    refusal_cases,
)
from ranksum.firmware.vectors.standard.sorting import sorting_cases
from ranksum.firmware.vectors.standard.state import state_cases
from ranksum.firmware.vectors.standard.two_slots import two_slot_cases
from ranksum.profiles.profile import Profile

_JSON = "vectors.json"
_SCHEMA = "vectors.schema.json"
_RUNNER = ("ranksum_protocol.h", "ranksum_runner.h", "ranksum_runner.c", "ranksum_serve.c")


def make_suite(profile: Profile | None) -> Suite:
    """Return the suite for a profile's config or, with None, the standard suite."""
    if profile is None:
        cases = [
            *sorting_cases(),
            *monitor_cases(),
            *refusal_cases(),
            *state_cases(),
            *two_slot_cases(),
            *buffer_size_cases(),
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


def config_expected_by(suite: Suite) -> ExpectedConfig | None:
    """Return the config that a profile's suite expects, or None for the standard suite."""
    cases = suite["cases"]
    if not all(case["id"].startswith(PROFILE_PREFIX) for case in cases):
        return None
    for case in cases:
        for step in case["steps"]:
            if step["op"] == "init":
                return ExpectedConfig(step["config"], suite.get("profile"))
    return None


def suite_files(suite: Suite) -> dict[str, str]:
    """Return the text of each file of the suite's folder, keyed by file name."""
    files = {
        _JSON: dump_document(suite, width=160),
        _SCHEMA: _schema(),
        "ranksum_vectors.h": vectors_header(suite),
        **source_files(*(f"runner/{name}" for name in _RUNNER)),
    }
    expected = config_expected_by(suite)
    if expected is not None:
        files[PRODUCT_HEADER] = product_header(expected)
        files |= source_files("runner/ranksum_compiled.h")
        for name in ("ranksum_runner.c", "ranksum_serve.c"):
            files[name] = f"#define {PRODUCT_MACRO} /* a profile's suite */\n\n{files[name]}"
    return files


def load_suite(path: str | os.PathLike[str]) -> Suite:
    """Load a suite from the folder that `vectors generate` wrote, or from its JSON file."""
    file = Path(path, _JSON) if Path(path).is_dir() else Path(path)
    remedy = "`ranksum vectors generate -o DIR` writes vectors."
    if not file.exists():
        raise InputError(f"{file} does not exist. {remedy}")
    suite: Suite = load_document(file, json.loads(_schema()), remedy)
    return suite


def _schema() -> str:
    return schema_text("ranksum.firmware.vectors", _SCHEMA)


def vectors_header(suite: Suite) -> str:
    """Return the suite as `ranksum_vectors.h`, for a test bench that cannot read JSON."""
    lines = [
        "/* Written by `ranksum vectors generate`: vectors.json, for ranksum_runner.c. */",
        "#ifndef RANKSUM_VECTORS_H\n#define RANKSUM_VECTORS_H\n",
        "#include <stddef.h>\n",
        f"#define RANKSUM_VECTORS_VERSION {suite['version']}",
        f"#define RANKSUM_VECTOR_COUNT {len(suite['cases'])}u",
        *_session_sizes(suite),
        "\ntypedef struct {",
        "    const char *id;",
        "    const char *flags;",
        "    const char *const *lines; /* a request and its reply, and so on, then null */",
        "    unsigned protocol;        /* the version that the case needs */",
        "} ranksum_vector;\n",
    ]
    index = ["\nstatic const ranksum_vector ranksum_vectors[RANKSUM_VECTOR_COUNT] = {"]
    for number, case in enumerate(suite["cases"]):
        array = f"ranksum_case_{number}"
        flags = " ".join(case["flags"])
        lines += _case_array(array, case)
        index.append(f'    {{"{case["id"]}", "{flags}", {array}, {version_needed(case)}}},')
    return "\n".join([*lines, *index, "};\n", "#endif\n"])


def _session_sizes(suite: Suite) -> list[str]:
    """Return the #defines that give the runner just enough memory for the largest case."""
    steps = [step for case in suite["cases"] for step in case["steps"]]
    configs = [step["config"] for step in steps if step["op"] == "init"]
    sizes = {
        "CHANNELS": max(len(config["channels"]) for config in configs),
        "ATTRIBUTES": max(len(step.get("readings", ())) for step in steps),
        "REFERENCES": max(map(_reference_count, configs)),
        "WORDS": max(map(memory_words, configs)),
    }
    return [f"#define RANKSUM_SESSION_{name} {max(size, 1)}u" for name, size in sizes.items()]


def _reference_count(config: ConfigFields) -> int:
    return sum(len(channel["reference"]) for channel in config["channels"])


def _case_array(array: str, case: Vector) -> list[str]:
    lines = [f"static const char *const {array}[] = {{ /* {case['id']} */"]
    for step in case["steps"]:
        *leading, last = request_lines(step)
        lines += [f'    "{request}", "0",' for request in leading]
        lines.append(f'    "{last}", "{reply_line(step["expect"])}",')
    return [*lines, "    NULL};"]

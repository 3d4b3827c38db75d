"""A suite as `ranksum_vectors.h`, for a bench that cannot read JSON."""

from ranksum.core.config import ConfigFields, memory_words
from ranksum.firmware.vectors.protocol import reply_line, request_lines, version_needed
from ranksum.firmware.vectors.records import Suite, Vector


def vectors_header(suite: Suite) -> str:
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
    """Defines that leave the runner just enough room for the largest case."""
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

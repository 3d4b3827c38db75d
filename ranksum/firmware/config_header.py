"""Write a profile as `ranksum_config.h`.

Struct fields are initialized by position and not by name, so that older C++ accepts the header.
"""

import re
import textwrap
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ranksum.choices import DEFAULT_PER
from ranksum.core.config import ChannelFields, ConfigFields, config_fields, memory_words
from ranksum.core.detector import Channel, Detector
from ranksum.core.monitor import Monitor
from ranksum.durations import format_duration
from ranksum.profiles.limit_in_counts import describe_limit
from ranksum.profiles.profile import Profile, is_edited
from ranksum.smart.packing import PACKED_BITS
from ranksum.smart.shortfall import Shortfall, as_shortfall

_MODELS_SHOWN = 5
_STEP_MAX = 65535
_FINGERPRINT_BYTES = slice(8, 12)  # of saved state

_COMMENT_LENGTH_MAX = 60
_STEM_LENGTH_MAX = 56  # leaves room for a number within the 63 characters that C99 promises


class _Row(NamedTuple):
    code: str
    comment: str


def config_header(profile: Profile) -> str:
    config = config_fields(profile)
    enumerators = attribute_enumerators(profile.attributes)
    in_counts = describe_limit(profile, profile.interval, comment_text)
    channels = []
    for number, channel in enumerate(profile.channels):
        fields = config["channels"][number]
        reference = f"RANKSUM_REFERENCE({number})" if fields["reference"] else "NULL"
        enumerator = enumerators[fields["attribute"]]
        channels.append(_channel_struct(reference, enumerator, channel, fields))
    lines = [
        "/* Written by `ranksum export`. To change it, calibrate and export again.",
        " * Its data is static, so include it in one source file. Add no functions to it:",
        " * the vectors' runner includes it inside a function.",
        *(f" * {line}".rstrip() for line in _calibration_summary(profile)),
        " *",
        *(f" * {line}" for line in textwrap.wrap(f"The limit in counts: {in_counts}.", 92)),
        " */",
        "#ifndef RANKSUM_CONFIG_H\n#define RANKSUM_CONFIG_H\n",
        '#include "ranksum.h"\n',
        f"/* The limit holds for one update every {format_duration(profile.interval)}. */",
        f"#define RANKSUM_CONFIG_INTERVAL_SECONDS {profile.interval}ul\n",
        f"#define RANKSUM_CONFIG_ATTRIBUTES {len(enumerators)}u",
        f"#define RANKSUM_CONFIG_CHANNELS {len(channels)}u",
        f"#define RANKSUM_CONFIG_WORDS {memory_words(config)}u",
        "#define RANKSUM_CONFIG_STATE_BYTES RANKSUM_STATE_BYTES(RANKSUM_CONFIG_WORDS)",
        f"#define RANKSUM_CONFIG_FINGERPRINT UINT32_C(0x{fingerprint(profile):08X})\n",
        "/* Each attribute's index in the readings. Pass a plain count: where a raw value packs",
        " * several, only the bits named here. If it cannot be read, pass RANKSUM_MISSING. */",
        _attribute_enum(enumerators, profile.attributes),
        *_shortfall_macros(profile.attributes),
        *_reference_lines(profile, config),
        "static const ranksum_channel ranksum_channels[RANKSUM_CONFIG_CHANNELS] = {",
        *channels,
        "};\n",
        _config_struct(config, profile.is_ored),
        "#endif\n",
    ]
    return "\n".join(lines)


def reference_steps(channel: ChannelFields) -> list[int]:
    """Return by how much each of a channel's references exceeds the one before."""
    return [value - before for before, value in pairwise([0, *channel["reference"]])]


def fits_in_steps(config: ConfigFields) -> bool:
    """Return whether every step between references fits 16 bits, which halves their ROM."""
    steps = [step for channel in config["channels"] for step in reference_steps(channel)]
    return all(step <= _STEP_MAX for step in steps)


def fingerprint(detector: Detector) -> int:
    """Return the fingerprint that the core writes into saved state to identify this config."""
    return int.from_bytes(Monitor(detector).save()[_FINGERPRINT_BYTES], "little")


def attribute_enumerators(attributes: Sequence[str]) -> list[str]:
    return identifiers("RANKSUM_ATTRIBUTE", attributes)


def reading_macro(shortfall: Shortfall) -> str:
    """Return the name of the C macro that turns a normalized value into this reading."""
    return f"RANKSUM_READING_{shortfall.name.upper()}"


def _calibration_summary(profile: Profile) -> list[str]:
    """Return the comment lines that say what the profile was calibrated for, and on what."""
    record = profile.calibration
    data = record.get("data", {})
    lines = []
    if is_edited(profile):
        lines.append("EDITED since it was calibrated, so its false-alarm rate is not known.")
    elif "target_far_percent" in record:
        per: str = record.get("per", DEFAULT_PER)
        if record.get("new_alarms"):
            per += ", in new alarms"
        lines.append(
            f"Calibrated for a false-alarm rate of {record['target_far_percent']}% per {per}."
        )
    if "good_drives" in data:
        lines.append(f"Good drives: {data['good_drives']:,}")
    models = [comment_text(model) for model in data.get("models", {}) if model]
    lines += [f"Model: {model}" for model in models[:_MODELS_SHOWN]]
    if len(models) > _MODELS_SHOWN:
        lines.append(f"and {len(models) - _MODELS_SHOWN} more models")
    if data.get("simulated"):
        lines.append("The drives were SIMULATED. Calibrate on real ones before this ships.")
    return ["", *lines] if lines else []


def _attribute_enum(enumerators: Sequence[str], attributes: Sequence[str]) -> str:
    rows = []
    for number, attribute in enumerate(attributes):
        code = f"{enumerators[number]} = {number}"
        if number < len(attributes) - 1:  # older C++ allows no comma after the last
            code += ","
        comment = comment_text(attribute)
        if attribute in PACKED_BITS:
            comment += f": {PACKED_BITS[attribute]}"
        rows.append(_Row(code, comment))
    return f"enum {{\n{_aligned(rows, indent=4)}\n}};\n"


def _shortfall_macros(attributes: Sequence[str]) -> list[str]:
    """Return a C macro for each attribute that is computed from a normalized value."""
    macros = []
    for shortfall in filter(None, map(as_shortfall, attributes)):
        baseline = f"{shortfall.baseline}u"
        macros.append(
            f"/* A normalized value falls, so pass this in place of {shortfall.source}:\n"
            f" * {shortfall.advice}. */\n"
            f"#define {reading_macro(shortfall)}(normalized) \\\n"
            f"    ((uint64_t)((normalized) < {baseline} ? {baseline} - (normalized) : 0u))\n"
        )
    return macros


def _reference_lines(profile: Profile, config: ConfigFields) -> list[str]:
    """Return the C arrays of the references, and of the differences that the store uses instead."""
    whole = ["#define RANKSUM_CONFIG_HAS_STEPS 0"]
    whole.append("#define RANKSUM_REFERENCE(channel) ranksum_reference_##channel")
    steps = ["#define RANKSUM_CONFIG_HAS_STEPS 1", "#define RANKSUM_REFERENCE(channel) NULL"]
    step_arrays = []
    for number, channel in enumerate(profile.channels):
        fields = config["channels"][number]
        if not fields["reference"]:
            step_arrays.append("NULL")
            continue
        whole.append(f"/* {comment_text(channel.attribute)}: {channel.transform} on good drives */")
        whole.append(_array("uint32_t", f"ranksum_reference_{number}", fields["reference"]))
        step_arrays.append(f"ranksum_steps_{number}")
        steps.append(_array("uint16_t", step_arrays[-1], reference_steps(fields)))
    if not fits_in_steps(config):
        return [*whole, ""]
    return [
        "#ifndef RANKSUM_STORE_H",
        *whole,
        "#else",
        "/* The store takes the steps between the references, which need half the ROM. So to call",
        " * ranksum_monitor_init beside the store, include this file first. */",
        *steps,
        "static const uint16_t *const ranksum_steps[RANKSUM_CONFIG_CHANNELS] = {",
        _wrapped(step_arrays),
        "};",
        "#endif\n",
    ]


def _array(c_type: str, name: str, values: Sequence[int]) -> str:
    body = _wrapped([f"{value}u" for value in values])
    return f"static const {c_type} {name}[{len(values)}] = {{\n{body}\n}};"


def _wrapped(items: Sequence[str]) -> str:
    return textwrap.fill(", ".join(items), 96, initial_indent="    ", subsequent_indent="    ")


def _channel_struct(array: str, enumerator: str, channel: Channel, fields: ChannelFields) -> str:
    count = len(fields["reference"])
    count_comment = "reference_count"
    if count < len(channel.reference):
        count_comment += f"; less {len(channel.reference) - count} zeros"
    limit_comment = "limit; unused" if channel.limit is None else "limit"
    zeros = "RANKSUM_DROP_ZEROS" if channel.ignore_zeros else "RANKSUM_KEEP_ZEROS"
    rows = [
        _Row(f"{array},", "reference"),
        _Row(f"{fields['limit']}u,", limit_comment),
        _Row(f"{count},", count_comment),
        _Row(f"{channel.window},", "window"),
        _Row(f"{enumerator},", "attribute"),
        _Row(f"RANKSUM_{channel.transform.upper()},", "transform"),
        _Row(f"{zeros},", "zeros"),
        _Row(f"{channel.weight},", "weight"),
    ]
    return f"    {{\n{_aligned(rows, indent=8)}\n    }},"


def _config_struct(config: ConfigFields, is_ored: bool) -> str:
    if is_ored:
        rule = "RANKSUM_ANY"
        limit_comment = "limit; unused: each channel has its own"
    else:
        rule = "RANKSUM_SUM"
        limit_comment = "limit; warns when the statistic is above it"
    rows = [
        _Row("ranksum_channels,", "channels"),
        _Row(f"{config['limit']}u,", limit_comment),
        _Row(f"0x{config['tag']:08X}u,", "tag; from the attributes' names"),
        _Row(f"{len(config['channels'])},", "channel_count"),
        _Row("RANKSUM_CONFIG_ATTRIBUTES,", "attribute_count"),
        _Row(f"{rule},", "rule"),
    ]
    return f"static const ranksum_config ranksum_profile = {{\n{_aligned(rows, indent=4)}\n}};\n"


def _aligned(rows: Sequence[_Row], indent: int) -> str:
    """Join the rows, with their comments lined up in one column."""
    margin = " " * indent
    width = max(len(row.code) for row in rows)
    return "\n".join(f"{margin}{row.code:<{width}} /* {row.comment} */" for row in rows)


def comment_text(text: str) -> str:
    """Escape whatever could end a C comment, start one, splice a line or form a trigraph."""
    safe = re.sub(r"[^A-Za-z0-9 _.,:()+%-]", _code_point, text[:_COMMENT_LENGTH_MAX])
    return f"{safe}..." if len(text) > _COMMENT_LENGTH_MAX else safe


def identifiers(prefix: str, names: Sequence[str]) -> list[str]:
    """Return a distinct C identifier for each name."""
    chosen: list[str] = []
    for name in names:
        capitals = name.encode("ascii", "replace").decode().upper()
        words = re.findall(r"[A-Z0-9]+", capitals) or ["UNNAMED"]
        stem = "_".join([prefix, *words])[:_STEM_LENGTH_MAX].rstrip("_")
        identifier = stem
        copies = 1
        while identifier in chosen:
            copies += 1
            identifier = f"{stem}_{copies}"
        chosen.append(identifier)
    return chosen


def _code_point(character: re.Match[str]) -> str:
    return f"<U+{ord(character[0]):04X}>"

"""A profile as C: the core, a config header and an example."""

import textwrap
from pathlib import Path

from ranksum.core.config import ChannelFields, config_fields, memory_words
from ranksum.core.detector import Channel
from ranksum.durations import format_duration
from ranksum.firmware.c_text import comment_text, identifiers
from ranksum.firmware.sources import source_files
from ranksum.notices import notify
from ranksum.profiles.profile import Profile, is_edited

BUILD_LINE = "cc -std=c99 -O2 example.c ranksum.c -o example"


def exported_files(profile: Profile, folder: Path) -> dict[str, str]:
    """What to write in the folder. A source that is already there may hold the user's edits."""
    files = source_files("ranksum.h", "ranksum.c", "example/example.c")
    for name, text in list(files.items()):
        if (folder / name).is_file() and (folder / name).read_bytes() != text.encode():
            notify(f"Kept {folder / name}, which differs. Delete it to get this release's.")
            del files[name]
    return files | {"ranksum_config.h": config_header(profile)}


def config_header(profile: Profile) -> str:
    """The fields are given by position, which C++ before 2020 also takes."""
    config = config_fields(profile)
    names = identifiers("RANKSUM_ATTRIBUTE", profile.attributes)
    positions = [
        (f"{name} = {number}{',' * (number < len(names) - 1)}", comment_text(attribute))
        for number, (name, attribute) in enumerate(zip(names, profile.attributes, strict=True))
    ]
    references, channels = [], []
    for number, (channel, fields) in enumerate(
        zip(profile.channels, config["channels"], strict=True)
    ):
        array = f"ranksum_reference_{number}" if fields["reference"] else "NULL"
        if fields["reference"]:
            references.append(_reference(array, channel, fields))
        rows = _channel_rows(array, names[fields["attribute"]], channel, fields)
        channels.append(f"    {{\n{_commented(rows, 8)}\n    }},")
    limit = "unused: each channel has its own" if profile.is_ored else "warn above these half-ranks"
    settings = [
        ("ranksum_channels,", "channels"),
        (f"{config['limit']}u,", f"limit; {limit}"),
        (f"0x{config['tag']:08X}u,", "tag; from the attributes' names"),
        (f"{len(channels)},", "channel_count"),
        ("RANKSUM_CONFIG_ATTRIBUTES,", "attribute_count"),
        (f"RANKSUM_{'ANY' if profile.is_ored else 'SUM'},", "rule"),
    ]
    lines = [
        "/* Written by `ranksum export`. To change it, calibrate and export again.",
        *(f" * {line}".rstrip() for line in _provenance(profile)),
        " */",
        "#ifndef RANKSUM_CONFIG_H\n#define RANKSUM_CONFIG_H\n",
        '#include "ranksum.h"\n',
        f"/* The limit holds for one update every {format_duration(profile.interval)}. */",
        f"#define RANKSUM_CONFIG_INTERVAL_SECONDS {profile.interval}ul\n",
        f"#define RANKSUM_CONFIG_ATTRIBUTES {len(names)}u",
        f"#define RANKSUM_CONFIG_CHANNELS {len(channels)}u",
        f"#define RANKSUM_CONFIG_WORDS {memory_words(config)}u",
        "#define RANKSUM_CONFIG_STATE_BYTES RANKSUM_STATE_BYTES(RANKSUM_CONFIG_WORDS)\n",
        "/* Where each attribute goes in the readings: as a count, not a packed raw value. */",
        f"enum {{\n{_commented(positions, 4)}\n}};\n",
        *references,
        "static const ranksum_channel ranksum_channels[RANKSUM_CONFIG_CHANNELS] = {",
        *channels,
        "};\n",
        f"static const ranksum_config ranksum_profile = {{\n{_commented(settings, 4)}\n}};\n",
        "#endif\n",
    ]
    return "\n".join(lines)


def _provenance(profile: Profile) -> list[str]:
    record = profile.calibration
    data = record.get("data", {})
    lines = []
    if is_edited(profile):
        lines.append("EDITED since it was calibrated, so its false-alarm rate is not known.")
    elif "target_far_percent" in record:
        per = record.get("per", "drive")
        lines.append(
            f"Calibrated for a false-alarm rate of {record['target_far_percent']}% per {per}."
        )
    if "good_drives" in data:
        lines.append(f"Good drives: {data['good_drives']:,}")
    models = [comment_text(model) for model in data.get("models", {}) if model]
    lines += [f"Model: {model}" for model in models[:5]]
    if len(models) > 5:
        lines.append(f"and {len(models) - 5} more models")
    if data.get("simulated"):
        lines.append("The drives were SIMULATED. Calibrate on real ones before this ships.")
    return ["", *lines] if lines else []


def _reference(array: str, channel: Channel, fields: ChannelFields) -> str:
    values = ", ".join(f"{value}u" for value in fields["reference"])
    body = textwrap.fill(values, 96, initial_indent="    ", subsequent_indent="    ")
    return (
        f"/* {comment_text(channel.attribute)}: {channel.transform} on good drives */\n"
        f"static const uint32_t {array}[{len(fields['reference'])}] = {{\n{body}\n}};\n"
    )


def _channel_rows(
    array: str, attribute: str, channel: Channel, fields: ChannelFields
) -> list[tuple[str, str]]:
    dropped = len(channel.reference) - len(fields["reference"])
    return [
        (f"{array},", "reference"),
        (f"{fields['limit']}u,", "limit" + "; unused" * (channel.limit is None)),
        (
            f"{len(fields['reference'])},",
            "reference_count" + f"; less {dropped} zeros" * bool(dropped),
        ),
        (f"{channel.window},", "window"),
        (f"{attribute},", "attribute"),
        (f"RANKSUM_{channel.transform.upper()},", "transform"),
        (f"RANKSUM_{'DROP' if channel.ignore_zeros else 'KEEP'}_ZEROS,", "zeros"),
        (f"{channel.weight},", "weight"),
    ]


def _commented(rows: list[tuple[str, str]], indent: int) -> str:
    width = max(len(code) for code, _ in rows)
    return "\n".join(f"{' ' * indent}{code:<{width}} /* {comment} */" for code, comment in rows)

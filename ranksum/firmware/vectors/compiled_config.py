"""Check that the config compiled into a port is the one that a profile's suite expects."""

from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Literal, NamedTuple

from ranksum.core.config import ChannelFields, ConfigFields, memory_words, state_bytes
from ranksum.errors import listed, quoted
from ranksum.firmware.config_header import attribute_enumerators, reading_macro
from ranksum.firmware.sources import CONFIG_HEADER
from ranksum.firmware.vectors.ports import Port, PortError
from ranksum.firmware.vectors.protocol import STATUSES, channel_numbers, config_numbers
from ranksum.firmware.vectors.records import ProfileFacts
from ranksum.smart.shortfall import NORMALIZED_MAX, as_shortfall

ConfigStatus = Literal["matches", "differs", "partly_tested", "not_tested"]

_UNKNOWN_REQUEST = [STATUSES.index("bad_argument")]
_NO_CONFIG = [STATUSES.index("other_config")]
# A wrong macro or reference set is wrong in most of its values, so only the first few are shown.
_DIFFERENCES_IN_A_REPLY = 4
_REBUILD = "Build it from the ranksum_serve.c of a freshly generated suite for this profile."
_OLD_SUITE = (
    "This suite is too old to hold the interval, the attributes' names and the RANKSUM_READING_ "
    "macros. Generate it again."
)


class Query(NamedTuple):
    """A `compiled` request, and the numbers expected in its reply, keyed by their names in C."""

    subject: str
    expected: dict[str, int]

    @property
    def request(self) -> str:
        return f"compiled {self.subject}"

    @property
    def reply(self) -> str:
        return " ".join(f"{number:x}" for number in [0, *self.expected.values()])


class ExpectedConfig(NamedTuple):
    """The values that a profile's suite expects to find in the port's `ranksum_config.h`."""

    config: ConfigFields
    profile: ProfileFacts | None  # None in a suite from release 0.1.0
    has_standard_state: bool = True  # False for a port that saves in a format of its own

    @property
    def macros(self) -> dict[str, int]:
        macros = {
            "RANKSUM_CONFIG_ATTRIBUTES": self.config["attribute_count"],
            "RANKSUM_CONFIG_CHANNELS": len(self.config["channels"]),
            "RANKSUM_CONFIG_WORDS": memory_words(self.config),
        }
        if self.has_standard_state:
            macros["RANKSUM_CONFIG_STATE_BYTES"] = state_bytes(self.config)
        if self.profile is not None:
            macros["RANKSUM_CONFIG_INTERVAL_SECONDS"] = self.profile["interval_seconds"]
        return macros

    @property
    def enumerators(self) -> dict[str, int]:
        names = attribute_enumerators(self._attributes)
        return {name: number for number, name in enumerate(names)}

    @property
    def baselines(self) -> dict[str, int]:
        """The baseline of each RANKSUM_READING_ macro, keyed by the macro's name."""
        shortfalls = filter(None, map(as_shortfall, self._attributes))
        return {reading_macro(shortfall): shortfall.baseline for shortfall in shortfalls}

    @property
    def queries(self) -> list[Query]:
        """The queries to send, in order. Channels come last, since wrong counts can garble them."""
        constants = self.macros | self.enumerators
        return [
            _config_query(self.config),
            *(Query(name, {name: value}) for name, value in constants.items()),
            *(_reading_macro_query(name, baseline) for name, baseline in self.baselines.items()),
            *(_channel_query(*each) for each in enumerate(self.config["channels"])),
        ]

    @property
    def _attributes(self) -> list[str]:
        return [] if self.profile is None else self.profile["attributes"]


def _config_query(config: ConfigFields) -> Query:
    fields = config_numbers(config)
    fields["channel_count"] = len(config["channels"])
    return Query("config", fields)


def _reading_macro_query(macro: str, baseline: int) -> Query:
    values = range(NORMALIZED_MAX + 1)
    return Query(macro, {f"{macro}({value})": max(baseline - value, 0) for value in values})


def _channel_query(number: int, channel: ChannelFields) -> Query:
    fields = channel_numbers(channel)
    fields["reference_count"] = len(channel["reference"])
    for place, value in enumerate(channel["reference"]):
        fields[f"reference[{place}]"] = value
    named = {f"channels[{number}].{field}": value for field, value in fields.items()}
    return Query(f"channel {number:x}", named)


@dataclass(frozen=True)
class Difference:
    name: str  # in C
    expected: int
    actual: int | str  # a description, when there is no such number


@dataclass(frozen=True)
class ConfigCheck:
    """The result of `check_config`. Each field is the JSON key of the same name."""

    status: ConfigStatus
    note: str | None = None  # what was not tested, and why
    differences: list[Difference] = field(default_factory=list)


def not_tested(reason: str) -> ConfigCheck:
    return ConfigCheck("not_tested", reason)


def check_config(expected_config: ExpectedConfig, port: Port) -> ConfigCheck:
    """Compare the port's config with the expected one. Call it last: old ports may crash on it."""
    first, *others = expected_config.queries
    try:
        reply = _send_query(port, first)
    except PortError as error:
        return not_tested(f"The port did not answer `{first.request}`: {error}. {_REBUILD}")
    if reply == _NO_CONFIG:
        return not_tested(f"The port was built without {CONFIG_HEADER} on its include path.")
    if reply[0] != 0 or len(reply) != 1 + len(first.expected):
        return not_tested(f"The port does not know the request `{first.request}`. {_REBUILD}")

    differences = _differences(first, reply)
    unanswered = []
    for query in others:
        try:
            reply = _send_query(port, query)
        except PortError as error:
            name, expected = next(iter(query.expected.items()))
            differences.append(Difference(name, expected, f"unreadable ({error})"))
            break
        if reply == _UNKNOWN_REQUEST:
            unanswered.append(query.subject)
        else:
            differences += _differences(query, reply)

    notes = [_OLD_SUITE] if expected_config.profile is None else []
    if unanswered:
        notes.append(f"The port did not tell {listed(unanswered, 6)}.")
    note = " ".join(notes) or None
    if differences:
        return ConfigCheck("differs", note, differences)
    return ConfigCheck("partly_tested" if notes else "matches", note)


def _send_query(port: Port, query: Query) -> list[int]:
    """Return the numbers of the port's reply, the status first."""
    reply = port.answer(query.request)
    try:
        status, *numbers = (int(word, 16) for word in reply.split())
    except ValueError as error:
        raise PortError("nonsense", f"{quoted(reply.strip())} is not a reply") from error
    return [status, *numbers]


def _differences(query: Query, reply: list[int]) -> list[Difference]:
    numbers = reply[1 : 1 + len(query.expected)]
    differences = []
    for name, actual in zip_longest(query.expected, numbers):
        expected = query.expected[name]
        if actual is None:
            differences.append(Difference(name, expected, "absent"))
            break
        if actual != expected:
            differences.append(Difference(name, expected, actual))
    return differences[:_DIFFERENCES_IN_A_REPLY]


# The part of a profile's runners that knows the names in its config.
PRODUCT_HEADER = "ranksum_product.h"
PRODUCT_MACRO = "RANKSUM_PRODUCT"  # makes a runner include it

_TEMPLATE = """\
/* Written by `ranksum vectors generate`, for ranksum_compiled.h. */

/* Each request, and the reply when ranksum_config.h is the profile's. */
#define RANKSUM_COMPILED_LINES \\
{lines}
    NULL

/* An enumerator cannot be tested with #ifdef. So the header is included in the
 * function, where those that it has hide these, and any other is found absent. */
{fallbacks}

static void answer_compiled(ranksum_session *session)
{{
#include "ranksum_config.h"

    if (take_verb(session, "config")) {{
        give_config(session, &ranksum_profile);
    }} else if (take_verb(session, "channel")) {{
        give_channel(session, &ranksum_profile);
{branches}
    }} else {{
        give(session, RANKSUM_BAD_ARGUMENT);
    }}
}}
"""
_BRANCH = """\
    }} else if (take_verb(session, "{name}")) {{
        give(session, RANKSUM_OK);
"""
_MACRO = """\
#ifdef {name}
        give_wide(session, {name});
#endif"""
_ENUMERATOR = """\
        give_enumerator(session, {name});"""
_READING = """\
#ifdef {name}
        for (unsigned normalized = 0; normalized <= {most}u; normalized++) {{
            give_wide(session, {name}(normalized));
        }}
#endif"""


def product_header(expected_config: ExpectedConfig) -> str:
    """Return the C header with which a runner reports on the config that it was built with."""
    templates = (
        (_MACRO, expected_config.macros),
        (_ENUMERATOR, expected_config.enumerators),
        (_READING, expected_config.baselines),
    )
    branches = [
        (_BRANCH + body).format(name=name, most=NORMALIZED_MAX)
        for body, names in templates
        for name in names
    ]
    lines = [f'    "{each.request}", "{each.reply}", \\' for each in expected_config.queries]
    fallbacks = [f"enum {{ {name} = RANKSUM_ABSENT }};" for name in expected_config.enumerators]
    return _TEMPLATE.format(
        lines="\n".join(lines), fallbacks="\n".join(fallbacks), branches="\n".join(branches)
    )

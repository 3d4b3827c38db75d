"""Check that the config compiled into a port is the one that a profile's suite expects."""

from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Literal, NamedTuple

from ranksum.core.config import ChannelFields, ConfigFields, memory_words, state_bytes
from ranksum.errors import listed, quoted
from ranksum.firmware.config_header import attribute_enumerators, reading_macro
from ranksum.firmware.sources import CONFIG_HEADER
from ranksum.firmware.vectors.ports import Port, PortError
from ranksum.firmware.vectors.protocol import STATUSES
from ranksum.firmware.vectors.records import ProfileFacts
from ranksum.smart.shortfall import NORMALIZED_MAX, as_shortfall

ConfigStatus = Literal["matches", "differs", "partly_tested", "not_tested"]

_UNKNOWN_REQUEST = [STATUSES.index("bad_argument")]
_NO_CONFIG = [STATUSES.index("other_config")]
# A wrong macro or reference set is wrong in most of its values, and a few of them tell the story.
_DIFFERENCES_IN_A_REPLY = 4
_REBUILD = "Build it from the ranksum_serve.c of a freshly generated suite for this profile."
_OLD_SUITE = (
    "This suite is too old to hold the interval, the attributes' names and the RANKSUM_READING_ "
    "macros. Generate it again."
)


class Question(NamedTuple):
    """A `compiled` request, and each number of the right reply by its name in C."""

    subject: str
    expected: dict[str, int]

    @property
    def request(self) -> str:
        return f"compiled {self.subject}"

    @property
    def reply(self) -> str:
        return " ".join(f"{number:x}" for number in [0, *self.expected.values()])


class Product(NamedTuple):
    config: ConfigFields
    profile: ProfileFacts | None  # which the first release's suites lack

    @property
    def macros(self) -> dict[str, int]:
        macros = {
            "RANKSUM_CONFIG_ATTRIBUTES": self.config["attribute_count"],
            "RANKSUM_CONFIG_CHANNELS": len(self.config["channels"]),
            "RANKSUM_CONFIG_WORDS": memory_words(self.config),
            "RANKSUM_CONFIG_STATE_BYTES": state_bytes(self.config),
        }
        if self.profile is not None:
            macros["RANKSUM_CONFIG_INTERVAL_SECONDS"] = self.profile["interval_seconds"]
        return macros

    @property
    def enumerators(self) -> dict[str, int]:
        names = attribute_enumerators(self._attributes)
        return {name: number for number, name in enumerate(names)}

    @property
    def baselines(self) -> dict[str, int]:
        """That of each RANKSUM_READING_ macro."""
        shortfalls = filter(None, map(as_shortfall, self._attributes))
        return {reading_macro(shortfall): shortfall.baseline for shortfall in shortfalls}

    @property
    def questions(self) -> list[Question]:
        """The config comes first, and the channels last, since wrong counts can garble them."""
        constants = self.macros | self.enumerators
        return [
            _config_question(self.config),
            *(Question(name, {name: value}) for name, value in constants.items()),
            *(_reading_question(name, baseline) for name, baseline in self.baselines.items()),
            *(_channel_question(*each) for each in enumerate(self.config["channels"])),
        ]

    @property
    def _attributes(self) -> list[str]:
        return [] if self.profile is None else self.profile["attributes"]


def _config_question(config: ConfigFields) -> Question:
    fields = {
        "rule": config["rule"],
        "limit": config["limit"],
        "attribute_count": config["attribute_count"],
        "tag": config["tag"],
        "channel_count": len(config["channels"]),
    }
    return Question("config", fields)


def _reading_question(macro: str, baseline: int) -> Question:
    values = range(NORMALIZED_MAX + 1)
    return Question(macro, {f"{macro}({value})": max(baseline - value, 0) for value in values})


def _channel_question(number: int, channel: ChannelFields) -> Question:
    fields = {
        "attribute": channel["attribute"],
        "transform": channel["transform"],
        "zeros": channel["zeros"],
        "window": channel["window"],
        "weight": channel["weight"],
        "limit": channel["limit"],
        "reference_count": len(channel["reference"]),
    }
    for place, value in enumerate(channel["reference"]):
        fields[f"reference[{place}]"] = value
    named = {f"channels[{number}].{field}": value for field, value in fields.items()}
    return Question(f"channel {number:x}", named)


@dataclass(frozen=True)
class Difference:
    name: str  # in C
    expected: int
    actual: int | str  # words, when there is no such number


@dataclass(frozen=True)
class ConfigCheck:
    """Each field is the JSON key of the same name."""

    status: ConfigStatus
    note: str | None = None  # what was not tested, and why
    differences: list[Difference] = field(default_factory=list)


def not_tested(reason: str) -> ConfigCheck:
    return ConfigCheck("not_tested", reason)


def check_config(product: Product, port: Port) -> ConfigCheck:
    """For after the cases, since a port that does not know the request may break down on it."""
    first, *others = product.questions
    try:
        reply = _ask(port, first)
    except PortError as error:
        return not_tested(f"The port did not answer `{first.request}`: {error}. {_REBUILD}")
    if reply == _NO_CONFIG:
        return not_tested(f"The port was built without {CONFIG_HEADER} on its include path.")
    if reply[0] != 0 or len(reply) != 1 + len(first.expected):
        return not_tested(f"The port does not know the request `{first.request}`. {_REBUILD}")

    differences = _differences(first, reply)
    unanswered = []
    for question in others:
        try:
            reply = _ask(port, question)
        except PortError as error:
            name, expected = next(iter(question.expected.items()))
            differences.append(Difference(name, expected, f"unreadable ({error})"))
            break
        if reply == _UNKNOWN_REQUEST:
            unanswered.append(question.subject)
        else:
            differences += _differences(question, reply)

    notes = [_OLD_SUITE] if product.profile is None else []
    if unanswered:
        notes.append(f"The port did not tell {listed(unanswered, 6)}.")
    note = " ".join(notes) or None
    if differences:
        return ConfigCheck("differs", note, differences)
    return ConfigCheck("partly_tested" if notes else "matches", note)


def _ask(port: Port, question: Question) -> list[int]:
    """The status, and the numbers after it."""
    reply = port.answer(question.request)
    try:
        status, *numbers = (int(word, 16) for word in reply.split())
    except ValueError as error:
        raise PortError("nonsense", f"{quoted(reply.strip())} is not a reply") from error
    return [status, *numbers]


def _differences(question: Question, reply: list[int]) -> list[Difference]:
    numbers = reply[1 : 1 + len(question.expected)]
    differences = []
    for name, actual in zip_longest(question.expected, numbers):
        expected = question.expected[name]
        if actual is None:
            differences.append(Difference(name, expected, "absent"))
            break
        if actual != expected:
            differences.append(Difference(name, expected, actual))
    return differences[:_DIFFERENCES_IN_A_REPLY]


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
{stand_ins}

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


def product_header(product: Product) -> str:
    kinds = (
        (_MACRO, product.macros),
        (_ENUMERATOR, product.enumerators),
        (_READING, product.baselines),
    )
    branches = [
        (_BRANCH + body).format(name=name, most=NORMALIZED_MAX)
        for body, names in kinds
        for name in names
    ]
    lines = [f'    "{each.request}", "{each.reply}", \\' for each in product.questions]
    stand_ins = [f"enum {{ {name} = RANKSUM_ABSENT }};" for name in product.enumerators]
    return _TEMPLATE.format(
        lines="\n".join(lines), stand_ins="\n".join(stand_ins), branches="\n".join(branches)
    )

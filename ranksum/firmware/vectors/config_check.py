"""Asks a port for the config that is compiled into it, and compares that with a profile's."""

from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Literal

from ranksum.errors import listed, quoted
from ranksum.firmware.sources import CONFIG_HEADER
from ranksum.firmware.vectors.ports import Port, PortError
from ranksum.firmware.vectors.product import Product, Question
from ranksum.firmware.vectors.protocol import STATUSES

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

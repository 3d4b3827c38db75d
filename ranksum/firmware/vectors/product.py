"""What a profile's suite expects of the config that is compiled in, as requests and replies."""

from typing import NamedTuple

from ranksum.core.config import ChannelFields, ConfigFields, memory_words, state_bytes
from ranksum.firmware.config_header import attribute_enumerators, reading_macro
from ranksum.firmware.vectors.records import ProfileFacts
from ranksum.smart.shortfall import NORMALIZED_MAX, as_shortfall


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

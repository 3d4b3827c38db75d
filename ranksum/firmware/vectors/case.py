"""Build a test vector, with the installed core's answers as the expected results."""

from collections.abc import Sequence
from typing import Self

from ranksum.core.config import ChannelFields, ConfigFields
from ranksum.core.constants import DEFAULT_WINDOW, DROP_ZEROS, INCREMENT, SAMPLE_MAX, SUM
from ranksum.core.session import Session
from ranksum.firmware.vectors.protocol import send_request
from ranksum.firmware.vectors.records import Request, Step, Vector

# Reference sets that many cases share.
TENS = (10, 20, 30, 40)
HIGH = (1, 2**31 - 1, 2**31, SAMPLE_MAX)


class Case:
    """A builder of one vector. Each step runs as it is added, so a later one can use its result.

    `flags` are keys of MISTAKES, with spaces between them. `protocol` is 2 for a case that
    needs a request or a rule that version 1 did not have.
    """

    def __init__(self, name: str, flags: str, comment: str, protocol: int = 1) -> None:
        self.vector = Vector(id=name, flags=flags.split(), comment=comment, steps=[])
        if protocol > 1:
            self.vector["protocol"] = protocol
        self._session = Session()

    def sort(self, values: Sequence[int]) -> Self:
        return self._add({"op": "sort", "values": list(values)})

    def rank(self, values: Sequence[int]) -> Self:
        return self._add({"op": "rank", "values": list(values)})

    def sum(
        self, warning: Sequence[int], reference: Sequence[int], zeros: int = DROP_ZEROS
    ) -> Self:
        return self._add(
            {"op": "sum", "zeros": zeros, "warning": list(warning), "reference": list(reference)}
        )

    def init(self, config: ConfigFields, words: int | None = None) -> Self:
        request: Request = {"op": "init", "config": config}
        if words is not None:
            request["words"] = words
        return self._add(request)

    def update(self, *updates: int | Sequence[int | None] | None) -> Self:
        """Add an update for each argument: a list of readings, or one for a lone attribute."""
        for update in updates:
            readings = list(update) if isinstance(update, Sequence) else [update]
            self._add({"op": "update", "readings": readings})
        return self

    def clear(self) -> Self:
        return self._add({"op": "clear"})

    def contributions(self, count: int) -> Self:
        return self._add({"op": "contributions", "count": count})

    def sequence(self) -> Self:
        return self._add({"op": "sequence"})

    def save(self, size: int | None = None) -> bytes:
        """Add a `save` step, and return the state that it saved, if any."""
        return self._saved({"op": "save"}, size)

    def save_changes(self, size: int | None = None) -> bytes:
        """Add a `save_changes` step, and return the state that it saved, if any."""
        return self._saved({"op": "save_changes"}, size)

    def store(self) -> Self:
        """Save changes until there are none, as firmware does, and read the sequence."""
        while self.save_changes():
            pass
        return self.sequence()

    def resume(self, first: bytes | None, second: bytes | None) -> Self:
        slots = [None if slot is None else slot.hex() for slot in (first, second)]
        return self._add({"op": "resume", "slots": slots})

    def load(self, *slots: bytes) -> Self:
        return self._add({"op": "load", "slots": [slot.hex() for slot in slots]})

    def _saved(self, request: Request, size: int | None) -> bytes:
        if size is not None:
            request["size"] = size
        self._add(request)
        return bytes.fromhex(self.vector["steps"][-1]["expect"].get("state", ""))

    def _add(self, request: Request) -> Self:
        step: Step = {**request, "expect": send_request(request, self._session)}
        self.vector["steps"].append(step)
        return self


def channel(
    reference: Sequence[int] = (),
    *,
    limit: int = 0,
    window: int = DEFAULT_WINDOW,
    attribute: int = 0,
    transform: int = INCREMENT,
    zeros: int = DROP_ZEROS,
    weight: int = 1,
) -> ChannelFields:
    """Return a channel's fields, unchecked, since some cases must be invalid."""
    return {
        "reference": list(reference),
        "limit": limit,
        "window": window,
        "attribute": attribute,
        "transform": transform,
        "zeros": zeros,
        "weight": weight,
    }


def config(
    *channels: ChannelFields,
    limit: int = 2**31 - 1,
    tag: int = 0,
    attribute_count: int | None = None,
    rule: int = SUM,
) -> ConfigFields:
    """Return a config's fields.

    By default it never warns, and has just as many attributes as its channels read.
    """
    if attribute_count is None:
        attribute_count = max((each["attribute"] for each in channels), default=0) + 1
    return {
        "channels": list(channels),
        "limit": limit,
        "tag": tag,
        "attribute_count": attribute_count,
        "rule": rule,
    }


def pseudo_random(count: int, below: int, seed: int) -> list[int]:
    """Return repeatable numbers. A library's generator could change, and alter a case."""
    values = []
    state = seed
    for _ in range(count):
        state = state * 48271 % (2**31 - 1)
        values.append(state % below)
    return values

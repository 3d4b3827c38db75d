"""Builds a test vector, with the core's own answers as what is expected."""

from collections.abc import Sequence
from typing import Any

from ranksum.core.config import ChannelFields, ConfigFields
from ranksum.core.session import Session
from ranksum.firmware.vectors.protocol import Result, perform


class Case:
    """Each step is run as it is added, so that a later one can use an earlier one's result."""

    def __init__(self, name: str, flags: str, comment: str) -> None:
        self.steps: list[dict[str, Any]] = []
        self.document = {
            "id": name,
            "flags": flags.split(),
            "comment": comment,
            "steps": self.steps,
        }
        self._session = Session()

    @property
    def latest(self) -> Result:
        result: Result = self.steps[-1]["expect"]
        return result

    def step(self, op: str, **arguments: Any) -> "Case":
        step = {"op": op, **arguments}
        self.steps.append(step | {"expect": perform(step, self._session)})
        return self

    def sum(self, warning: Sequence[int], reference: Sequence[int], zeros: int = 0) -> "Case":
        return self.step("sum", zeros=zeros, warning=list(warning), reference=list(reference))

    def init(self, config: ConfigFields) -> "Case":
        return self.step("init", config=config)

    def update(self, *readings: int | Sequence[int | None] | None) -> "Case":
        """One update for each argument, which is a list unless there is only one attribute."""
        for each in readings:
            self.step("update", readings=list(each) if isinstance(each, Sequence) else [each])
        return self

    def save(self) -> bytes:
        return bytes.fromhex(self.step("save").latest["state"])

    def load(self, *slots: bytes) -> "Case":
        return self.step("load", slots=[slot.hex() for slot in slots])


def channel(reference: Sequence[int] = (), **fields: int) -> ChannelFields:
    usual = {"limit": 0, "window": 5, "attribute": 0, "transform": 0, "zeros": 0, "weight": 1}
    return {"reference": list(reference), **usual, **fields}  # type: ignore[typeddict-item]


def config(*channels: ChannelFields, **fields: int) -> ConfigFields:
    """By default its limit is out of the way."""
    attributes = max((each["attribute"] for each in channels), default=0) + 1
    usual = {"limit": 2**31 - 1, "tag": 0, "attribute_count": attributes, "rule": 0}
    return {"channels": list(channels), **usual, **fields}  # type: ignore[typeddict-item]

"""A port: an implementation under test, which answers the line protocol."""

from typing import Literal, Protocol

Breakdown = Literal["hang", "crash", "nonsense"]


class Port(Protocol):
    def answer(self, request: str) -> str:
        """One line for one line. Raises PortError."""

    def restart(self) -> None:
        """Begin again after a PortError."""


class PortError(Exception):
    """The port gave no usable reply."""

    def __init__(self, kind: Breakdown, detail: str) -> None:
        super().__init__(detail)
        self.kind: Breakdown = kind

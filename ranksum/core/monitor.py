"""One drive's streaming monitor, run by the firmware's C."""

import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from ranksum.core.arguments import whole_number
from ranksum.core.config import config_fields, memory_words, state_bytes
from ranksum.core.constants import ERASED, MISSING, READING_MAX
from ranksum.core.detector import Detector
from ranksum.core.native import check_status, ffi, lib, new_config

Reading = float | np.number[Any] | None
Readings = Mapping[Any, Reading] | Collection[Reading]

_STATE_HEADER_BYTES = 16


def is_missing(value: Reading) -> bool:
    return value is None or (isinstance(value, float | np.floating) and math.isnan(value))


class Monitor:
    """A monitor of one drive under a profile. It knows attributes only by the profile's names."""

    def __init__(self, profile: Detector) -> None:
        if not isinstance(profile, Detector):
            raise TypeError(
                f"profile is a {type(profile).__name__}; pass a Profile, as from Profile.load()."
            )
        config = config_fields(profile)
        self._attributes = profile.attributes
        self._channel_count = len(profile.channels)
        self._state_bytes = state_bytes(config)
        self._config = new_config(config)
        self._memory = ffi.new("uint16_t[]", memory_words(config))
        self._monitor = ffi.new("ranksum_monitor *")
        status = lib.ranksum_monitor_init(
            self._monitor, self._config.pointer, self._memory, len(self._memory)
        )
        check_status(status)

    def update(self, readings: Readings) -> bool:
        """Take one reading of each attribute, and return whether the drive is warned.

        It takes plain counts, as `fleet.values()` gives them, and not packed raw values. Where a
        drive packs several numbers into one raw value, pass only the count.

        Args:
            readings: Counts from 0 to 2**48 - 1, by name or in the order of `profile.attributes`.
                None, NaN or a name left out is a missing reading, and leaves its channels as they
                were.

        Raises:
            ValueError: A reading is no such count. Nothing has changed.
        """
        values = [
            MISSING if is_missing(value) else whole_number(value, name, 0, READING_MAX)
            for name, value in zip(self._attributes, self._in_order(readings), strict=True)
        ]
        check_status(lib.ranksum_monitor_update(self._monitor, values, len(values)))
        return self.warning

    @property
    def warning(self) -> bool:
        """True from the update that passed a limit until `clear` is called."""
        return bool(self._monitor.warning)

    @property
    def statistic(self) -> int:
        """The sum of the contributions, in half-ranks."""
        return int(self._monitor.statistic)

    @property
    def contributions(self) -> tuple[int, ...]:
        """Each channel's weight times its half-ranks, in the order of `profile.channels`."""
        values = ffi.new("uint32_t[]", self._channel_count)
        check_status(lib.ranksum_monitor_contributions(self._monitor, values, len(values)))
        return tuple(values)

    def clear(self) -> None:
        """Lower the warning. The next update raises it again if a limit is still passed."""
        check_status(lib.ranksum_monitor_clear(self._monitor))

    def save(self) -> bytes:
        """Return the state as the bytes that firmware would store. The profile fixes its size."""
        state = ffi.new("uint8_t[]", self._state_bytes)
        check_status(lib.ranksum_monitor_save(self._monitor, state, len(state)))
        return bytes(state)

    def save_changes(self) -> bytes | None:
        """Return the state to store, or None once both alternating slots are up to date.

        Store each result in slot `sequence & 1`, and call it again. It gives two results after a
        fresh start or a change of the warning, so that either slot alone has the right warning.
        """
        state = ffi.new("uint8_t[]", self._state_bytes)
        length = ffi.new("size_t *")
        check_status(lib.ranksum_monitor_save_changes(self._monitor, state, len(state), length))
        return bytes(state) if length[0] else None

    def resume(self, first: bytes | None, second: bytes | None) -> bool:
        """Restore what `save_changes` gave, and return whether either slot was intact.

        Unlike `load`, it keeps a warning that is already up, and one from another profile's state.

        Args:
            first: The bytes in slot 0, or None if it could not be read.
            second: The same for slot 1.
        """
        given = [None if slot is None else memoryview(slot).tobytes() for slot in (first, second)]
        size = max(self._state_bytes, *(len(slot or b"") for slot in given))
        slots = [ffi.NULL if slot is None else slot.ljust(size, ERASED) for slot in given]
        status = lib.ranksum_monitor_resume(self._monitor, *slots, size)
        if status == lib.RANKSUM_BAD_STATE:
            return False
        check_status(status)
        return True

    def load(self, state: bytes, second: bytes | None = None) -> None:
        """Restore saved state or, given two slots, the newer one that is intact.

        Args:
            state: The bytes that `save` returned, or that firmware stored.
            second: The other slot's bytes, where saves alternate between two.

        Raises:
            ValueError: The state is damaged, or is from another profile. Nothing has changed.
        """
        slots = [self._as_slot(slot) for slot in (state, second) if slot is not None]
        if len(slots) == 1:
            slots.append(ffi.NULL)
        status = lib.ranksum_monitor_load(self._monitor, *slots, self._state_bytes)
        if status == lib.RANKSUM_OTHER_CONFIG:
            raise ValueError("the saved state is from another profile. Start afresh.")
        if status == lib.RANKSUM_BAD_STATE:
            raise ValueError("the saved state is damaged, blank or from a later ranksum.")
        check_status(status)

    @property
    def sequence(self) -> int:
        """The number of times that the state was saved. Its low bit is the latest save's slot."""
        return int(self._monitor.sequence)

    def _as_slot(self, state: bytes) -> bytes:
        """Return `state` at the size that the C expects.

        State of another size is replaced by its header and erased bytes. The C then refuses it, and
        can still tell from the header whether it is from another profile.
        """
        slot = memoryview(state).tobytes()
        if len(slot) == self._state_bytes:
            return slot
        return slot[:_STATE_HEADER_BYTES].ljust(self._state_bytes, ERASED)

    def _in_order(self, readings: Readings) -> list[Reading]:
        wanted = ", ".join(self._attributes)
        if isinstance(readings, Mapping):
            named = self._by_own_names(readings)
            if readings and not named:
                raise ValueError(f"readings has none of the profile's attributes: {wanted}.")
            return [named.get(name) for name in self._attributes]
        if not isinstance(readings, Collection) or len(readings) != len(self._attributes):
            raise ValueError(f"readings must have one value for each of: {wanted}.")
        return list(readings)

    def _by_own_names(self, readings: Mapping[Any, Reading]) -> Mapping[str, Reading]:
        """Return the readings of the profile's attributes, keyed by the profile's names."""
        return {name: readings[name] for name in self._attributes if name in readings}

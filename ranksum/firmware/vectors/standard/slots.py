"""Saved state that is made by hand, for the cases that load it."""

import zlib

ERASED = b"\xff"
AT_VERSION = 2
AT_WARNING = 3
AT_SEQUENCE = 4
AT_FINGERPRINT = 8
AT_MEMORY = 16


def changed(state: bytes, offset: int, new: bytes) -> bytes:
    return state[:offset] + new + state[offset + len(new) :]


def flipped(state: bytes, offset: int) -> bytes:
    return changed(state, offset, bytes([state[offset] ^ 1]))


def resealed(state: bytes) -> bytes:
    """With its CRC made right again."""
    return state[:-4] + zlib.crc32(state[:-4]).to_bytes(4, "little")


def with_sequence(state: bytes, sequence: int) -> bytes:
    return resealed(changed(state, AT_SEQUENCE, sequence.to_bytes(4, "little")))


def with_warning(state: bytes, warning: int) -> bytes:
    return resealed(changed(state, AT_WARNING, bytes([warning])))


def with_word(state: bytes, index: int, word: int) -> bytes:
    return resealed(changed(state, AT_MEMORY + 2 * index, word.to_bytes(2, "little")))

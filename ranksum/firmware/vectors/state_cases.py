"""The standard vectors for saved state."""

import zlib
from collections.abc import Iterator

from ranksum.firmware.vectors.case import Case, channel, config

CONFIG = config(channel((10, 20, 30, 40), window=3), limit=12, tag=0x01020304)
BASE = 0x0A0B0C0D0E0F
_VERSION, _SEQUENCE = 2, 4  # offsets


def state_cases() -> Iterator[Case]:
    def case(name: str, flags: str, comment: str) -> Case:
        return Case(f"state/{name}", flags, comment).init(CONFIG)

    first = case("bytes", "byte-order state-layout", "The last reading shows the byte order.")
    older = first.update(BASE, BASE + 15).save()
    newer = first.update(BASE + 60).save()
    yield first
    resumed = case("resume", "state-not-restored", "Window, base, latch and sequence all return.")
    resumed.load(newer).update(BASE + 65, BASE + 65, BASE + 65).save()
    yield resumed
    yield case("padded", "state-layout", "Bytes past the state are ignored.").load(newer + bytes(4))

    blank = b"\xff" * len(newer)
    yield case("blank", "unchecked-state", "Erased flash.").load(blank).load(bytes(len(newer)))
    yield case("short", "unchecked-state", "One byte is missing.").load(newer[:-1])
    flipped = case("flipped-bits", "unchecked-state", "One bit in each field but the fingerprint.")
    for offset in (0, 3, 4, 12, 16, len(newer) - 5, len(newer) - 1):
        flipped.load(_changed(newer, offset, bytes([newer[offset] ^ 1])))
    yield flipped
    later = _resealed(_changed(newer, _VERSION, b"\x02"))
    yield case("later-version", "unchecked-state", "Version 2, with a good CRC.").load(later)
    untouched = case("refusal", "refusal-changes-state", "A refused load changes nothing.")
    yield untouched.update(0, 25).load(_changed(newer, 20, b"\x77")).update(30)

    reference = CONFIG["channels"][0]["reference"]
    for name, other in {
        "limit": config(*CONFIG["channels"], limit=13, tag=CONFIG["tag"]),
        "tag": config(*CONFIG["channels"], limit=12),
        "reference": config(channel([*reference[:-1], 41], window=3), limit=12, tag=CONFIG["tag"]),
        "weight": config(channel(reference, window=3, weight=2), limit=12, tag=CONFIG["tag"]),
    }.items():
        yield (
            Case(f"state/other-{name}", "other-config", "One field differs.")
            .init(other)
            .load(newer)
        )

    yield (
        case("two-slots", "slot-choice", "The newer, in either.")
        .load(older, newer)
        .load(newer, older)
    )
    torn = newer[:20] + blank[20:]
    yield (
        case("torn-slot", "slot-choice", "The newer was cut short.")
        .load(older, torn)
        .load(torn, older)
        .load(torn, blank)
    )
    last, wrapped = (
        _resealed(_changed(state, _SEQUENCE, sequence))
        for state, sequence in ((older, b"\xff" * 4), (newer, bytes(4)))
    )
    yield (
        case("sequence-wraps", "slot-choice", "0 comes after 2^32 - 1.")
        .load(last, wrapped)
        .load(wrapped, last)
    )
    yield from _wide_cases()


def _wide_cases() -> Iterator[Case]:
    heavy = channel([2**20] * 50, window=130, transform=1, weight=255, limit=2**21)
    wide = config(heavy, heavy, limit=2**22)
    comment = "Over 255 words, and every number over 16 bits."
    saved = Case("state/wide", "state-layout 8-bit-overflow 16-bit-overflow", comment).init(wide)
    state = _resealed(_changed(saved.update(2**21, 2**22).save(), _SEQUENCE, b"\xff\xff\x01\x80"))
    yield saved
    resumed = Case("state/wide-resume", "state-not-restored 16-bit-overflow", comment).init(wide)
    resumed.load(state).save()
    yield resumed


def _changed(state: bytes, offset: int, new: bytes) -> bytes:
    return state[:offset] + new + state[offset + len(new) :]


def _resealed(state: bytes) -> bytes:
    return state[:-4] + zlib.crc32(state[:-4]).to_bytes(4, "little")

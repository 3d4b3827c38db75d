"""The 512-byte pages of ATA's IDENTIFY DEVICE, SMART READ DATA and SMART READ THRESHOLDS."""

import struct
from collections.abc import Sequence
from dataclasses import dataclass

from ranksum.errors import InputError

PAGE_BYTES = 512
ENTRIES = 30
# An attribute's flags.
PREFAILURE = 0x01
ONLINE = 0x02
_REVISION = 0x10
_VALUE = struct.Struct("<BHBB6sx")  # number, flags, normalized, worst, raw
_THRESHOLD = struct.Struct("<BB10x")
_SERIAL = slice(20, 40)
_FIRMWARE = slice(46, 54)
_MODEL = slice(54, 94)
_ROTATION_WORD = 217
_NOT_ROTATING = 1  # in that word
_SIGNATURE = 0xA5  # in byte 510 of IDENTIFY, when byte 511 is a checksum


@dataclass(frozen=True)
class Entry:
    number: int
    flags: int
    normalized: int
    worst: int
    raw: int  # 48 bits, packed
    threshold: int | None


@dataclass(frozen=True)
class Identity:
    serial: str
    model: str
    firmware: str
    rotation_rate: int | None = None  # in rpm, and 0 for an SSD


def parse_attributes(
    data: bytes, thresholds: bytes, names: tuple[str, str] = ("data", "thresholds")
) -> list[Entry]:
    """Parse the data and thresholds pages. `names` are what errors call the two.

    Like smartctl, this accepts a bad checksum on the thresholds, which some drives have.
    """
    _check(data, names[0])
    _check(thresholds, names[1], has_checksum=False)
    table = slice(2, 2 + ENTRIES * _VALUE.size)
    limits = dict(_THRESHOLD.iter_unpack(thresholds[table]))
    return [
        Entry(number, flags, normalized, worst, int.from_bytes(raw, "little"), limits.get(number))
        for number, flags, normalized, worst, raw in _VALUE.iter_unpack(data[table])
        if number
    ]


def parse_identity(page: bytes, name: str = "identify") -> Identity:
    _check(page, name, has_checksum=page[510:511] == bytes([_SIGNATURE]))
    return Identity(
        serial=_text(page[_SERIAL]),
        model=_text(page[_MODEL]),
        firmware=_text(page[_FIRMWARE]),
        rotation_rate=_rotation_rate(page),
    )


def _text(field: bytes) -> str:
    return _swapped(field).decode("ascii", "replace").strip(" \0")


def _rotation_rate(page: bytes) -> int | None:
    word = int.from_bytes(page[2 * _ROTATION_WORD :][:2], "little")
    if word == _NOT_ROTATING:
        return 0
    return word if 1024 < word < 65535 else None


def data_page(entries: Sequence[Entry]) -> bytes:
    page = _table(
        [
            _VALUE.pack(e.number, e.flags, e.normalized, e.worst, e.raw.to_bytes(6, "little"))
            for e in entries
        ]
    )
    page[368] = 0x03  # saves its data before it sleeps, and on a timer
    return _with_checksum(page)


def thresholds_page(entries: Sequence[Entry]) -> bytes:
    return _with_checksum(_table([_THRESHOLD.pack(e.number, e.threshold or 0) for e in entries]))


def identify_page(identity: Identity) -> bytes:
    """Build the IDENTIFY page of an ATA8 disk with SMART on. Text is cut to fit, and made ASCII."""
    words = [0] * (PAGE_BYTES // 2)
    words[0] = 0x0040  # a fixed disk
    words[49] = 0x0200  # LBA
    words[80] = 0x01F0  # ATA-4 to ATA8
    words[82] = words[85] = 0x0001  # SMART is supported, and enabled
    words[83] = words[84] = words[87] = 0x4000  # words 82 to 87 are valid
    if identity.rotation_rate is not None:
        words[_ROTATION_WORD] = identity.rotation_rate or _NOT_ROTATING
    words[255] = _SIGNATURE
    page = bytearray(struct.pack(f"<{len(words)}H", *words))
    fields = ((_SERIAL, identity.serial), (_MODEL, identity.model), (_FIRMWARE, identity.firmware))
    for field, text in fields:
        size = field.stop - field.start
        plain = "".join(c if " " <= c <= "~" else "?" for c in text)
        page[field] = _swapped(plain[:size].ljust(size).encode())
    return _with_checksum(page)


def has_bad_checksum(page: bytes) -> bool:
    return sum(page) % 256 != 0


def _check(page: bytes, name: str, has_checksum: bool = True) -> None:
    if len(page) != PAGE_BYTES:
        kind = "short" if len(page) < PAGE_BYTES else "long"
        raise InputError(f"{name} is a {kind} page: {len(page):,} bytes, not {PAGE_BYTES}.")
    if has_checksum and has_bad_checksum(page):
        raise InputError(
            f"{name}, byte 511: bad checksum. It is {page[511]:#04x}, and the other bytes call "
            f"for {-sum(page[:511]) % 256:#04x}. Read the page again."
        )


def _table(entries: Sequence[bytes]) -> bytearray:
    if len(entries) > ENTRIES:
        raise ValueError(f"there are {len(entries)} attributes, and a page holds {ENTRIES}.")
    return bytearray((struct.pack("<H", _REVISION) + b"".join(entries)).ljust(PAGE_BYTES, b"\0"))


def _with_checksum(page: bytearray) -> bytes:
    page[511] = -sum(page[:511]) % 256
    return bytes(page)


def _swapped(text: bytes) -> bytes:
    """Swap the two bytes of each word, which is how ATA stores text."""
    return bytes(text[position ^ 1] for position in range(len(text)))

"""The everyday names that people and other tools give to attributes, as "Pending Sectors"."""

import re
import unicodedata
from functools import lru_cache

# Neither the order of the words, nor a plural, nor any of _FILLERS counts.
_ATA_PHRASES = {
    4: ("start stop",),
    5: ("reallocated", "reallocated sectors", "reallocated blocks", "reallocated nand blocks"),
    9: ("power on hours", "powered on hours"),
    10: ("spin retries", "spin up retries"),
    12: ("power cycles",),
    184: ("end to end errors",),
    187: ("uncorrectable errors", "reported uncorrectable", "reported uncorrectable errors"),
    188: ("command timeouts",),
    193: ("load cycles", "load unload cycles"),
    196: ("reallocated events", "reallocated sector events"),
    197: ("pending", "pending sectors", "pending reallocated sectors"),
    198: (
        "uncorrectable sectors",
        "offline uncorrectable",
        "offline uncorrectable sectors",
        "offline uncorrectable errors",
    ),
    199: ("crc errors", "udma crc", "udma crc errors", "ultra dma crc errors"),
    200: ("multi zone errors",),
}
_OTHER_PHRASES = {
    "nvme_critical_warning": ("critical warning",),
    "nvme_media_errors": ("media errors", "media and data integrity errors"),
    "nvme_available_spare": ("available spare",),
    "nvme_available_spare_threshold": ("available spare threshold",),
    "nvme_percentage_used": ("percentage used",),
    "scsi_grown_defects": ("grown defects", "grown defect list", "elements in grown defect list"),
}
_FILLERS = frozenset(
    ("count", "ct", "cnt", "total", "number", "num", "no", "of", "current", "smart", "raw", "attr")
)
_STEMS = {
    r"realloc.*|remap.*": "reallocated",
    r"uncorr.*|unc": "uncorrectable",
    r"sect?|sectors?": "sector",
    r"errs?": "error",
    r"pend": "pending",
    r"retries": "retry",
    r"cmd": "command",
    r"ultradma": "udma",
}
_KINDS = {
    "normalized": "normalized",
    "normalised": "normalized",
    "worst": "worst",
    "threshold": "threshold",
    "thresh": "threshold",
}


def words_of(header: str) -> list[str]:
    """Split a header into lower-case words, at punctuation, digits and camel-case capitals."""
    header = unicodedata.normalize("NFKC", header)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", header).casefold()
    joined = re.sub(r"\b(re|off)[- ](?=alloc|line)", r"\1", spaced.replace("s.m.a.r.t", "smart"))
    return re.findall(r"\d+|[^\W\d_]+", joined)


def _stem(word: str) -> str:
    stems = (stem for pattern, stem in _STEMS.items() if re.fullmatch(pattern, word))
    return next(stems, word.removesuffix("s"))


def _keywords(words: list[str]) -> frozenset[str]:
    keywords = frozenset(map(_stem, words))
    if "raw" in keywords:
        keywords -= {"value"}  # alone, it is smartctl's word for the normalized one
    return keywords - _FILLERS


_ATA_NUMBERS = {
    _keywords(phrase.split()): number
    for number, phrases in _ATA_PHRASES.items()
    for phrase in phrases
}
_OTHER_NAMES = {
    _keywords(phrase.split()): name
    for name, phrases in _OTHER_PHRASES.items()
    for phrase in phrases
}


@lru_cache(maxsize=1 << 14)
def plain_attribute(header: str) -> str | None:
    """Return the attribute that an everyday header names, or None if it is not known.

    "Pending Sectors" and "197 pendingSectorCount" both give `smart_197_raw`.
    """
    words = words_of(header)
    if other := _OTHER_NAMES.get(_keywords(words)):
        return other
    rest = [word for word in words if word not in _KINDS and not word.isdecimal()]
    number = _ATA_NUMBERS.get(_keywords(rest))
    if number is None or any(word.lstrip("0") != str(number) for word in words if word.isdecimal()):
        return None
    kind = next((_KINDS[word] for word in words if word in _KINDS), "raw")
    return f"smart_{number}_{kind}"

"""Interpret an SSD's ATA attributes, whose meaning depends on the model as well as the number.

A model is listed only where tens of thousands of reports from drives in service bear it out.
"""

import re
from collections.abc import Mapping
from functools import lru_cache

from ranksum.smart.attributes import LIFE_USED

# The attribute whose normalized value is the percentage of rated life that is left, by model.
_LIFE_LEFT = {
    177: r"samsung|^mz.?7",
    202: r"crucial|micron|^ct\d{3}|^mtfd|^c[34]00|^m4.ct",
    245: r"ssdsc\w+[gt]\w[rt]$",  # on Dell's Intels, 233 stays at 100
    233: r"intel|^ssdsc",
}
# ATA's indicator of life used stops here, but SandForce's also stands here on drives that are new.
_INDICATOR_MAX = 255
_LIFE_LEFT_WHEN_WORN = 10  # SandForce's 231 stops here
# On any model, an attribute with one of these names also gives the percentage of life left.
_LIFE_LEFT_NAME = re.compile(
    r"Percent_Life(time)?_Remain(ing)?|(Drive_Life|Lifetime)_Remaining%|SSD_Life_Left_Perc",
    re.IGNORECASE,
)
# Indilinx's Barefoot and Barefoot 3 count reads and writes in 198 and 199.
_BAREFOOT = (
    r"ocz.(vector|vertex4[56]0|arc100|saber|intrepid|(agility|onyx|vertex)$)|radeon.r7|vt180"
    r"|cssd.v\d+gb2|cmfssd.\d+d1|ct\d+m225|gx25h"
)
# SandForce packs errors and sectors read into 198. The last are the modules of a Nytro WarpDrive.
_SANDFORCE = (
    r"skc300|se50s|sv300s|ocz.(agility|vertex)[23]|^d(2|en)rst|mercury.electra.[36]g"
    r"|^\de\d{3}.t[a-z]\d"
)
# The models on which an attribute has the number of an error counter, but counts something else.
NO_COUNTER_ON = {
    "smart_187_raw": r"ssdsc2(cw|bw\d+a3)|^ts\d+gssd340",  # Intel's 520, and Transcend's 340
    "smart_197_raw": r"sns4151",
    # On Dell's SK hynix, 198 rises while the drive reports no error and retires no block.
    "smart_198_raw": rf"{_SANDFORCE}|{_BAREFOOT}|hfs\d\w\wg32feh.ba1",
    "smart_199_raw": _BAREFOOT,
}
_COUNTER_NUMBERS = (5, 187, 197, 198, 199)
# Uncorrectable_Sector_Ct is SandForce's name for errors and sectors read, packed together.
_NO_COUNTER_NAME = re.compile(
    r"Not_In_Use|^Bogus_|^(Total_)?Host_|_Sectors_Tot_Ct|^Total_Count_of_(Read|Write)_Sectors"
    r"|^Unknown_[A-Z]{3}_Attribute|^Uncorrectable_Sector_Ct",
    re.IGNORECASE,
)
# The models on which attribute 5 rises by so many sectors for each block that is retired.
SECTORS_PER_BLOCK = {
    2048: r"^c[34]00|^m4.ct|realssd|mtfdda.\d+mam|liteonit"
    r"|samsung.ssd.(pm)?830|mz[7m]pc|^(samsung.)?m[cm]c[a-z]e",
    16384: r"(micron.|ct\d+)m500|mtfdda.\d+mav",
}


def life_attribute(model: str, values: Mapping[str, float]) -> str | None:
    """Return the name of the value that best tells how worn an ATA SSD is, if it has one.

    That is its indicator of life used, unless it is at 255 while an attribute shows life left.
    """
    by_model = _life_left_attribute(model)
    if LIFE_USED not in values:
        return by_model if by_model in values else None
    # Crucial's 202 and Phison's 231 can show life left on a worn-out drive. Phison's have 218.
    if by_model == "smart_202_normalized" or "smart_218_normalized" in values:
        return LIFE_USED
    life_left = by_model or "smart_231_normalized"
    has_life_left = _LIFE_LEFT_WHEN_WORN < values.get(life_left, 0) <= 100
    return life_left if values[LIFE_USED] == _INDICATOR_MAX and has_life_left else LIFE_USED


@lru_cache(maxsize=1 << 12)
def _life_left_attribute(model: str) -> str | None:
    """Return the normalized value that gives this model's percentage of life left, if known."""
    for number, pattern in _LIFE_LEFT.items():
        if re.search(pattern, model, re.IGNORECASE):
            return f"smart_{number}_normalized"
    return None


def life_used(percent_left: float) -> float | None:
    """Convert a normalized value of life left to the percentage used, or None if it is over 100."""
    # A normalized value stops at 1 when the life is used up.
    if percent_left > 100:
        return None
    return 100 if percent_left <= 1 else 100 - percent_left


@lru_cache(maxsize=1 << 12)
def counts_something_else(attribute: str, model: str) -> bool:
    """Return whether this model puts an error counter's number to another use."""
    pattern = NO_COUNTER_ON.get(attribute)
    return pattern is not None and re.search(pattern, model, re.IGNORECASE) is not None


@lru_cache(maxsize=1 << 12)
def raw_column(number: int, name: str) -> str:
    """Return the column for an attribute's raw value, given the name that the drive has for it.

    A value that is no error count goes in one such as `smart_198_other`, which nothing judges.
    """
    is_other = number in _COUNTER_NUMBERS and _NO_COUNTER_NAME.search(name.replace(" ", "_"))
    return f"smart_{number}_other" if is_other else f"smart_{number}_raw"


@lru_cache(maxsize=1 << 12)
def names_life_left(number: int, name: str) -> bool:
    """Return whether the name shows that the normalized value is the percentage of life left."""
    return number > 200 and _LIFE_LEFT_NAME.fullmatch(name.replace(" ", "_")) is not None


def corrected_by_names(values: dict[str, float], names: Mapping[int, str]) -> dict[str, float]:
    """Return a report's values, corrected by the `names` that it gives its attributes."""
    values = dict(values)
    for number, name in names.items():
        raw = f"smart_{number}_raw"
        column = raw_column(number, name)
        if column != raw and raw in values:
            values[column] = values.pop(raw)
        elif names_life_left(number, name):
            used = life_used(values.get(f"smart_{number}_normalized", 255))
            if used is not None:
                values.setdefault(LIFE_USED, used)
    return values

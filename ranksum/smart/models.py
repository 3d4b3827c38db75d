"""What a model's name tells: which names are one model, and how it packs its raw values."""

import re
from functools import lru_cache

# As ST4000DM000 or WD30EFRX. What comes before it is the vendor's name.
_PART_NUMBER = re.compile(r"(?<![^_])(?=[a-z0-9]{8})[a-z]+\d[a-z]?\d.*")
_SEAGATE = re.compile(r"^(st\d|seagate)|(?<![^_])(st\d{3,}[a-z]|oos\d|hat3300)")
_SAMSUNG_DESIGN = re.compile(r"lm\d{3}_hn|st(500lm012|750lm022|1000lm02[45]|2000lm003)")
_PACKS_TIMEOUTS = re.compile(r"(?<![^_])wuh72")
_SSD_MODEL = re.compile(
    r"SSD|Solid.State|^(CT\d{3}|MTFD|Micron|SanDisk|KINGSTON|OCZ|SAMSUNG.M[MZ]|MZ.?7"
    r"|ADATA.S[PUX]|Apacer|Corsair|Crucial|HFS\d|KingSpec|KIOXIA|Lexar|LITEON|Patriot|PLEXTOR"
    r"|PNY|SPCC|TOSHIBA.THNS|(WDC.+)?WDS\d)",
    re.IGNORECASE,
)
_COUNTS_TENTHS = re.compile(r"samsung_sv(0412|1204)h")


@lru_cache(maxsize=1 << 12)
def _key(model: str) -> str:
    return re.sub(r"[\W_]+", "_", model.casefold()).strip("_") or model.strip()


def is_same_model(first: str, second: str) -> bool:
    """A vendor's prefix or a variant's suffix may come and go, as in ST4000DM000-1F2168."""
    shorter, longer = sorted((_key(first), _key(second)), key=len)
    if shorter == longer or has_same_part_number(first, second):
        return True
    return re.search(r"\d", shorter) is not None and f"_{shorter}_" in f"_{longer}_"


def has_same_part_number(first: str, second: str) -> bool:
    """Stricter than `is_same_model`, which would also take "1" for "1 B"."""
    parts = [found[0] for model in (first, second) if (found := _PART_NUMBER.search(_key(model)))]
    if len(parts) < 2:
        return False
    shorter, longer = sorted(parts, key=len)
    return f"{longer}_".startswith(f"{shorter}_")


def packs_like_seagate(model: str) -> bool:
    """Seagate's drives are also sold under other names, and it has sold Samsung's under its own."""
    key = _key(model)
    return _SEAGATE.search(key) is not None and _SAMSUNG_DESIGN.search(key) is None


def packs_timeouts(model: str) -> bool:
    """With no model to go by, a count over 65,535 is far likelier packed than true."""
    return not model or packs_like_seagate(model) or _PACKS_TIMEOUTS.search(_key(model)) is not None


def counts_tenths_of_a_degree(model: str) -> bool:
    return _COUNTS_TENTHS.match(_key(model)) is not None


def is_ssd_model(model: str) -> bool:
    """Whether the name alone shows an SSD. Many SSDs' names do not."""
    return _SSD_MODEL.search(model) is not None

"""Users' text, made harmless in C."""

import re

_COMMENT_LENGTH_MAX = 60
_STEM_LENGTH_MAX = 56  # leaves room for a number within the 63 characters that C99 promises


def comment_text(text: str) -> str:
    """With nothing that could end a comment, start one, splice a line or form a trigraph."""
    safe = re.sub(r"[^A-Za-z0-9 _.,:()+%-]", _code_point, text[:_COMMENT_LENGTH_MAX])
    return f"{safe}..." if len(text) > _COMMENT_LENGTH_MAX else safe


def identifiers(prefix: str, names: tuple[str, ...]) -> list[str]:
    """One for each name, and no two alike."""
    chosen: list[str] = []
    for name in names:
        capitals = name.encode("ascii", "replace").decode().upper()
        words = re.findall(r"[A-Z0-9]+", capitals) or ["UNNAMED"]
        stem = "_".join([prefix, *words])[:_STEM_LENGTH_MAX].rstrip("_")
        identifier = stem
        copies = 1
        while identifier in chosen:
            copies += 1
            identifier = f"{stem}_{copies}"
        chosen.append(identifier)
    return chosen


def _code_point(character: re.Match[str]) -> str:
    return f"<U+{ord(character[0]):04X}>"

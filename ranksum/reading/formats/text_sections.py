"""Where each of smartctl's reports starts, in a text that may hold those of many drives."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from ranksum.reading.formats.unread import device_name

BANNER = r"smartctl (?:pre-)?(?:\d+\.\d+|version \d)"
_PATH = r"/dev/[\w/.-]{0,200}\w"
# A report has each of these at most once. Scripts that keep only some add a heading of their own.
_OPENINGS: dict[str, str] = {
    "heading": rf"[^\w/]*(?:\w+:? ){{0,4}}{_PATH}\W*$|(?:\S*[#$>] ?)?(?:sudo )?smartctl .*{_PATH}",
    "banner": BANNER,
    "information": "=== START OF INFORMATION",
    "model": "(?:Device Model|Model Number|Product):",
    "serial": "Serial [Nn]umber:",
    "verdict": "SMART (?:overall-health|Health Status)",
    "table": "ID# ATTRIBUTE_NAME|Critical Warning:",
}
_OPENING = re.compile("|".join(f"(?P<{part}>{opens})" for part, opens in _OPENINGS.items()))
_NAMED_IN_MESSAGE = re.compile(rf"^(?:Smartctl open device: )?({_PATH})[: ]", re.MULTILINE)


@dataclass
class Section:
    """The lines of one report, each with its spaces closed up."""

    first_line: int
    lines: list[str] = field(default_factory=list)
    parts: set[str] = field(default_factory=set)  # those of _OPENINGS that it has

    @property
    def device(self) -> str:
        """As its heading or one of smartctl's messages names it, or else empty."""
        if "heading" in self.parts:
            return device_name(re.findall(_PATH, self.lines[0])[0], self.lines[0])
        named = _NAMED_IN_MESSAGE.search("\n".join(self.lines))
        return named[1] if named else ""

    def ends_before(self, part: str) -> bool:
        if part in ("heading", "banner"):
            return self.parts != {"heading"} or part == "heading"
        if part in ("model", "serial") and self.parts & {"banner", "information"}:
            return False  # some logs name the drive again
        if part in ("information", "model", "serial") and self.parts & {"verdict", "table"}:
            return True
        return part in self.parts


def sections(text: str) -> Iterator[Section]:
    """What comes before the first report belongs to none."""
    section = Section(first_line=1)
    for number, spaced in enumerate(text.split("\n"), 1):
        line = " ".join(spaced.split())
        opening = _OPENING.match(line)
        part = opening.lastgroup if opening else None
        if part and section.ends_before(part):
            if section.parts and not _is_only_a_title(section, line):
                yield section
            section = Section(number)
        section.lines.append(line)
        if part:
            section.parts.add(part)
    yield section


def _is_only_a_title(section: Section, next_line: str) -> bool:
    """A script may name a device, and then echo the command that names it again."""
    return section.parts == {"heading"} and section.device in re.findall(_PATH, next_line)

"""Make small mechanical changes to C. They are found in its text, so it must be clang-formatted."""

import re
from collections import Counter
from typing import NamedTuple


class Edit(NamedTuple):
    start: int
    end: int
    new: str
    summary: str = ""  # for its name, when the change is too long to show


class Mutant(NamedTuple):
    name: str  # has no line number, so it outlasts changes elsewhere in the file
    source: str


OPERATORS = {
    "<": ["<=", ">="],
    "<=": ["<", ">"],
    ">": [">=", "<="],
    ">=": [">", "<"],
    "==": ["!="],
    "!=": ["==", "<", ">"],
    "&&": ["||"],
    "||": ["&&"],
    "+": ["-"],
    "-": ["+"],
    "*": ["+"],
    "&": ["|"],
    "|": ["&"],
    "^": ["|"],
    "<<": [">>"],
    ">>": ["<<"],
    "+=": ["-=", "="],
    "-=": ["+=", "="],
    "^=": ["|="],
    ">>=": ["<<="],
}
SIGNS = {"++": ["--"], "--": ["++"], "!": [""], "~": [""]}
WORDS = {
    "true": ["false"],
    "false": ["true"],
    "first": ["second"],
    "second": ["first"],
    "NOT_KNOWN": ["0", "1"],
    "RANKSUM_POOL_MAX": ["249u", "251u"],
    "uint64_t": ["uint32_t"],
    "uint32_t": ["uint16_t", "int32_t"],
    "uint16_t": ["uint8_t"],
    "unsigned": ["uint8_t"],
    "size_t": ["uint8_t"],
}
# Where the core reads a number that can need more than 16 bits.
WIDE_READ = re.compile(
    r"(?<![\w>&*])(?<!_t )"
    r"(\w+->(limit|tag|statistic|sequence|digest|fingerprint)\b"
    r"|(channel->)?(values|sorted|warning|reference|readings|below|not_above)\[[^\]]+\]"
    r"|\*(below|not_above)\b"
    r"|(value|least|sample|reading|last|statistic|contribution|digest|fingerprint)\b"
    r"|get(?=\(&))"
    r"(?! (>>|[-+^])?= |\+\+)"
)
REFUSAL = r"    +if \([^{};]*\) \{\s*return [^;]+;\s*\}\n"
DEFINITION = re.compile(r"^(?:#define (\w+)|\w[^(\n]*?(\w+)\()", re.MULTILINE)


def mutants_of(source):
    code = without_comments(source)
    kinds = [operators, words, numbers, statuses, conditions, statements, narrowed_reads, orders]
    seen = Counter()
    for edit in sorted({edit for kind in kinds for edit in kind(code)}):
        name = name_of(code, edit)
        seen[name] += 1
        if seen[name] > 1:
            name += f" #{seen[name]}"
        yield Mutant(name, source[: edit.start] + edit.new + source[edit.end :])


def without_comments(source):
    """Blank out comments, and lines that do nothing at run time, so that no offset changes."""
    inert = r"/\*.*?\*/|^#(?:include|if|define SHARED)[^\n]*|^typedef[^;]*;"
    return re.sub(inert, lambda found: re.sub(r".", " ", found[0]), source, flags=re.M | re.S)


def name_of(code, edit):
    """Return a mutant's name: its function or macro, and its line with the change in {{ }}."""
    line_start = code.rfind("\n", 0, edit.start) + 1
    line_end = code.index("\n", edit.end)
    *_, definition = DEFINITION.finditer(code, 0, line_end)
    change = "{{" + f"{code[edit.start : edit.end]} => {edit.new}" + "}}"
    line = edit.summary or code[line_start : edit.start] + change + code[edit.end : line_end]
    return f"{definition[1] or definition[2]}: {' '.join(line.split())}"


def replaced(code, pattern, table):
    for found in re.finditer(pattern, code):
        for new in table.get(found[0], []):
            yield Edit(*found.span(), new)


def operators(code):
    yield from replaced(code, r"(?<= )[-+*&|^<>=!]+(?=\s)", OPERATORS)
    yield from replaced(code, r"\+\+|--|!(?!=)|~", SIGNS)


def words(code):
    # A pointer's type is left alone, since the compiler would refuse the change.
    yield from replaced(code, r"\b\w+\b(?! \*\w)", WORDS)


def numbers(code):
    for found in re.finditer(r"\b(0x[0-9A-F]+|\d+)(?=u?\b)", code):
        value = int(found[0], 0)
        for near in (value - 1, value + 1):
            if near >= 0:
                yield Edit(*found.span(), hex(near) if "x" in found[0] else str(near))


def statuses(code):
    for found in re.finditer(r"\bRANKSUM_(OK|BAD_\w+|NO_ROOM|OTHER_CONFIG)\b", code):
        other = "RANKSUM_BAD_SIZE" if found[1] == "BAD_STATE" else "RANKSUM_BAD_STATE"
        yield Edit(*found.span(), other)


def conditions(code):
    """Yield edits that make each condition, and each of its terms, always true or always false."""
    for found in re.finditer(r"\b(if|while) \(", code):
        for start, end in terms(code, found.end()):
            yield Edit(start, end, "0")
            yield Edit(start, end, "1")


def terms(code, start):
    """Yield the span of what is inside a bracket, and those of its parts between && and

    .
    """
    depth = 0
    term_start = start
    for found in re.compile(r"[()]|\s+(&&|\|\|)\s+").finditer(code, start):
        if found[0] == "(":
            depth += 1
        elif depth > 0:
            depth -= found[0] == ")"
        else:
            yield term_start, found.start()
            term_start = found.end()
            if found[0] == ")":
                yield start, found.start()
                return


def statements(code):
    """Yield edits that each drop one assignment or call."""
    statement = r"(?<=[;{}])\s+((?:\(void\))?[*\w][\w>.-]*(?:[\[(]|\+\+|--| \S*= )[^;{}]*;)$"
    for found in re.finditer(statement, re.sub(r" +$", pad, code, flags=re.M), re.M):
        yield Edit(*found.span(1), ";")


def pad(found):
    """Return a line end for each trailing space, such as those where a comment was blanked out."""
    return "\n" * len(found[0])


def narrowed_reads(code):
    for found in WIDE_READ.finditer(code):
        yield Edit(*found.span(), f"(uint16_t){found[0]}")


def orders(code):
    """Yield edits that swap two checks in a row, so that the other error is reported."""
    for found in re.finditer(rf"^(?=({REFUSAL})({REFUSAL}))", code, re.MULTILINE):
        summary = "{{after the next check}} " + found[1].splitlines()[0]
        yield Edit(found.start(), found.end(2) - 1, (found[2] + found[1]).rstrip(), summary)

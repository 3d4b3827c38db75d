"""Find and convert the column that holds a drive's verdict on itself, such as PASSED or FAILED."""

from dataclasses import replace

import polars as pl

from ranksum.reading.tables.table import Table
from ranksum.smart.attributes import CAUTION, PASSED
from ranksum.smart.plain_names import words_of

_GOOD = ("passed", "pass", "ok", "good", "healthy", "normal")
_WARNINGS = ("caution", "warning", "warn", "degraded")
_BAD = (
    *("failed", "fail", "failing", "failing now", "failure", "bad", "critical", "unhealthy"),
    *("pred fail", "predictive failure", "not ok"),
)
_NO_VERDICT = (
    *("", "unknown", "n a", "na", "nan", "null", "none", "n"),
    *("unsupported", "not supported", "unavailable", "standby"),
)
# These are verdicts only under a header that says which way round they go, as "Health OK".
_YES = ("true", "yes", "1", "1 0")
_NO = ("false", "no", "0", "0 0")


def read_verdicts(table: Table) -> None:
    """Convert the table's verdicts to the columns PASSED and CAUTION, in place.

    A header such as "Status" has other uses too, so its cells decide whether it holds verdicts.
    """
    names = table.layout.attributes
    candidates = [PASSED] if PASSED in names else table.layout.possible_verdicts
    for name in candidates:
        if table.frame[name].dtype.is_nested() or table.frame[name].dtype == pl.Binary:
            continue
        if name == PASSED and table.frame[name].dtype.is_numeric():
            return
        cells = table.frame[name].cast(pl.String)
        words = {cell: _word(cell) for cell in cells.unique().drop_nulls()}
        if name == PASSED or _is_verdict(name, set(words.values())):
            _convert(table, name, words)
            return


def _word(cell: str) -> str:
    """Return the cell's words, without any figure that follows a verdict, as in "Good (97 %)"."""
    words = words_of(cell)
    if words[1:] and words[0].isalpha() and all(word.isdecimal() for word in words[1:]):
        return words[0]
    return " ".join(words)


def _takes_yes_or_no(name: str) -> bool:
    return not {"passed", "ok", "healthy"}.isdisjoint(words_of(name))


def _is_verdict(name: str, words: set[str]) -> bool:
    if not words.isdisjoint(_BAD):
        return True
    known = {*_GOOD, *_WARNINGS}
    if _takes_yes_or_no(name):
        known |= {*_YES, *_NO}
    if {"smart", "health"}.isdisjoint(words_of(name)) and not words <= {*known, *_NO_VERDICT}:
        return False
    return not words.isdisjoint(known)


def _convert(table: Table, name: str, words: dict[str, str]) -> None:
    meanings: dict[str, int | None] = dict.fromkeys(_NO_VERDICT)
    meanings |= dict.fromkeys((*_GOOD, *_WARNINGS), 1) | dict.fromkeys(_BAD, 0)
    if _takes_yes_or_no(name):
        meanings |= dict.fromkeys(_YES, 1) | dict.fromkeys(_NO, 0)
    cells = table.frame[name].cast(pl.String)
    verdicts = {cell: meanings.get(word) for cell, word in words.items()}
    passed = cells.replace_strict(verdicts, default=None, return_dtype=pl.Int64)
    unknown = [cell for cell, word in words.items() if word not in meanings]
    if unknown:
        problem = table.bad_cells(
            name,
            cells.is_in(unknown),
            ", not a verdict such as PASSED or FAILED. If the column holds no verdict, leave it "
            "out with --column HEADER=ignore.",
        )
        table.problems.append(replace(problem, attribute=PASSED))
    columns = [passed.alias(PASSED)]
    warnings = [cell for cell, word in words.items() if word in _WARNINGS]
    if warnings:
        columns.append(cells.is_in(warnings).cast(pl.Int8).alias(CAUTION))
    table.frame = table.frame.drop(name).with_columns(columns)
    attributes = dict(table.layout.attributes)
    attributes[PASSED] = attributes.pop(name)
    table.layout = replace(table.layout, attributes=attributes)

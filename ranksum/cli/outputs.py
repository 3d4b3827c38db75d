"""Print a command's result as JSON or text, and write it as a page."""

import json
import shlex
from collections.abc import Collection, Iterable, Mapping, Sequence

import click

from ranksum.notices import notify
from ranksum.output import check_writable, write_text
from ranksum.reading.files.names import without_secrets
from ranksum.reading.prometheus.access import access_files
from ranksum.report.blocks import Block


def print_json(document: Mapping[str, object]) -> None:
    click.echo(json.dumps(document, indent=2, allow_nan=False))


def check_outputs(inputs: Iterable[str], *outputs: str | None) -> None:
    """Refuse an output that cannot be written, or that would replace an input or another output."""
    failure_lists = click.get_current_context().params.get("failures", ())
    taken = [*inputs, *failure_lists, *access_files()]
    for output in outputs:
        if output is not None:
            check_writable(output, taken)
            taken.append(output)


def typed_words() -> list[str]:
    """Return the command line as the user typed it, with credentials removed."""
    return ["ranksum", *map(without_secrets, click.get_current_context().meta["words"])]


def without_flags(words: Sequence[str], flags: Collection[str]) -> list[str]:
    """Return the command line's words with these flags, and their values, removed."""
    options = click.get_current_context().command.params
    switches = {name for each in options if getattr(each, "is_flag", False) for name in each.opts}
    kept = []
    remaining = iter(words)
    for word in remaining:
        flag, equals, _ = word.partition("=")
        if flag not in flags:
            kept.append(word)
        elif flag not in switches and not equals:
            next(remaining)
    return kept


def print_result(document: Mapping[str, object], blocks: Sequence[Block], as_json: bool) -> None:
    """Print `document` if --json was given, or else `blocks`."""
    if as_json:
        print_json(document)
    else:
        from ranksum.report.terminal import show

        show(blocks)


def write_report(path: str, title: str, blocks: Sequence[Block]) -> None:
    from ranksum.report.page import render_page

    write_text(path, render_page(title, blocks, shlex.join(typed_words())))
    notify(f"Wrote {path}.")

"""The command that `calibrate` suggests to run next."""

import click

from ranksum.cli.outputs import typed_words

# Each flag that rarity has no use for, and whether a value follows it.
_NOT_FOR_RARITY = {
    "--method": True,
    "--reference": True,
    "--limit-from": True,
    "--max-channels": True,
    "--keep-zeros": False,
    "--day-ahead": False,
}


def after_calibration(output: str | None, usual_output: str, try_rarity: bool = False) -> list[str]:
    given = click.get_current_context().params
    if output is not None and not try_rarity:
        return ["ranksum", "evaluate", output, "OTHER_DRIVES"]
    words = typed_words()
    added = [] if output is not None else ["-o", usual_output]
    if try_rarity:
        words = _for_rarity(words)
        added = ["--method", "rarity", *added]
    if not given["data"]:
        words.insert(words.index("calibrate") + 1, "YOUR_DATA")
    # After a --, every word is DATA.
    end = words.index("--") if "--" in words else len(words)
    return [*words[:end], *added, *words[end:]]


def _for_rarity(words: list[str]) -> list[str]:
    kept = []
    remaining = iter(words)
    for word in remaining:
        flag, equals, _ = word.partition("=")
        if flag not in _NOT_FOR_RARITY:
            kept.append(word)
        elif _NOT_FOR_RARITY[flag] and not equals:
            next(remaining)
    return kept

"""Lay out `--help`: summaries, arguments, examples, and flags under their headings."""

from collections import Counter
from collections.abc import Callable, Mapping
from inspect import cleandoc
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from ranksum.notices import notify

if TYPE_CHECKING:
    from click.types import OptionHelpExtra

Callback = Callable[..., Any]
Decorator = Callable[[Callback], Callback]

_TERM_WIDTH_MAX = 22


class Section(NamedTuple):
    """A heading in `--help`, under which some flags are listed."""

    heading: str
    introduction: str = ""


OWN_FLAGS = Section("Options")


class Flag(click.Option):
    """An option. `meanings` explains each choice, and `otherwise` describes the default."""

    def __init__(
        self,
        *arguments: Any,
        section: Section = OWN_FLAGS,
        meanings: Mapping[str, str] | None = None,
        otherwise: str | None = None,
        **settings: Any,
    ) -> None:
        settings["show_default"] = True
        super().__init__(*arguments, **settings)
        self.section = section
        self.meanings = meanings or {}
        self.otherwise = otherwise

    def get_help_extra(self, ctx: click.Context) -> "OptionHelpExtra":
        extra = super().get_help_extra(ctx)
        extra.pop("range", None)  # click writes it as x>=0, and an error gives it anyway
        if self.otherwise is not None:
            extra["default"] = self.otherwise
        return extra


def flag(*names: str, **settings: Any) -> Decorator:
    return click.option(*names, cls=Flag, **settings)


class Command(click.Command):
    """A command whose help lists its arguments and examples.

    `arguments` maps each name to its help, and `examples` maps a purpose to a command line.
    """

    def __init__(
        self,
        *positional: Any,
        examples: Mapping[str, str],
        arguments: Mapping[str, str] | None = None,
        **settings: Any,
    ) -> None:
        super().__init__(*positional, **settings)
        self.examples = examples
        self.arguments = arguments or {}

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """Parse the arguments, and give a notice if a flag that takes one value is repeated.

        By itself, click would keep the last value and say nothing.
        """
        rest = super().parse_args(ctx, list(args))
        _, _, given = self.make_parser(ctx).parse_args(args)
        for option, times in Counter(given).items():
            if times > 1 and isinstance(option, Flag) and not (option.multiple or option.is_flag):
                notify(
                    f"{option.opts[-1]} takes one value. Of the {times} given, the last is used."
                )
        return rest

    def get_short_help_str(self, limit: int = 45) -> str:
        """Return the docstring's whole first line, which click would cut to `limit`."""
        return cleandoc(self.help or "").partition("\n")[0]

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        self.format_usage(ctx, formatter)
        self.format_help_text(ctx, formatter)
        if isinstance(self, click.Group):
            self.format_commands(ctx, formatter)
        if self.arguments:
            with formatter.section("Arguments"):
                formatter.write_dl(list(self.arguments.items()))
        self._format_examples(formatter)
        self._format_flags(ctx, formatter)

    def _format_examples(self, formatter: click.HelpFormatter) -> None:
        with formatter.section("Examples"):
            for purpose, line in self.examples.items():
                # Not wrapped, so that both lines can be pasted.
                formatter.write(f"  # {purpose}\n  {line}\n")

    def _format_flags(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        rows: dict[Section, list[tuple[str, str]]] = {OWN_FLAGS: []}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option):
                section = parameter.section if isinstance(parameter, Flag) else OWN_FLAGS
                rows.setdefault(section, []).extend(_help_rows(parameter, ctx))
        for section, entries in rows.items():
            with formatter.section(section.heading):
                if section.introduction:
                    formatter.write_text(section.introduction)
                    formatter.write_paragraph()
                formatter.write_dl(entries, col_max=_TERM_WIDTH_MAX)


class Group(Command, click.Group):
    command_class = Command


def _help_rows(option: click.Option, ctx: click.Context) -> list[tuple[str, str]]:
    """Return the flag's row of help, followed by a row for each choice."""
    record = option.get_help_record(ctx)
    if record is None:
        return []
    meanings = option.meanings if isinstance(option, Flag) else {}
    return [record, *((f"    {choice}", meaning) for choice, meaning in meanings.items())]

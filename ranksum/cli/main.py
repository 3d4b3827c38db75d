"""Gather the commands into one group, and show errors, notices and progress to the user."""

import gc
import logging
import os
import signal
import sys
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import click

from ranksum.cli.calibrate import calibrate
from ranksum.cli.check import check
from ranksum.cli.collect import collect
from ranksum.cli.compare import compare
from ranksum.cli.data import convert, inspect
from ranksum.cli.evaluate import evaluate
from ranksum.cli.firmware import export, vectors
from ranksum.cli.help import Group
from ranksum.cli.nightly import acknowledge, alert_rules, nightly, setup
from ranksum.cli.simulator import drive, simulate
from ranksum.cli.study import study
from ranksum.cli.supervisor import OWNS_PROCESS
from ranksum.errors import (
    PROCESSOR_WARNING,
    InputError,
    describe_error,
    describe_install_problem,
    printable,
)
from ranksum.notices import LOGGER, progress_display

BAD_INPUT = 2


class _NoticePrinter(logging.Handler):
    """This handler prints each notice once, however often it is logged."""

    def __init__(self) -> None:
        super().__init__()
        self._printed: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        notice = record.getMessage()
        if notice not in self._printed:
            self._printed.add(notice)
            print(f"Notice: {printable(notice)}", file=sys.stderr)


def _progress_bar(items: Sequence[Any], label: str) -> Iterator[Any]:
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TimeElapsedColumn

    columns = (SpinnerColumn(), *Progress.get_default_columns(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        # The bar of a single item, such as an archive, would stand at 0%. With no total it pulses.
        task = progress.add_task(label, total=len(items) if len(items) > 1 else None)
        for item in items:
            yield item
            progress.advance(task)


class _RootGroup(Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["words"] = list(args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        handler = _NoticePrinter()
        LOGGER.addHandler(handler)
        token = progress_display.set(_progress_bar if sys.stderr.isatty() else None)
        try:
            result = super().invoke(ctx)
            sys.stdout.flush()
            return result
        except BrokenPipeError:
            raise
        except (InputError, MemoryError, OSError) as error:
            problem = describe_error(error)
        except (ModuleNotFoundError, RuntimeError, RuntimeWarning) as error:
            if describe_install_problem(error) is None:
                raise
            problem = describe_error(error)
        except KeyboardInterrupt:
            ctx.exit(128 + signal.SIGINT)
        finally:
            progress_display.reset(token)
            LOGGER.removeHandler(handler)
        click.echo(f"Error: {printable(problem)}", err=True)
        return ctx.exit(BAD_INPUT)


@click.group(
    cls=_RootGroup,
    context_settings={"help_option_names": ["-h", "--help"]},
    examples={
        "Check this machine's drives": "sudo ranksum check",
        "Try it on a simulated fleet": "ranksum calibrate --far 0.2",
    },
)
@click.version_option(package_name="ranksum")
def cli() -> None:
    """Disk-drive failure warnings at a false-alarm rate that you choose.

    It compares each drive's SMART counters with those of drives that did not fail. `ranksum COMMAND
    --help` explains a command and its flags.
    """


for command in (
    acknowledge,
    alert_rules,
    calibrate,
    check,
    collect,
    compare,
    convert,
    drive,
    evaluate,
    export,
    inspect,
    nightly,
    setup,
    simulate,
    study,
    vectors,
):
    cli.add_command(command)


def _exit_on_signal(number: int, frame: object) -> None:
    """Exit by raising SystemExit, so that half-written outputs are removed.

    A second signal is ignored during that clean-up, since Polars turns one Ctrl-C into two.
    """
    if not isinstance(sys.exception(), KeyboardInterrupt | SystemExit | GeneratorExit):
        sys.exit(128 + number)


def _handle_stop_signals() -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)  # Windows has no SIGHUP
        # A signal that is ignored, as under nohup, stays ignored.
        if number is not None and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _exit_on_signal)


def _replace_closed_streams() -> None:
    """Stand in for each closed standard stream, or the next file opened would take its number.

    Input and output are opened the wrong way round, so that using them is an ordinary OSError.
    """
    if sys.stdin is None:
        sys.stdin = os.fdopen(os.open(os.devnull, os.O_WRONLY), "r")
    if sys.stdout is None:
        sys.stdout = os.fdopen(os.open(os.devnull, os.O_RDONLY), "w")
    if sys.stderr is None:
        sys.stderr = os.fdopen(os.open(os.devnull, os.O_WRONLY), "w", errors="backslashreplace")


def _drop_unwritable_output() -> None:
    """Discard what a stream refuses. Python would try again at exit, and change the exit status."""
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def main() -> None:
    _replace_closed_streams()
    _handle_stop_signals()
    # Our matrices are small, so BLAS threads only spin. And importing makes few cycles to collect.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)
    # As an error, this stops the import of Polars before its first illegal instruction.
    warnings.filterwarnings("error", PROCESSOR_WARNING, RuntimeWarning)
    try:
        cli(prog_name="ranksum", obj={OWNS_PROCESS: True})
    finally:
        _drop_unwritable_output()
        gc.freeze()  # spares the collections at exit

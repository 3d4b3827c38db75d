import os
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING

import click

from firmware_sim.emulator.targets import TARGETS
from ranksum.cli import options, outputs
from ranksum.errors import InputError, counted

if TYPE_CHECKING:
    from ranksum.firmware.vectors.ports import Port

FAILED_VERIFICATION = 1


@click.group()
def vectors() -> None:
    """Write test vectors, and prove a port with them."""


@vectors.command()
@click.option("--profile", metavar="PROFILE", help="For its own config, not the standard suite.")
@click.option("-o", "--output", metavar="DIR", required=True, help="The folder to write.")
@options.as_json
def generate(profile: str | None, output: str, as_json: bool) -> None:
    """Write vectors as JSON, and as a C header with its runner."""
    from ranksum.firmware.vectors.suite import make_suite, suite_files
    from ranksum.output import write_files
    from ranksum.profiles.profile import Profile
    from ranksum.report.terminal import command_line, facts, show

    suite = make_suite(None if profile is None else Profile.load(profile))
    files = suite_files(suite)
    write_files(output, files)
    if as_json:
        outputs.print_json({"cases": len(suite["cases"]), "files": list(files)})
    else:
        show(
            facts([("Wrote", f"{counted(len(suite['cases']), 'case')} in {output}")]),
            command_line("Next", shlex.join(["ranksum", "vectors", "verify", output])),
        )


@vectors.command()
@click.argument("folder", metavar="DIR")
@click.option("--target", type=click.Choice(list(TARGETS)), help="Run on this emulated controller.")
@click.option("--command", metavar="CMD", help="Run against a port that speaks the line protocol.")
@click.option("--core", metavar="DIR", help="Build the ranksum.c and ranksum.h in this folder.")
@click.option(
    "--timeout",
    type=float,
    default=5,
    show_default=True,
    metavar="SECONDS",
    help="How long a port may take over one reply.",
)
@options.as_json
def verify(
    folder: str,
    target: str | None,
    command: str | None,
    core: str | None,
    timeout: float,
    as_json: bool,
) -> None:
    """Run the vectors in DIR. The exit status is 1 if any fails."""
    from ranksum.firmware.vectors.suite import load_suite
    from ranksum.firmware.vectors.verify import header_failures, is_for_a_profile, verify
    from ranksum.report.terminal import show
    from ranksum.report.vectors import verification

    if not 0 < timeout <= 86400:
        raise InputError(f"--timeout is {timeout:g}; use over 0 and up to 86,400 seconds.")
    if command is not None and (target or core):
        raise InputError("--command runs a port that is already built: drop --target and --core.")
    for name in ("ranksum.c", "ranksum.h") if core is not None else ():
        if not Path(core or "", name).is_file():
            raise InputError(f"--core {core} has no {name}. `ranksum export` writes both files.")
    suite = load_suite(folder)
    with _port(target, command, None if core is None else Path(core).resolve(), timeout) as port:
        verdict = verify(suite, port)
    if core is not None and Path(core, "ranksum_config.h").is_file() and is_for_a_profile(suite):
        verdict.failures[:0] = header_failures(suite, _printed_config(Path(core).resolve()))
    if as_json:
        outputs.print_json({"failed": len(verdict.failures), "target": target} | asdict(verdict))
    else:
        where = f"on {target or 'the host'}" if command is None else f"through {command}"
        show(*verification(verdict, where))
    if verdict.failures:
        raise click.exceptions.Exit(FAILED_VERIFICATION)


def _printed_config(core: Path) -> list[str]:
    import subprocess

    with _built("print_config.c", core) as program:
        return subprocess.run([program], capture_output=True, text=True).stdout.splitlines()


@contextmanager
def _built(main: str, core: Path) -> Iterator[str]:
    """A program of csrc/runner, built on the host with the user's copy of the core."""
    from tempfile import TemporaryDirectory

    from firmware_sim.emulator.targets import run_compiler
    from ranksum.firmware.sources import CSRC

    with TemporaryDirectory() as scratch:
        program, compiler = str(Path(scratch, "main")), shlex.split(os.environ.get("CC") or "cc")
        sources = [CSRC / "runner" / main, core / "ranksum.c"]
        run_compiler([*compiler, "-std=c99", f"-I{core}", *sources, "-o", program])
        yield program


@contextmanager
def _port(
    target: str | None, command: str | None, core: Path | None, timeout: float
) -> Iterator["Port"]:
    from firmware_sim.emulator.controller import emulated_port
    from ranksum.core.session import Session
    from ranksum.firmware.sources import CSRC
    from ranksum.firmware.vectors.ports import CommandPort

    if target is not None:
        with emulated_port(target, core or CSRC, timeout) as emulated:
            yield emulated
    elif core is not None:
        with (
            _built("ranksum_serve.c", core) as program,
            CommandPort(shlex.quote(program), timeout) as port,
        ):
            yield port
    elif command is not None:
        with CommandPort(command, timeout) as port:
            yield port
    else:
        yield Session()

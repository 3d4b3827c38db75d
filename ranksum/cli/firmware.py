"""The `ranksum export` and `ranksum vectors` commands, which are for a firmware engineer."""

import shlex
from dataclasses import asdict

import click

from firmware_sim.emulator import TARGETS
from ranksum.cli import options, outputs
from ranksum.cli.help import Command, Group, flag
from ranksum.errors import counted
from ranksum.report.blocks import Block, CommandLine, Facts

FAILED_VERIFICATION = 1


@click.command(
    cls=Command,
    arguments={"PROFILE": options.PROFILE_HELP},
    examples={"Write the C files into the folder port": "ranksum export profile.json -o port"},
)
@click.argument("profile_path", metavar="PROFILE")
@options.output_folder
@options.as_json
def export(profile_path: str, output: str, as_json: bool) -> None:
    """Write a profile as C, for firmware.

    The files are the C core, the store that keeps its warning in flash, a header with the
    profile's settings, and example programs. It also shows what they cost on a Cortex-M0.
    """
    from ranksum.firmware.export import export_profile
    from ranksum.profiles.profile import load_profile

    exported = export_profile(load_profile(profile_path), output)
    files = ", ".join(exported["files"])
    rows = [
        ("Wrote", f"{files} in {output}"),
        ("ROM", f"about {exported['rom_bytes']:,} bytes on a Cortex-M0: core, store and config"),
        ("", "and about 300 more, unless RANKSUM_READ_RECIPE_SLOTS is defined as 0"),
        ("RAM", f"{exported['ram_bytes']:,} bytes, and about {exported['stack_bytes']} of stack"),
        ("Flash", f"2 slots of {exported['record_bytes']:,} bytes, which are erased separately"),
    ]
    rows += [("Pass", f"as {name}, {advice}") for name, advice in exported["derived"].items()]
    next_step = f"cd {shlex.quote(output)} && {exported['build']} && ./example"
    outputs.print_result(exported, [Facts(rows), CommandLine(next_step, "Next")], as_json)


@click.group(
    cls=Group,
    examples={
        "Write the standard vectors": "ranksum vectors generate -o vectors",
        "Run them on the C core that ranksum came with": "ranksum vectors verify vectors",
    },
)
def vectors() -> None:
    """Write test vectors, and test a port of the C core with them.

    A vector is a series of calls to the core, with the answers that it must give.
    """


@vectors.command(
    examples={"For one profile": "ranksum vectors generate --profile profile.json -o vectors"}
)
@flag(
    "--profile",
    metavar="PROFILE",
    help=f"Write vectors for this profile's settings. {options.PROFILE_HELP}",
    otherwise="the standard vectors",
)
@options.output_folder
@options.as_json
def generate(profile: str | None, output: str, as_json: bool) -> None:
    """Write test vectors for a port of the C core.

    They are written as JSON, and as a C header with a program that runs them.
    """
    from ranksum.firmware.vectors.suite import make_suite, suite_files
    from ranksum.output import write_files
    from ranksum.profiles.profile import load_profile

    suite = make_suite(None if profile is None else load_profile(profile))
    files = suite_files(suite)
    write_files(output, files)
    cases = counted(len(suite["cases"]), "case")
    next_step = shlex.join(["ranksum", "vectors", "verify", output, "--core", "YOUR_PORT"])
    blocks: list[Block] = [
        Facts([("Wrote", f"{cases} in {output}")]),
        CommandLine(next_step, "Next"),
    ]
    outputs.print_result({"cases": len(suite["cases"]), "files": list(files)}, blocks, as_json)


@vectors.command(
    arguments={"DIR": "A folder that `ranksum vectors generate` wrote."},
    examples={"Test your copy of the core": "ranksum vectors verify vectors --core port"},
)
@click.argument("folder", metavar="DIR")
@flag(
    "--core",
    metavar="DIR",
    help="Build and test the core in this folder, with $CC and $CFLAGS. Its store is run through "
    "lives in which the flash fails and the power is cut.",
    otherwise="the core that ranksum came with",
)
@flag(
    "--target",
    type=click.Choice(list(TARGETS)),
    metavar="TARGET",
    help="Run on this emulated controller. It needs the package's extra `firmware`.",
    otherwise="this machine",
    meanings={
        "cortex-m0": "Arm Cortex-M0, with Thumb instructions.",
        "cortex-r5": "Arm Cortex-R5.",
        "rv32": "32-bit RISC-V.",
        "mips-be": "32-bit MIPS, big-endian.",
    },
)
@flag(
    "--command",
    metavar="COMMAND",
    help="Test the port that this command starts. It must answer requests line by line, as the "
    "ranksum_serve.c in DIR does.",
)
@flag(
    "--prove",
    is_flag=True,
    help="Also prove with Frama-C that --core has no run-time errors, and gives the right answers.",
)
@flag(
    "--strict",
    is_flag=True,
    help="Also fail if anything in the port is edited, or was not tested. Use it to sign off.",
)
@flag(
    "--answers-only",
    is_flag=True,
    help="Leave out all that saves or loads state, for a port with a storage format of its own.",
)
@flag(
    "--timeout",
    type=float,
    default=5,
    metavar="SECONDS",
    help="How long a port may take over one reply.",
)
@options.as_json
def verify(
    folder: str,
    target: str | None,
    command: str | None,
    core: str | None,
    prove: bool,
    strict: bool,
    answers_only: bool,
    timeout: float,
    as_json: bool,
) -> None:
    """Run test vectors on a port of the C core.

    The exit status is 0 if all pass, 1 if a test, the proof or --strict fails, and 2 for bad input.
    """
    from firmware_sim.bench import Bench
    from ranksum.firmware.proof import prove_export
    from ranksum.firmware.vectors.suite import load_suite
    from ranksum.report.vectors import proof_blocks, strict_blocks, verification_blocks

    bench = Bench(target, command, core, timeout, answers_only)
    suite = load_suite(folder)
    proof = prove_export(core, answers_only) if prove else None
    verification = bench.run(suite)
    gaps = bench.gaps(verification)
    document = {
        "failed": len(verification.failures),
        "target": target,
        **asdict(verification),
        "proof": None if proof is None else asdict(proof),
        "gaps": gaps,
    }
    blocks = [*verification_blocks(verification, bench.place), *proof_blocks(proof)]
    has_failed = bool(verification.failures) or (proof is not None and not proof.proved)
    if strict and not has_failed:
        blocks += strict_blocks(gaps)
    outputs.print_result(document, blocks, as_json)
    if has_failed or (strict and gaps):
        raise click.exceptions.Exit(FAILED_VERIFICATION)

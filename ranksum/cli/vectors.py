import shlex
from dataclasses import asdict

import click

from firmware_sim.emulator.targets import TARGETS
from ranksum.cli import options, outputs
from ranksum.errors import counted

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
    from ranksum.profiles.builtin import load_profile
    from ranksum.report.terminal import command_line, facts, show

    suite = make_suite(None if profile is None else load_profile(profile))
    files = suite_files(suite)
    write_files(output, files)
    if as_json:
        outputs.print_json({"cases": len(suite["cases"]), "files": list(files)})
        return
    cases = counted(len(suite["cases"]), "case")
    next_step = shlex.join(["ranksum", "vectors", "verify", output])
    show(facts([("Wrote", f"{cases} in {output}")]), command_line("Next", next_step))


@vectors.command()
@click.argument("folder", metavar="DIR")
@click.option("--target", type=click.Choice(list(TARGETS)), help="Run on this emulated controller.")
@click.option("--command", metavar="CMD", help="Run against a port that speaks the line protocol.")
@click.option("--core", metavar="DIR", help="Build the ranksum.c and ranksum.h in this folder.")
@click.option(
    "--prove", is_flag=True, help="Also prove --core free of run-time errors, by Frama-C."
)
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
    prove: bool,
    timeout: float,
    as_json: bool,
) -> None:
    """Run the vectors in DIR. The exit status is 1 if any fails."""
    from firmware_sim.bench import Bench
    from ranksum.firmware.proof import prove_export
    from ranksum.firmware.vectors.suite import load_suite
    from ranksum.report.proof import proof_blocks
    from ranksum.report.terminal import show
    from ranksum.report.vectors import verification_blocks

    bench = Bench(target=target, command=command, core=core, timeout=timeout)
    suite = load_suite(folder)
    proof = prove_export(core) if prove else None
    verification = bench.run(suite)
    if as_json:
        failed = len(verification.failures)
        document = {"failed": failed, "target": target, **asdict(verification)}
        outputs.print_json(document | {"proof": None if proof is None else asdict(proof)})
    else:
        show(*verification_blocks(verification, bench.place), *proof_blocks(proof))
    if verification.failures or (proof is not None and not proof.proved):
        raise click.exceptions.Exit(FAILED_VERIFICATION)

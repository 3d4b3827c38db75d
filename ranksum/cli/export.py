import shlex

import click

from ranksum.cli import options, outputs
from ranksum.cli.help import Command
from ranksum.report.blocks import CommandLine, Facts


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

    The files are the C core, a header with the profile's settings, and an example program. It also
    shows how much memory they need.
    """
    from ranksum.firmware.export import export_profile
    from ranksum.profiles.builtin import load_profile

    exported = export_profile(load_profile(profile_path), output)
    files = ", ".join(exported["files"])
    memory = (
        f"{exported['memory_bytes']:,} bytes of RAM for the channels; "
        f"{exported['state_bytes']:,} in each slot of saved state"
    )
    rows = [("Wrote", f"{files} in {output}"), ("Memory", memory)]
    rows += [("Pass", f"as {name}, {advice}") for name, advice in exported["derived"].items()]
    next_step = f"cd {shlex.quote(output)} && {exported['build']} && ./example"
    outputs.print_result(exported, [Facts(rows), CommandLine(next_step, "Next")], as_json)

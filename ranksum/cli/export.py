import shlex

import click

from ranksum.cli import options, outputs


@click.command()
@click.argument("profile_path", metavar="PROFILE")
@click.option("-o", "--output", metavar="DIR", required=True, help="The folder to write.")
@options.as_json
def export(profile_path: str, output: str, as_json: bool) -> None:
    """Write the C core, a config header for PROFILE, and an example."""
    from ranksum.firmware.export import export_profile
    from ranksum.profiles.builtin import load_profile
    from ranksum.report.terminal import command_line, facts, show

    exported = export_profile(load_profile(profile_path), output)
    if as_json:
        outputs.print_json(exported)
        return
    files = ", ".join(exported["files"])
    memory = (
        f"{exported['memory_bytes']:,} bytes of RAM for the channels; "
        f"{exported['state_bytes']:,} in each slot of saved state"
    )
    rows = [("Wrote", f"{files} in {output}"), ("Memory", memory)]
    rows += [("Pass", f"as {name}, {advice}") for name, advice in exported["derived"].items()]
    next_step = f"cd {shlex.quote(output)} && {exported['build']} && ./example"
    show(facts(rows), command_line("Next", next_step))

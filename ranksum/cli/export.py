import click

from ranksum.cli import options, outputs


@click.command()
@click.argument("profile_path", metavar="PROFILE")
@click.option("-o", "--output", metavar="DIR", required=True, help="The folder to write.")
@options.as_json
def export(profile_path: str, output: str, as_json: bool) -> None:
    """Write the C core, a config header for PROFILE, and an example."""
    import shlex
    from pathlib import Path

    from ranksum.core.config import config_fields, memory_words, state_bytes
    from ranksum.firmware.export import BUILD_LINE, exported_files
    from ranksum.output import write_files
    from ranksum.profiles.profile import Profile
    from ranksum.report.terminal import command_line, facts, show

    profile = Profile.load(profile_path)
    files = exported_files(profile, Path(output))
    write_files(output, files)
    config = config_fields(profile)
    ram, state = 2 * memory_words(config), state_bytes(config)
    if as_json:
        outputs.print_json(
            {"files": list(files), "build": BUILD_LINE, "memory_bytes": ram, "state_bytes": state}
        )
        return
    rows = [
        ("Wrote", f"{', '.join(files)} in {output}"),
        ("Memory", f"{ram:,} bytes of RAM for the channels; {state:,} in each slot of saved state"),
    ]
    show(
        facts(rows), command_line("Next", f"cd {shlex.quote(output)} && {BUILD_LINE} && ./example")
    )

from typing import TYPE_CHECKING, get_args

import click

from firmware_sim.choices import Policy
from ranksum.cli import options, outputs
from ranksum.errors import InputError, counted
from ranksum.notices import notify
from ranksum.reading.options import ReadOptions

if TYPE_CHECKING:
    from ranksum.profiles.profile import Profile


@click.command()
@click.argument("data", nargs=-1, required=True)
@click.option("--serial", required=True, metavar="S", help="The drive to replay.")
@click.option("--profile", "profile_path", metavar="PROFILE", help="The monitor's profile.")
@click.option(
    "--policy",
    type=click.Choice(get_args(Policy)),
    help="What sets the status.  [default: rank-sum with a profile, or else threshold]",
)
@click.option("--until", "end", metavar="DATE", help="Stop after the readings of this day or time.")
@click.option(
    "--power-cuts",
    type=click.IntRange(min=0),
    default=0,
    metavar="N",
    help="Cut the power in the middle of so many saves.",
)
@options.seed
@options.as_json
@options.reading_to_the_end
def drive(
    data: tuple[str, ...],
    serial: str,
    profile_path: str | None,
    policy: Policy | None,
    end: str | None,
    power_cuts: int,
    seed: int,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Replay a drive through a virtual one, and print its answers for smartctl.

    Read them with:  ranksum drive ... | smartctl -i -H -A -
    """
    from firmware_sim.drive.history import one_drive, up_to
    from firmware_sim.drive.record import record_replay
    from ranksum.reading.read_fleet import read_paths

    profile = _load_profile(profile_path, policy)
    if policy == "threshold" or profile is None:
        if profile is not None or power_cuts:
            notify("--profile and --power-cuts do nothing under the threshold policy.")
        profile = None
    history = one_drive(read_paths(data, reading), serial)
    if end is not None:
        history = up_to(history, end)
    record = record_replay(history, profile, power_cuts, seed)
    if as_json:
        outputs.print_json(record)
        return
    first = record["first_exceeded"]
    status = f"first went bad at {first}" if first else "stayed good"
    readings = counted(record["readings"], "reading")
    notify(f"In {readings} under the {record['policy']} policy, the status {status}.")
    for reason in record["reasons"]:
        notify(f"{reason}.")
    click.echo(record["transcript"], nl=False)


def _load_profile(path: str | None, policy: Policy | None) -> "Profile | None":
    from ranksum.profiles.builtin import load_profile

    if path:
        return load_profile(path)
    if policy == "rank-sum":
        raise InputError(
            "--policy rank-sum needs --profile. `ranksum calibrate -o FILE` makes one."
        )
    return None

from typing import TYPE_CHECKING, get_args

import click

from firmware_sim.choices import Policy
from ranksum.cli import options, outputs
from ranksum.cli.help import Command, flag
from ranksum.cli.reading import DATA_HELP, fleet_flags_to_the_end
from ranksum.errors import InputError, counted
from ranksum.notices import notify
from ranksum.reading.options import ReadOptions

if TYPE_CHECKING:
    from ranksum.profiles.profile import Profile


@click.command(
    cls=Command,
    arguments={"DATA": DATA_HELP},
    examples={
        "See the drive as smartctl would": (
            "ranksum drive fleet.parquet --serial SIM00000007 | smartctl -i -H -A -"
        ),
        "Let a profile set its status": (
            "ranksum drive fleet.parquet --serial SIM00000007 --profile profile.json"
        ),
    },
)
@click.argument("data", nargs=-1, required=True)
@flag("--serial", required=True, metavar="SERIAL", help="The drive in DATA to replay.")
@flag(
    "--profile",
    "profile_path",
    metavar="PROFILE",
    help=f"The profile that the firmware runs. {options.PROFILE_HELP}",
)
@flag(
    "--policy",
    type=click.Choice(get_args(Policy)),
    metavar="POLICY",
    help="What sets the drive's SMART status.",
    otherwise="rank-sum with --profile, or else threshold",
    meanings={
        "threshold": "It is bad while a prefailure attribute is at the vendor's threshold.",
        "rank-sum": "It is bad once the profile has warned.",
    },
)
@flag(
    "--until",
    "end",
    metavar="DATE",
    help="Stop after the readings of this day or time.",
    otherwise="the last reading",
)
@flag(
    "--power-cuts",
    type=click.IntRange(min=0),
    default=0,
    metavar="N",
    help="Cut the power this many times while the firmware saves its state.",
)
@options.seed
@options.as_json
@fleet_flags_to_the_end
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
    """Replay one drive's readings through a virtual drive.

    The virtual drive runs the firmware's C. Its answers to the SMART commands are printed in the
    form that `smartctl -i -H -A -` reads. smartctl needs exactly those flags.
    """
    from firmware_sim.drive.replay import one_drive, record_replay, up_to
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

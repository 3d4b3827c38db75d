import click

from ranksum.cli import options, outputs
from ranksum.errors import InputError, counted
from ranksum.notices import notify
from ranksum.reading.options import ReadOptions


@click.command()
@click.argument("data", nargs=-1, required=True)
@click.option("--serial", required=True, metavar="S", help="The drive to replay.")
@click.option("--profile", "profile_path", metavar="PROFILE", help="The monitor's profile.")
@click.option(
    "--policy",
    type=click.Choice(["threshold", "rank-sum"]),
    help="What sets the status.  [default: rank-sum with a profile, or else threshold]",
)
@click.option("--until", metavar="DATE", help="Stop after the readings of this day or time.")
@click.option(
    "--power-cuts",
    type=click.IntRange(min=0),
    default=0,
    metavar="N",
    help="Cut the power in the middle of so many saves.",
)
@options.seed
@options.as_json
@options.reading
def drive(
    data: tuple[str, ...],
    serial: str,
    profile_path: str | None,
    policy: str | None,
    until: str | None,
    power_cuts: int,
    seed: int,
    as_json: bool,
    reading: ReadOptions,
) -> None:
    """Replay a drive through a virtual one, and print its answers for smartctl.

    Read them with:  ranksum drive ... | smartctl -i -H -A -
    """
    from dataclasses import asdict

    import ranksum
    from firmware_sim.drive.replay import one_drive, replay
    from firmware_sim.drive.transcript import answers, transcript
    from ranksum.evaluation.evaluate import adapter
    from ranksum.reading.read_fleet import read_paths
    from ranksum.reading.tables.times import end_of
    from ranksum.verdicts.explain import explain

    policy = policy or ("rank-sum" if profile_path else "threshold")
    if policy == "rank-sum" and profile_path is None:
        raise InputError(
            "--policy rank-sum needs --profile. `ranksum calibrate -o FILE` makes one."
        )
    profile = ranksum.Profile.load(profile_path) if profile_path else None
    if policy == "threshold" and (profile or power_cuts):
        notify("--profile and --power-cuts do nothing under the threshold policy.")
        profile = None
    history = one_drive(read_paths(data, reading), serial)
    if until is not None:
        early = history.time <= end_of(until, "--until", history.dated)
        if not early.any():
            start = history.format_time(history.time[0])
            raise InputError(f"--until is before the drive's first reading, at {start}.")
        history = history.keep(early)
    if profile is not None:
        history = adapter(history, profile)(history)
    lived = replay(history, profile, power_cuts, seed)
    first = None if lived.first_exceeded is None else history.format_time(lived.first_exceeded)
    reasons = []
    if profile is not None and lived.first_exceeded is not None:
        reasons = explain(profile, history.keep(history.time <= lived.first_exceeded))
    text = transcript(answers(lived.drive))
    if as_json:
        report = {
            "serial": history.serials[0],
            "model": history.models[0],
            "policy": policy,
            "readings": len(history.time),
            "exceeded": lived.drive.exceeded,
            "first_exceeded": first,
            "reasons": reasons,
            "attributes": [asdict(entry) for entry in lived.entries],
            "transcript": text,
        }
        outputs.print_json(report)
        return
    status = f"first went bad at {first}" if first else "stayed good"
    readings = counted(len(history.time), "reading")
    notify(f"In {readings} under the {policy} policy, the status {status}.")
    for reason in reasons:
        notify(f"{reason}.")
    click.echo(text, nl=False)

from dataclasses import replace
from itertools import islice
from typing import Any

import click

from ranksum.cli import options, outputs
from ranksum.errors import InputError, describe_error, printable
from ranksum.reading.options import ReadOptions, ScaleOptions

UNKNOWN = 3


class _Plugin(click.Command):
    """To Nagios, status 2 is a failing drive. So bad usage is 3 here."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        try:
            return super().parse_args(ctx, args)
        except click.UsageError as error:
            error.exit_code = UNKNOWN  # type: ignore[misc]
            raise


@click.command(cls=_Plugin)
@click.argument("data", nargs=-1, required=True)
@click.option("--profile", "profile_path", metavar="PROFILE", help="[default: the built-in one]")
@click.option(
    "--format", "form", type=click.Choice(["table", "nagios", "prometheus"]), default="table"
)
@click.option("-o", "--output", metavar="FILE", help="Write the result here, atomically.")
@click.option(
    "--horizon",
    type=float,
    metavar="DAYS",
    help="How long a warning lasts.  [default: the profile's]",
)
@options.as_json
@options.scaling
@options.reading
@click.pass_context
def check(
    ctx: click.Context,
    /,
    data: tuple[str, ...],
    profile_path: str | None,
    form: str,
    output: str | None,
    horizon: float | None,
    as_json: bool,
    reading: ReadOptions,
    scaling: ScaleOptions,
) -> None:
    """Say which drives to back up now, and why.

    DATA is smartd's logs, smartctl's output, or any fleet; - is standard input. The exit status is
    0 for ok, 1 for a warning, 2 for a failing drive, and 3 for unknown or bad input.
    """
    from ranksum.output import atomic_file
    from ranksum.report import verdicts
    from ranksum.report.terminal import emit
    from ranksum.verdicts.judge import Verdicts

    report: dict[str, Any] = {
        "drives": Verdicts(),
        "problems": [],
        "skipped": [],
        "profile": {"description": "", "limit": None},
    }
    failures = []
    try:
        outputs.check_outputs([*data, *filter(None, [profile_path])], output)
    except InputError as error:
        failures.append(str(error))
        output = None
    try:
        if not failures:
            _fill(report, data, profile_path, horizon, reading, scaling)
    except (InputError, MemoryError, OSError) as error:
        failures.append(describe_error(error))
    report["problems"] += failures
    report = {"status": verdicts.overall(report["drives"], report["problems"])} | report
    pieces = getattr(verdicts, "as_json" if as_json else f"as_{form}")(report)
    try:
        if output is not None:
            with atomic_file(output) as stream:
                stream.writelines(piece.encode() for piece in pieces)
        elif not failures or as_json or form != "table":
            while batch := list(islice(pieces, 1000)):
                emit("".join(batch))
    except (InputError, OSError) as error:
        failures.append(describe_error(error))
    for failure in failures:
        click.echo(f"Error: {printable(failure)}", err=True)
    ctx.exit(UNKNOWN if failures else verdicts.EXIT_STATUS[report["status"]])


def _fill(
    report: dict[str, Any],
    data: tuple[str, ...],
    profile_path: str | None,
    horizon: float | None,
    reading: ReadOptions,
    scaling: ScaleOptions,
) -> None:
    from ranksum.choices import DEFAULT_HORIZON_DAYS
    from ranksum.evaluation.outcomes import check_horizon
    from ranksum.profiles.builtin import builtin_profile
    from ranksum.profiles.profile import Profile
    from ranksum.report.verdicts import describe_profile
    from ranksum.shards.sharding import open_drives
    from ranksum.verdicts.judge import check_drives

    profile = builtin_profile() if profile_path is None else Profile.load(profile_path)
    days = (
        profile.calibration.get("horizon_days", DEFAULT_HORIZON_DAYS)
        if horizon is None
        else horizon
    )
    check_horizon(days)
    description = describe_profile(profile, builtin=profile_path is None)
    report["profile"] = {"description": description, "limit": profile.limit, "horizon_days": days}
    with open_drives(data, replace(reading, tolerant=True), scaling) as drives:
        report["drives"] = check_drives(drives, profile, days)
    intake = drives.intake
    report["problems"], report["skipped"] = intake.problems, list(intake.skipped_files.values())
    report["skipped"] += intake.text_columns.values()

"""The `ranksum collect` command, and the flags that choose this machine's drives."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ranksum.cli import options, outputs
from ranksum.cli.help import Command, flag
from ranksum.collecting.machine import Machine
from ranksum.errors import printable
from ranksum.notices import notify
from ranksum.output import check_folder, write_files

if TYPE_CHECKING:
    from ranksum.collecting.reports import Report

NONE_ANSWERED = 1

machine_options = options.bundled(
    "machine",
    Machine,
    flag(
        "--device",
        "devices",
        multiple=True,
        metavar="PATH[:TYPE]",
        help="Ask this device as well as those that are found, as in /dev/sda:cciss,0. TYPE "
        "is the value of smartctl's -d. May be repeated.",
    ),
    flag(
        "--timeout",
        default=Machine.timeout,
        metavar="SECONDS",
        help="How long to wait for one of this machine's drives.",
    ),
)


@click.command(
    cls=Command,
    arguments={"DIR": "The folder that holds the history. It is made if it is missing."},
    examples={
        "Store today's reports": "sudo ranksum collect history/",
        "Also ask a drive that needs its type named": (
            "sudo ranksum collect history/ --device /dev/sdb:sat"
        ),
    },
)
@click.argument("folder", metavar="DIR")
@machine_options
@flag("--wake", is_flag=True, help="Read sleeping drives too, which spins them up.")
@flag(
    "--ignore",
    "ignore_globs",
    multiple=True,
    metavar="PATTERN",
    help="Store nothing of a drive whose device, serial or model matches, as in 'QEMU*'. A device "
    "that matches is not asked. May be repeated.",
)
@flag(
    "--systemd",
    "unit_folder",
    metavar="UNITS",
    help="Collect nothing now. Write a systemd service and a timer that collect daily. UNITS "
    "is the folder for them, as in /etc/systemd/system.",
)
@options.as_json
@click.pass_context
def collect(
    ctx: click.Context, /, folder: str, machine: Machine, unit_folder: str | None, as_json: bool
) -> None:
    """Add this machine's SMART reports to a history.

    Run it daily as root. Anyone can then run `ranksum check DIR`. It needs smartctl, and does not
    wake a sleeping drive without --wake.

    The exit status is 0 if a report of every device that is not ignored was stored, 1 if they were
    stored but no drive answered, and 2 if nothing was stored.
    """
    check_folder(folder)
    if unit_folder is not None:
        _write_units(Path(folder), machine, Path(unit_folder), as_json)
        return

    from ranksum.collecting.history import store
    from ranksum.collecting.poll import poll_drives

    reports = poll_drives(machine)
    path = store(Path(folder), reports)
    _print_summary(reports, path, as_json)
    if all(report.outcome in ("unread", "ignored") for report in reports):
        click.echo("Error: no drive could be read. The notices above say why.", err=True)
        ctx.exit(NONE_ANSWERED)


def _write_units(folder: Path, machine: Machine, unit_folder: Path, as_json: bool) -> None:
    from ranksum.collecting.machine import systemd_units

    units = systemd_units(folder, machine)
    write_files(unit_folder, units)
    paths = [str(unit_folder / name) for name in units]
    if as_json:
        outputs.print_json({"units": paths})
    else:
        click.echo(printable(f"Wrote {' and '.join(paths)}."))
        click.echo("Next: systemctl enable --now ranksum-collect.timer")


def _print_summary(reports: "Sequence[Report]", path: Path, as_json: bool) -> None:
    for report in reports:
        if report.outcome == "unread":
            notify(str(report.reason))
    if as_json:
        outputs.print_json(
            {"file": str(path), "devices": [_device_json(report) for report in reports]}
        )
        return
    counts = Counter(report.outcome for report in reports)
    tally = ", ".join(f"{count:,} {outcome}" for outcome, count in counts.items())
    click.echo(printable(f"Stored in {path}: {tally}."))


def _device_json(report: "Report") -> dict[str, str | None]:
    return {
        "device": report.device,
        "serial": report.serial,
        "model": report.model,
        "outcome": report.outcome,
        "reason": report.reason,
    }

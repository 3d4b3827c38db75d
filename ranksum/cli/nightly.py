"""The commands for nightly checks: `ranksum setup`, `nightly`, `acknowledge` and `alert-rules`."""

import re
import shlex
import socket
import time
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ranksum.cli import options, outputs
from ranksum.cli.help import Command, flag
from ranksum.cli.supervisor import supervise
from ranksum.cli.unknown_result import unknown_page, unknown_result
from ranksum.durations import DAY, format_day
from ranksum.errors import InputError, describe_error, printable, quoted, suggestion
from ranksum.nightly.config import DEFAULT_CONFIG, Config, ConfigError, load_config, write_config
from ranksum.notices import notify
from ranksum.output import locked, readable_by_all, replace_or_discard, write_stdout

if TYPE_CHECKING:
    from ranksum.verdicts.acknowledge import Acknowledgement

NOT_DELIVERED = 1
CANNOT_CHECK = 2

config_flag = flag(
    "--config", "config_path", default=DEFAULT_CONFIG, metavar="FILE", help="The config, in TOML."
)


@click.command(
    cls=Command,
    context_settings={"allow_extra_args": True},  # click's own error would quote the address
    examples={"Be told on your phone": "sudo ranksum setup --notify ntfys://ntfy.sh/YOUR-TOPIC"},
)
@flag(
    "--notify",
    "addresses",
    multiple=True,
    metavar="ADDRESS",
    help="Add this Apprise address to those that messages go to. May be repeated.",
)
@flag("--undo", is_flag=True, help="Remove the timer or cron job. The config and history stay.")
@config_flag
@click.pass_context
def setup(ctx: click.Context, /, addresses: tuple[str, ...], undo: bool, config_path: str) -> None:
    """Have the drives checked every night.

    It writes a config, checks the drives, starts a systemd timer or a cron job, and sends a test
    message. Running it again keeps your edits. The exit status is 1 if a message did not arrive.
    """
    from ranksum.nightly.run import run_night
    from ranksum.nightly.schedule import has_systemd, schedule, unschedule
    from ranksum.nightly.send import check_addresses, deliver, in_config_terms, new_message
    from ranksum.report.verdicts.summary import summary, tally
    from ranksum.report.verdicts.table import as_short_table

    if ctx.args:
        raise click.UsageError("Put --notify before each address.")
    if undo:
        removed = " and ".join(map(str, unschedule())) or "nothing, since no job was set up"
        click.echo(printable(f"Removed {removed}. The config and the history are kept."))
        return
    check_addresses(addresses)
    config = write_config(config_path, addresses)
    check_addresses(config.notify)
    try:
        result, is_delivered = run_night(config, _nightly_command(config_path))
    except InputError as error:
        raise InputError(f"{in_config_terms(str(error))} Then run setup again.") from None
    write_stdout("".join(as_short_table(result)))
    job = schedule(Path(config_path).absolute())
    click.echo("\n" + printable(f"The config is {config_path}, and {job} runs it every night."))
    if config.notify:
        lines = [f"{summary(result, tally(result.verdicts))}.", "You will be told what changes."]
        test = new_message(f"{socket.gethostname()}: test message from ranksum", [lines], "ok")
        is_delivered &= not deliver([test], config.notify)
        click.echo("A test message was sent." if is_delivered else "A message was not delivered.")
    elif has_systemd():
        notify("With no address, messages reach only the journal. Add one with --notify.")
    ctx.exit(0 if is_delivered else NOT_DELIVERED)


@click.command(cls=Command, examples={"Do now what the timer does": "sudo ranksum nightly"})
@config_flag
@click.pass_context
def nightly(ctx: click.Context, /, config_path: str) -> None:
    """Collect, check, and tell what has changed.

    A quiet night sends nothing. The exit status is 0 however sick the drives are, 1 if a message
    was not delivered, and 2 if the drives could not be checked.
    """
    from ranksum.nightly.run import run_night, tell_of_failure
    from ranksum.nightly.send import deliver, failure_message, in_config_terms

    try:
        config = load_config(config_path)
    except ConfigError as error:
        if error.addresses:
            deliver([failure_message(str(error))], error.addresses)
        raise

    def work() -> int:
        try:
            _, is_delivered = run_night(config, _nightly_command(config_path))
        except (InputError, MemoryError, OSError) as error:
            return on_failure(in_config_terms(describe_error(error)))
        return 0 if is_delivered else NOT_DELIVERED

    def on_failure(error: str) -> int:
        tell_of_failure(error, config)
        stale = {config.page: unknown_page(error), config.metrics: unknown_result("prometheus", "")}
        for path in filter(None, stale):
            with suppress(InputError), readable_by_all():
                replace_or_discard(path, stale[path])
        if config.notify:
            click.echo(f"Error: {printable(error)}", err=True)
        return CANNOT_CHECK

    ctx.exit(supervise(work, on_failure))


def _nightly_command(config_path: str) -> str:
    return shlex.join(["ranksum", "nightly", "--config", config_path])


@click.command(
    cls=Command,
    arguments={
        "SERIAL": "The drive's serial or device. SERIAL@DATE covers only what was known by that "
        "day. With none, the stored acknowledgements are listed."
    },
    examples={
        "Stop the reminders of one drive": "sudo ranksum acknowledge ZA1B2C3D",
        "List what is acknowledged": "sudo ranksum acknowledge --list",
    },
)
@click.argument("serial", required=False)
@flag("--list", "only_list", is_flag=True, help="List the stored acknowledgements.")
@flag("--undo", is_flag=True, help="Remove the drive's acknowledgement, so that it alarms again.")
@config_flag
@options.as_json
def acknowledge(
    serial: str | None, only_list: bool, undo: bool, config_path: str, as_json: bool
) -> None:
    """Stop the reminders of an alarm that you have seen.

    What is known of the drive by now becomes a note, for `nightly` and for `check` on the history.
    Anything new or worse alarms again.
    """
    from ranksum.nightly.record import note_acknowledged
    from ranksum.verdicts.acknowledge import store_acknowledgements, stored_in

    if (undo and not serial) or (only_list and serial):
        raise click.UsageError("--undo needs a SERIAL, and --list takes none.")
    config = load_config(config_path)
    folder = Path(config.history)
    if serial:
        new = None if undo else _acknowledgement(serial, config)
        with locked(folder):
            stored = stored_in(folder)
            name = _stored_name(serial, stored) if new is None else new.name
            kept = [each for each in stored if each.name != name]
            store_acknowledgements(folder, kept if new is None else [*kept, new])
            note_acknowledged(folder, name)
    listed = stored_in(folder)
    if as_json:
        outputs.print_json({"acknowledged": [{"name": a.name, "date": a.date} for a in listed]})
        return
    lines = [printable(f"{each.name} is acknowledged as of {each.date}.") for each in listed]
    click.echo("\n".join(lines) or "No drive is acknowledged.")


def _stored_name(given: str, stored: "list[Acknowledgement]") -> str:
    """Return the stored spelling of an acknowledged drive's name, or raise InputError."""
    from ranksum.fleet.identity import canonical_serials

    names = [each.name for each in stored]
    name = canonical_serials([given], names)[given]
    if name not in names:
        hint = suggestion(given, names) or " Give a name that --list shows."
        raise InputError(f"{quoted(given)} is not acknowledged.{hint}")
    return name


def _acknowledgement(given: str, config: Config) -> "Acknowledgement":
    """Return an acknowledgement of what the data shows now. Raise InputError for a wrong name."""
    from ranksum.nightly.run import check_as_configured
    from ranksum.verdicts.acknowledge import Acknowledgement, parse_acknowledgement

    before = check_as_configured(config)
    # Stop at the newest reading. Tonight's run may find worse before the day ends, and must alarm.
    until = before.newest_time or int(time.time())
    if any("://" in each for each in config.data):
        until = until // DAY * DAY + DAY - 1  # a server gives only each day's last sample
    new = Acknowledgement(given, format_day(until), until)
    if re.search(r"@\d{4}-", given):
        dated = parse_acknowledgement(given)
        new = dated._replace(until=min(dated.until, until))
    after = check_as_configured(config, new)
    for problem in set(after.problems) - set(before.problems):
        raise InputError(problem.removeprefix("--acknowledge "))
    # Device names can change, so a drive that was named by its device is stored by its serial.
    drives = after.verdicts.without_readings()
    serials = [
        each["serial"]
        for each in drives
        if new.name in (each["device"], each["by_id"]) and not each["gone"]
    ]
    return new._replace(name=serials[0]) if len(serials) == 1 else new


@click.command(
    cls=Command,
    examples={"Save them for Prometheus": "ranksum alert-rules > ranksum-alerts.yml"},
)
def alert_rules() -> None:
    """Print Prometheus's alert rules for ranksum's metrics.

    List the file under `rule_files`. The metrics come from `nightly`, or from `check --format
    prometheus`.
    """
    write_stdout(files("ranksum.report.verdicts").joinpath("ranksum-alerts.yml").read_text())

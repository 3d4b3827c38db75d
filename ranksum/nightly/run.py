"""Do one night's work: collect, check, write the page and the metrics, and send the news."""

import re
import socket
import time
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from ranksum.choices import DRIVES_ON_PAGE
from ranksum.durations import DAY, format_day
from ranksum.errors import InputError
from ranksum.nightly.config import Config
from ranksum.nightly.record import Message, Record, load_record, save_record
from ranksum.nightly.send import deliver, failure_message, send_heartbeat
from ranksum.notices import held_notices, notify
from ranksum.output import locked, readable_by_all, replace_or_discard
from ranksum.reading.options import ReadOptions, ScaleOptions

if TYPE_CHECKING:
    from ranksum.verdicts.acknowledge import Acknowledgement
    from ranksum.verdicts.check import CheckResult

_STALE_AFTER = 8 * DAY  # some data is collected only weekly


def check_as_configured(config: Config, *acknowledged: "Acknowledgement") -> "CheckResult":
    """Check the config's data, or else its history. Raise InputError if that cannot be done."""
    from ranksum.verdicts.acknowledge import stored_in
    from ranksum.verdicts.check import check_data

    stored = stored_in(Path(config.history))
    with held_notices():  # or cron would mail them every night
        result = check_data(
            config.data or [config.history],
            config.profile or None,
            config.horizon or None,
            ReadOptions(selector=config.selector or None),
            ScaleOptions(),
            history_count=DRIVES_ON_PAGE if config.page else 0,
            acknowledged=[*stored, *acknowledged],
            ignore=config.ignore,
        )
    if result.error is not None:
        raise InputError(result.error)
    return result


def run_night(config: Config, command: str) -> tuple["CheckResult", bool]:
    """Collect, check and notify. Return the result, and whether every message was delivered.

    `command` goes in the page's footer.
    """
    from ranksum.collecting.history import store
    from ranksum.collecting.poll import poll_drives
    from ranksum.nightly.message import compose
    from ranksum.nightly.news import find_news
    from ranksum.nightly.self_tests import start_self_tests

    folder = Path(config.history)
    host = socket.gethostname()
    reports = [] if config.data else poll_drives(config.machine)
    if reports:
        store(folder, reports)
    result = check_as_configured(config)
    file_before_device = rf"^{re.escape(str(folder))}/\S+: (?=/)"
    problems = [re.sub(file_before_device, "", problem) for problem in result.problems]
    problems += _write_outputs(result, config, command)
    if not (result.counts or result.asleep or problems):
        problems.append("the data has no drive that is in service.")
    if not problems and result.newest_time and time.time() - result.newest_time > _STALE_AFTER:
        problems.append(f"the data has had no new reading since {format_day(result.newest_time)}.")
    verdicts = list(result.verdicts)
    with locked(folder):
        record = load_record(folder)
        news = find_news(verdicts, result.ignored, problems, record, int(time.time()))
        is_delivered = _tell(compose(news, verdicts, host), record, config)
        if config.short_test_every or config.long_test_every:
            failing = {each["serial"] for each in verdicts if each["status"] == "failing"}
            start_self_tests(config, reports, failing, record["tests_started"])
            _save(record, config)
    if config.heartbeat and is_delivered:
        send_heartbeat(config.heartbeat, host)
    return result, is_delivered


def _write_outputs(result: "CheckResult", config: Config, command: str) -> list[str]:
    """Write the page and the metrics. Return any errors, which must not hold up the message."""
    from ranksum.report.verdicts.page import as_page
    from ranksum.report.verdicts.prometheus import as_prometheus

    texts = {}
    if config.page:
        texts[config.page] = as_page(result, DRIVES_ON_PAGE, command)
    if config.metrics:
        texts[config.metrics] = "".join(as_prometheus(result))
    errors = []
    for path, text in texts.items():
        try:
            with readable_by_all():  # since a server reads them
                replace_or_discard(path, text)
        except InputError as error:
            errors.append(str(error))
    return errors


def tell_of_failure(error: str, config: Config) -> None:
    """Say that tonight's run could not check. This needs neither Polars nor a sound history."""
    message = failure_message(error)
    with ExitStack() as lock:
        try:
            lock.enter_context(locked(Path(config.history)))
        except InputError:
            deliver([message], config.notify)
            return
        record = load_record(Path(config.history))
        owed = record["undelivered"]
        record["undelivered"] = [each for each in owed if each["title"] != message["title"]]
        record["problems"][message["title"]] = message["time"]  # so that its end is told too
        _tell(message, record, config)


def _tell(message: Message | None, record: Record, config: Config) -> bool:
    """Send the message after any that are still undelivered.

    Return whether all were delivered and the record was saved. The message is saved as undelivered
    before it is sent, so a crash can repeat it but cannot lose it.
    """
    if message is not None:
        record["undelivered"].append(message)
    is_saved = _save(record, config)
    if not record["undelivered"]:
        return is_saved
    record["undelivered"] = deliver(record["undelivered"], config.notify)
    return _save(record, config) and not record["undelivered"]


def _save(record: Record, config: Config) -> bool:
    """Save the record, and return whether that worked. If not, the next run repeats the news."""
    try:
        save_record(Path(config.history), record)
    except InputError as error:
        notify(str(error))
        return False
    return True

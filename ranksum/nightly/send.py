"""Deliver messages with Apprise. Addresses hold secrets, so they are named only by number."""

import hashlib
import logging
import re
import socket
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ranksum.durations import HOUR, format_day
from ranksum.errors import InputError, printable
from ranksum.nightly.record import Level, Message
from ranksum.notices import notify
from ranksum.output import write_stdout
from ranksum.verdicts.verdict import WAKE_IT

if TYPE_CHECKING:
    from apprise import Apprise

_TYPES: dict[Level, str] = {
    "failing": "failure",
    "warning": "warning",
    "unknown": "warning",
    "watch": "info",
    "ok": "success",
}
_HEARTBEAT_SECONDS = 20
# Chat services take @everyone, <@123> and <!channel> as mentions, even in plain text.
_MENTION = re.compile(r"(?<!\w)@(?=\w)|<(?=[@!#])")


def new_message(title: str, paragraphs: Sequence[Sequence[str]], level: Level) -> Message:
    """Return a message of these lines, in which no text from a drive can act as markup."""

    def as_text(line: str) -> str:
        return _MENTION.sub(r"\g<0> ", printable(in_config_terms(line)))

    texts = ("\n".join(as_text(line) for line in lines if line) for lines in paragraphs)
    body = "\n\n".join(filter(None, texts))
    return Message(
        title=as_text(title), body=body, level=level, time=int(time.time()), delivered_to=[]
    )


def in_config_terms(text: str) -> str:
    """Reword advice that names flags of `check` and `collect`, so that it names config keys."""
    text = text.replace(WAKE_IT, "Set wake = true in the config, or give `collect` --wake")
    text = re.sub(r", or [\w ]+ --until", "", text)
    text = text.replace("--device", "--devices")
    return re.sub(r"--(devices|ignore|timeout|selector)\b", r"the config's `\1`", text)


def failure_message(error: str) -> Message:
    """Return the message of a run that could not check the drives."""
    title = f"{socket.gethostname()}: ranksum cannot check the drives"
    return new_message(title, [[error], ["No drive is watched until this is mended."]], "unknown")


def check_addresses(addresses: Sequence[str]) -> None:
    """Raise InputError if Apprise cannot use one of the addresses."""
    for number, address in enumerate(addresses, 1):
        if not address.isprintable() or _sender(address) is None:
            raise InputError(
                f"{_name(number, address)} is not one that Apprise can use. Write it as in "
                "mailto://user:password@example.com or ntfys://ntfy.sh/TOPIC."
            )


def deliver(messages: Sequence[Message], addresses: Sequence[str]) -> list[Message]:
    """Send each message to each address that lacks it, and return those still to be delivered.

    A message that no address has taken is printed, for cron or the journal. If there are no
    addresses, printing counts as delivery.
    """
    hashes = [hashlib.sha256(address.encode()).hexdigest()[:16] for address in addresses]
    for number, (address, own_hash) in enumerate(zip(addresses, hashes, strict=True), 1):
        owed = [message for message in messages if own_hash not in message["delivered_to"]]
        # All are tried, since a service may refuse one for good, for its length or its words.
        for message in owed:
            if _send(address, _title(message), message["body"], message["level"]):
                message["delivered_to"].append(own_hash)
        if any(own_hash not in message["delivered_to"] for message in owed):
            notify(
                f"{_name(number, address)} did not take a message. To see why, run: "
                "apprise -vv -b test ADDRESS"
            )
    unsent = [message for message in messages if not message["delivered_to"]]
    try:
        write_stdout("\n".join(f"{_title(each)}\n\n{each['body']}\n" for each in unsent))
    except OSError:
        if not addresses:
            return unsent
    return [message for message in messages if not set(hashes) <= set(message["delivered_to"])]


def send_heartbeat(address: str, host: str) -> None:
    """Signal that the run took place: fetch a web address, or send a message to any other."""
    if address.lower().startswith(("http://", "https://")):
        import urllib3

        try:
            has_worked = urllib3.request("GET", address, timeout=_HEARTBEAT_SECONDS).status < 400
        except (urllib3.exceptions.HTTPError, ValueError):
            has_worked = False
    else:
        has_worked = _send(address, f"{host}: ranksum ran", "The drives were checked.", "ok")
    if not has_worked:
        notify("The heartbeat address did not answer.")


def _title(message: Message) -> str:
    is_late = time.time() - message["time"] > HOUR
    return message["title"] + (f" (of {format_day(message['time'])})" if is_late else "")


def _name(number: int, address: str) -> str:
    scheme = re.match(r"[a-z0-9]{1,20}(?=://)", address)
    return f"Address {number}" + (f" ({scheme[0]})" if scheme else "")


def _sender(address: str) -> "Apprise | None":
    import apprise

    logging.getLogger("apprise").disabled = True  # its records hold parts of the address
    asset = apprise.AppriseAsset(app_id="ranksum", app_desc="ranksum", async_mode=False)
    sender = apprise.Apprise(asset=asset)
    return sender if sender.add([address]) else None


def _send(address: str, title: str, body: str, level: Level) -> bool:
    """Send a message, and return whether it was taken. Apprise escapes it for HTML or Markdown."""
    try:
        sender = _sender(address)
        if sender is None:
            return False
        return bool(sender.notify(body, title, _TYPES[level], body_format="text"))
    except Exception:  # a plugin's error may quote the address, and must not stop the others
        return False

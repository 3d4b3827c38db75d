"""Convert a vector's steps to lines of the protocol in ranksum_protocol.h, and parse replies."""

import re
from collections.abc import Iterable
from typing import get_args

from ranksum.core.config import ChannelFields, ConfigFields
from ranksum.core.constants import MISSING
from ranksum.errors import quoted
from ranksum.firmware.vectors.ports import Port, PortError
from ranksum.firmware.vectors.records import Op, Request, Result, Status, Vector

STATUSES: tuple[Status, ...] = get_args(Status)
_NUMBER = re.compile(r"(0[xX])?[0-9a-fA-F]{1,16}")


def version_needed(case: Vector) -> int:
    return case.get("protocol", 1)


def port_version(port: Port) -> int:
    """Return the port's protocol version.

    A port of version 1 does not know the request, and may crash on it or reply with anything.
    """
    try:
        words = port.answer("version").split()
    except PortError:
        words = []
    if len(words) == 2 and all(map(_NUMBER.fullmatch, words)) and int(words[0], 16) == 0:
        return int(words[1], 16)
    port.restart()
    return 1


def request_lines(request: Request) -> list[str]:
    """Return a request's lines. Only `init` has several; all but its last are answered with 0."""
    lines = []
    if request["op"] == "init":
        config = request["config"]
        lines.append(format_request("config", config_numbers(config).values()))
        for channel in config["channels"]:
            numbers = [*channel_numbers(channel).values(), *channel["reference"]]
            lines.append(format_request("channel", numbers))
    return [*lines, format_request(request["op"], _arguments(request))]


def reply_line(result: Result) -> str:
    """Return the line that a port replies with for this result."""
    numbers = [STATUSES.index(result["status"])]
    numbers += bytes.fromhex(result.get("state", ""))
    numbers += result.get("values", [])
    numbers += result.get("half_ranks", [])
    if "sum" in result:
        numbers.append(result["sum"])
    if "sequence" in result:
        numbers.append(result["sequence"])
    if "statistic" in result:
        numbers += [result["statistic"], result["warning"], *result["contributions"]]
    return " ".join(f"{number:x}" for number in numbers)


def send_request(request: Request, port: Port) -> Result:
    """Send a request to the port and return its parsed reply, or raise PortError."""
    *leading, last = request_lines(request)
    for line in leading:
        result = _parse_reply("init", port.answer(line))
        if result["status"] != "ok":
            return result
    return _parse_reply(request["op"], port.answer(last))


def _arguments(request: Request) -> list[int]:
    if request["op"] == "sum":
        warning = request["warning"]
        return [request["zeros"], len(warning), *warning, *request["reference"]]
    if request["op"] == "update":
        return [MISSING if reading is None else reading for reading in request["readings"]]
    if request["op"] == "load":
        return _slot_numbers(request["slots"])
    if request["op"] == "resume":
        slots = request["slots"]
        given = sum(1 << place for place, slot in enumerate(slots) if slot is not None)
        return [given, *_slot_numbers(slots)]
    if "words" in request:
        return [request["words"]]
    if "size" in request:
        return [request["size"]]
    if "count" in request:
        return [request["count"]]
    return request.get("values", [])


def _slot_numbers(slots: Iterable[str | None]) -> list[int]:
    """Return the size of a slot, followed by the bytes of each slot that is not None."""
    given = [bytes.fromhex(slot) for slot in slots if slot is not None]
    return [len(given[0]) if given else 0, *b"".join(given)]


def config_numbers(config: ConfigFields) -> dict[str, int]:
    """Return the numbers of a `config` line in order, by their names in C."""
    return {
        "rule": config["rule"],
        "limit": config["limit"],
        "attribute_count": config["attribute_count"],
        "tag": config["tag"],
    }


def channel_numbers(channel: ChannelFields) -> dict[str, int]:
    """Return the numbers of a `channel` line that precede its reference, by their names in C."""
    return {
        "attribute": channel["attribute"],
        "transform": channel["transform"],
        "zeros": channel["zeros"],
        "window": channel["window"],
        "weight": channel["weight"],
        "limit": channel["limit"],
    }


def format_request(verb: str, numbers: Iterable[int]) -> str:
    """Return a line of the protocol: the verb, and then the numbers in hexadecimal."""
    return " ".join([verb, *(f"{number:x}" for number in numbers)])


def _parse_reply(op: Op, reply: str) -> Result:
    words = reply.split()
    if words == ["overrun"]:
        raise PortError("crash", "it wrote outside a buffer that it was given")
    result = None
    if words and all(_NUMBER.fullmatch(word) for word in words):
        status, *numbers = (int(word, 16) for word in words)
        if status == 0:
            result = _parse_ok_reply(op, numbers)
        elif status < len(STATUSES) and not numbers:
            result = Result(status=STATUSES[status])
    if result is None:
        raise PortError("nonsense", f"{quoted(reply.strip())} is not a reply to {op}")
    return result


def _parse_ok_reply(op: Op, numbers: list[int]) -> Result | None:
    """Parse the numbers that follow a status of ok. Return None if they do not fit `op`."""
    if op == "init" and not numbers:
        return {"status": "ok"}
    if op == "sort":
        return {"status": "ok", "values": numbers}
    if op == "rank":
        return {"status": "ok", "half_ranks": numbers}
    if op == "sum" and len(numbers) == 1:
        return {"status": "ok", "sum": numbers[0]}
    if op == "sequence" and len(numbers) == 1:
        return {"status": "ok", "sequence": numbers[0]}
    if op in ("save", "save_changes") and all(number < 256 for number in numbers):
        return {"status": "ok", "state": bytes(numbers).hex()}
    if op in ("update", "clear", "load", "resume", "contributions") and len(numbers) > 2:
        statistic, warning, *contributions = numbers
        if warning in (0, 1):
            return {
                "status": "ok",
                "statistic": statistic,
                "warning": bool(warning),
                "contributions": contributions,
            }
    return None

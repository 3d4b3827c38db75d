"""A vector's steps as lines of the protocol in ranksum_protocol.h, and replies as results."""

import re
from collections.abc import Iterable
from typing import get_args

from ranksum.core.config import ChannelFields, ConfigFields
from ranksum.errors import quoted
from ranksum.firmware.vectors.ports import Port, PortError
from ranksum.firmware.vectors.records import Op, Request, Result, Status, Vector

STATUSES: tuple[Status, ...] = get_args(Status)
MISSING = 2**64 - 1
_NUMBER = re.compile(r"(0[xX])?[0-9a-fA-F]{1,16}")


def version_needed(case: Vector) -> int:
    return case.get("protocol", 1)


def version_spoken(port: Port) -> int:
    """Version 1 has no such request, so a port of that version may do anything with it."""
    try:
        words = port.answer("version").split()
    except PortError:
        words = []
    if len(words) == 2 and all(map(_NUMBER.fullmatch, words)) and int(words[0], 16) == 0:
        return int(words[1], 16)
    port.restart()
    return 1


def request_lines(request: Request) -> list[str]:
    """Only `init` takes several lines. The reply to each but the last is a bare 0."""
    if request["op"] == "init":
        config = request["config"]
        init = _line("init", _arguments(request))
        return [_config_line(config), *map(_channel_line, config["channels"]), init]
    return [_line(request["op"], _arguments(request))]


def reply_line(result: Result) -> str:
    """The reply that a port gives for this result."""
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
    return " ".join(_hexadecimal(numbers))


def perform(request: Request, port: Port) -> Result:
    """What the port makes of a request. Raises PortError."""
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
    """The size of a slot, and then the bytes of those that are given."""
    given = [bytes.fromhex(slot) for slot in slots if slot is not None]
    return [len(given[0]) if given else 0, *b"".join(given)]


def _config_line(config: ConfigFields) -> str:
    numbers = [config["rule"], config["limit"], config["attribute_count"], config["tag"]]
    return _line("config", numbers)


def _channel_line(channel: ChannelFields) -> str:
    numbers = [
        channel["attribute"],
        channel["transform"],
        channel["zeros"],
        channel["window"],
        channel["weight"],
        channel["limit"],
        *channel["reference"],
    ]
    return _line("channel", numbers)


def _line(verb: str, numbers: Iterable[int]) -> str:
    return " ".join([verb, *_hexadecimal(numbers)])


def _hexadecimal(numbers: Iterable[int]) -> list[str]:
    return [f"{number:x}" for number in numbers]


def _parse_reply(op: Op, reply: str) -> Result:
    words = reply.split()
    if words == ["overrun"]:
        raise PortError("crash", "it wrote outside a buffer that it was given")
    result = None
    if words and all(_NUMBER.fullmatch(word) for word in words):
        status, *numbers = (int(word, 16) for word in words)
        if status == 0:
            result = _success(op, numbers)
        elif status < len(STATUSES) and not numbers:
            result = Result(status=STATUSES[status])
    if result is None:
        raise PortError("nonsense", f"{quoted(reply.strip())} is not a reply to {op}")
    return result


def _success(op: Op, numbers: list[int]) -> Result | None:
    """What the numbers after a status of ok say, or None if `op` has no such reply."""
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

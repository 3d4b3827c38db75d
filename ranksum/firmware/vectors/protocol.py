"""A vector's steps as lines of the protocol in ranksum_protocol.h, and replies as results."""

import re
from typing import Any

from ranksum.errors import quoted
from ranksum.firmware.vectors.ports import Port, PortError

Step = dict[str, Any]
Result = dict[str, Any]

# By their values in ranksum.h.
STATUSES = (
    *("ok", "bad_argument", "bad_size", "bad_option", "bad_attribute"),
    *("bad_reference", "bad_reading", "no_room", "bad_state", "other_config"),
)
MISSING = 2**64 - 1
_CONFIG = ("rule", "limit", "attribute_count", "tag")
_CHANNEL = ("attribute", "transform", "zeros", "window", "weight", "limit")


def requests(step: Step) -> list[str]:
    """Only `init` takes several lines. The reply to each but the last is a bare 0."""
    op = step["op"]
    if op == "init":
        config = step["config"]
        channels = [
            _line("channel", *(channel[key] for key in _CHANNEL), *channel["reference"])
            for channel in config["channels"]
        ]
        return [_line("config", *(config[key] for key in _CONFIG)), *channels, "init"]
    if op == "sum":
        return [
            _line(op, step["zeros"], len(step["warning"]), *step["warning"], *step["reference"])
        ]
    if op == "update":
        return [_line(op, *(MISSING if value is None else value for value in step["readings"]))]
    if op == "load":
        return [_line(op, len(step["slots"][0]) // 2, *bytes.fromhex("".join(step["slots"])))]
    return [_line(op, *step.get("values", ()))]


def reply_line(result: Result) -> str:
    numbers = [STATUSES.index(result["status"]), *bytes.fromhex(result.get("state", ""))]
    for key in ("values", "half_ranks", "sum", "statistic", "warning", "contributions"):
        value = result.get(key, [])
        numbers += value if isinstance(value, list) else [value]
    return _line("", *numbers).lstrip()


def perform(step: Step, port: Port) -> Result:
    """What the port makes of a step. Raises PortError."""
    *leading, last = requests(step)
    for request in leading:
        if (result := _result("init", port.answer(request)))["status"] != "ok":
            return result
    return _result(step["op"], port.answer(last))


def _line(verb: str, *numbers: int) -> str:
    return " ".join([verb, *(f"{number:x}" for number in numbers)])


def _result(op: str, reply: str) -> Result:
    words = reply.split()
    if words and all(re.fullmatch(r"(0[xX])?[0-9a-fA-F]{1,16}", word) for word in words):
        status, *numbers = (int(word, 16) for word in words)
        if status < len(STATUSES) and not numbers and (status or op == "init"):
            return {"status": STATUSES[status]}
        if status == 0 and (fields := _fields(op, numbers)) is not None:
            return {"status": "ok"} | fields
    raise PortError("nonsense", f"{quoted(reply.strip())} is not a reply to {op}")


def _fields(op: str, numbers: list[int]) -> Result | None:
    if op in ("sort", "rank"):
        return {"values" if op == "sort" else "half_ranks": numbers}
    if op == "sum" and len(numbers) == 1:
        return {"sum": numbers[0]}
    if op == "save" and all(number < 256 for number in numbers):
        return {"state": bytes(numbers).hex()}
    if op in ("update", "clear", "load") and len(numbers) > 2 and numbers[1] < 2:
        return {"statistic": numbers[0], "warning": bool(numbers[1]), "contributions": numbers[2:]}
    return None

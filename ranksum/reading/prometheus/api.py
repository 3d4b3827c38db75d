"""Call Prometheus's query API. Any answer that is not whole raises an error."""

import json
import re
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ranksum.errors import InputError, quoted
from ranksum.reading.formats.monitors.exporter_metrics import Labels
from ranksum.reading.formats.monitors.exporter_readings import Samples
from ranksum.reading.prometheus.access import PASSWORD, TENANT, TOKEN, USER
from ranksum.reading.prometheus.period import Grid
from ranksum.reading.prometheus.transport import Parameters, Reply, TooLargeError, Transport

# How Prometheus, Thanos, Mimir and VictoriaMetrics say that a query is too large.
_TOO_LARGE = re.compile(
    r"too many (samples|points|series)|maximum resolution|exceed(s|ed)\b.*\b(limit|max)"
    r"|limit.*exceeded|cannot select more than",
    re.IGNORECASE,
)
_REQUEST_TOO_LONG = (413, 414)
_NO_DATA_THEN = "No StoreAPIs matched"  # Thanos's warning for a period before its data

_STRING = r"""(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`)"""
_MATCHER = rf"[a-zA-Z_]\w*\s*(?:=~|!~|!=|=)\s*{_STRING}"
_MATCHERS = re.compile(rf"{_MATCHER}(?:\s*,\s*{_MATCHER})*")


class Api:
    def __init__(self, transport: Transport) -> None:
        self._transport = transport

    def series(self, selector: str, start: int, end: int) -> list[Labels]:
        """Return the series that may have samples between these times, in milliseconds."""
        period = {"start": _seconds(start), "end": _seconds(end)}
        found = self._data("series", {"match[]": selector, **period}) or []
        if not isinstance(found, list) or not all(map(_is_labels, found)):
            raise self._not_understood()
        return found

    def at_each_step(self, query: str, grid: Grid) -> Samples:
        """Return the query's value at the end of each of the grid's intervals."""
        if grid.length == 1:
            samples = self.at(query, grid.end)
        else:
            steps = {
                "start": _seconds(grid.start + grid.step),
                "end": _seconds(grid.end),
                "step": _seconds(grid.step),
            }
            samples = self._samples(self._data("query_range", {"query": query, **steps}))
        since_start = samples.times - grid.start
        if ((since_start % grid.step != 0) | (since_start <= 0) | (samples.times > grid.end)).any():
            raise self._transport.error("it answered for other times than were asked.")
        return samples

    def at(self, query: str, time: int) -> Samples:
        """Return the query's value at one time, in milliseconds."""
        return self._samples(self._data("query", {"query": query, "time": _seconds(time)}))

    def _samples(self, data: Any) -> Samples:
        try:
            result = data["result"]
            labels = [series["metric"] for series in result]
            points = [series["points"] for series in result]
            series = np.repeat(np.arange(len(points)), [len(own) for own in points] or 0)
            times, values = np.concatenate([np.empty((0, 2)), *points]).T
        except (AttributeError, LookupError, OverflowError, TypeError, ValueError):
            raise self._not_understood() from None
        is_sound = isinstance(result, list) and (np.abs(times) < 2**40).all()
        if not is_sound or not all(map(_is_labels, labels)):
            raise self._not_understood()
        return Samples(labels, series, np.rint(times * 1000).astype(np.int64), values)

    def _data(self, endpoint: str, parameters: Parameters) -> Any:
        reply = self._transport.get(f"/api/v1/{endpoint}", parameters)
        try:
            answer = _decode(reply.body)
        except (LookupError, OverflowError, RecursionError, TypeError, ValueError):
            answer = None
        if not isinstance(answer, dict):
            answer = {}
        if reply.status != 200 or answer.get("status") != "success":
            raise self._refusal(reply, answer.get("error"))
        warnings = answer.get("warnings")
        if isinstance(warnings, list):
            warnings = [warning for warning in warnings if _NO_DATA_THEN not in str(warning)]
        if warnings or answer.get("isPartial"):
            reason = self._transport.quote(warnings or "no reason is given")
            raise self._transport.error(
                f"its answer is only partial, so drives may be missing: {reason}."
            )
        return answer.get("data")

    def _refusal(self, reply: Reply, reason: object) -> InputError:
        error = self._transport.error
        if reply.status in (401, 403):
            return error(
                f"it refused access (HTTP {reply.status}). Set or correct {TOKEN}, or {USER} and "
                f"{PASSWORD}. Mimir also needs {TENANT}."
            )
        if reply.status in _REQUEST_TOO_LONG or _TOO_LARGE.search(str(reason)):
            said = self._transport.quote(reason or f"HTTP {reply.status}")
            return error(f"it refuses even the smallest query: {said}.", TooLargeError)
        if reason:
            return error(
                f"the query failed (HTTP {reply.status}): {self._transport.quote(reason)}."
            )
        if reply.status == 200 and reply.body.lstrip().startswith(b"{"):
            return self._not_understood()
        is_page = reply.body.lstrip().startswith(b"<")
        what = "a web page" if is_page else "something"
        return error(
            f"it answered (HTTP {reply.status}) with {what} that is not from Prometheus's API. "
            "Check the port, the path before /api/v1, and any proxy or login in between."
        )

    def _not_understood(self) -> InputError:
        return self._transport.error("its answer is cut short, or is not in Prometheus's format.")


def _decode(body: bytes) -> Any:
    """Parse an answer, and give each series its samples as an array of `points`.

    Most series repeat another's samples to the letter, as thresholds and counts of zero do. So the
    samples are cut out of the text, and each distinct list is parsed once. A list that is spelled
    another way stays in the text, and is parsed with it.
    """
    head, *tails = body.split(b'"values":[[')
    positions: dict[bytes, int] = {}
    pieces = [head]
    for tail in tails:
        pairs, _, rest = tail.partition(b"]]")
        position = positions.setdefault(pairs, len(positions))
        pieces.append(b'"cut out":%d%b' % (position, rest))
    arrays = [_points(json.loads(b"[[%b]]" % pairs)) for pairs in positions]

    def with_points(member: dict[str, Any]) -> dict[str, Any]:
        if not isinstance(member.get("metric"), dict):
            return member
        if "cut out" in member:
            points = arrays[member["cut out"]]
        else:
            points = _points(member.get("values") or [member.get("value", ())])
        return {"metric": member["metric"], "points": points}

    return json.loads(b"".join(pieces), object_hook=with_points)


def _points(pairs: Sequence[Any]) -> NDArray[np.float64]:
    """Return a row of time and value for each sample."""
    numbers = np.fromiter(map(float, chain.from_iterable(pairs)), np.float64)
    return numbers.reshape(len(pairs), 2)


def _is_labels(labels: object) -> bool:
    return isinstance(labels, dict) and set(map(type, labels.values())) <= {str}


def _seconds(milliseconds: int) -> str:
    return f"{milliseconds / 1000:.3f}"


def user_matchers(selector: str | None) -> str:
    """Return the label matchers in --selector, without any braces."""
    if selector is None:
        return ""
    text = selector.strip()
    if text.startswith("{") and text.endswith("}"):
        text = text[1:-1]
    text = text.strip().removesuffix(",")
    if not _MATCHERS.fullmatch(text):
        raise InputError(
            f"--selector is {quoted(selector)}; write label matchers with their values in quotes, "
            """as --selector 'job="smart",instance=~"db.*"'."""
        )
    return text


def any_of(label: str, values: Iterable[str]) -> str:
    """Return a label matcher. An empty value matches the series that lack the label."""
    escaped = (re.sub(r"[\\.+*?()|\[\]{}^$]", r"\\\g<0>", value) for value in sorted(values))
    return f"{label}=~{json.dumps('|'.join(escaped), ensure_ascii=False)}"


def selector(*matchers: str) -> str:
    return "{" + ",".join(filter(None, matchers)) + "}"

"""Put the night's news into a message that is short enough for a phone."""

import shlex
from collections import defaultdict
from collections.abc import Sequence

from ranksum.errors import counted, listed, one_in
from ranksum.nightly.news import DriveNews, News, has_finding, is_acknowledged, is_alarm, level_of
from ranksum.nightly.record import LEVELS, Level, Message
from ranksum.nightly.send import new_message
from ranksum.smart.attributes import COUNTED_THINGS
from ranksum.verdicts.verdict import LOST_CODES, UNCALIBRATED, FindingFields, Verdict

_DRIVES_IN_FULL = 5  # the next get a line each
_LINES_LISTED = 10  # of those other drives, and of problems
_REASONS_SHOWN = 4
_ABSENT_CODES = ("missing", "silent", "left")
_STATES: dict[Level, str] = {
    "failing": "is failing",
    "warning": "has a warning",
    "unknown": "cannot be checked",
    "watch": "is worth watching",
    "ok": "is ok",
}


def compose(news: News, verdicts: Sequence[Verdict], host: str) -> Message | None:
    """Return the message, or None on a quiet night. `host` is the machine that sends it."""
    drives = sorted(news.drives, key=_urgency, reverse=True)
    pools = _endangered_pools(drives, verdicts)
    headlines = [_headline(each, host) for each in drives]
    paragraphs = [_paragraph(each, host) for each in drives[:_DRIVES_IN_FULL]]
    others = drives[_DRIVES_IN_FULL:]
    paragraphs.append(_cut([f"{_headline(each, host)}: {each.told['serial']}" for each in others]))
    level = _urgency_level(drives[0]) if drives else "ok"
    if news.problems:
        paragraphs.append(_cut([f"Problem: {problem}" for problem in news.problems]))
        is_worst = not is_alarm(level) or (drives[0].kind == "reminder" and news.has_new_problem)
        headlines.insert(0 if is_worst else 1, f"{host}: the check is incomplete")
        level = level if is_alarm(level) else "unknown"
    elif news.problems_ended:
        paragraphs.append(["The problems that you were told of have ended or are acknowledged."])
        headlines.append(f"{host}: the check is complete again")
    if not headlines:
        return None
    title = headlines[0] + (f" (and {len(headlines) - 1} more)" if len(headlines) > 1 else "")
    for (own_host, pool), members in reversed(pools.items()):
        title = f"{own_host or host}: {len(members)} drives of {pool} are sick"
        names = listed(map(_name, members))
        paragraphs.insert(0, [f"{pool} has {len(members)} sick drives: {names}."])
        level = "failing"
    paragraphs.append(_closing_lines(drives, verdicts))
    return new_message(title, paragraphs, level)


def _cut(lines: list[str]) -> list[str]:
    """Return the first lines and a count of the rest, since services refuse a long message."""
    if len(lines) <= _LINES_LISTED:
        return lines
    return [*lines[:_LINES_LISTED], f"`ranksum check` lists {len(lines) - _LINES_LISTED:,} more."]


def _urgency_level(news: DriveNews) -> Level:
    if news.kind == "vanished":
        return "unknown"
    return "ok" if news.verdict is None or news.kind == "ended" else level_of(news.verdict)


def _urgency(news: DriveNews) -> tuple[bool, int]:
    """Rank what is new above any reminder, so that it is not lost among repeats."""
    return news.kind in ("worse", "vanished"), LEVELS.index(_urgency_level(news))


def _endangered_pools(
    drives: Sequence[DriveNews], verdicts: Sequence[Verdict]
) -> dict[tuple[str | None, str], list[Verdict]]:
    """Return the sick members of each pool that has several, if one of those is in the news."""
    in_news = [each.verdict for each in drives if each.kind != "ended"]
    vanished = [each.verdict for each in drives if each.kind == "vanished" and each.verdict]
    members = defaultdict(list)
    for verdict in [*filter(_is_sick, verdicts), *vanished]:
        for pool in verdict["pools"]:
            members[verdict["host"], pool].append(verdict)
    return {
        pool: sick
        for pool, sick in members.items()
        if len(sick) > 1 and any(verdict in in_news for verdict in sick)
    }


def _is_sick(verdict: Verdict) -> bool:
    """Return whether a pool cannot count on the drive, even if its alarm is acknowledged."""
    if verdict["gone"] or not verdict["in_service"]:
        return False
    if verdict["status"] in ("warning", "failing") or has_finding(verdict, *LOST_CODES):
        return True
    return verdict["watch"] and is_acknowledged(verdict)


def _name(verdict: Verdict) -> str:
    """Name a drive by its device. An absent drive's device may be another's, so add its serial."""
    if verdict["device"] and has_finding(verdict, *_ABSENT_CODES):
        return f"drive {verdict['serial']} (last on {verdict['device']})"
    return verdict["device"] or verdict["serial"]


def _state(news: DriveNews) -> str:
    verdict = news.verdict
    if verdict is None:
        return "is no longer in the data"
    if has_finding(verdict, "replaced"):
        return "was replaced"
    if not verdict["in_service"] and news.kind in ("vanished", "ended"):
        return "is gone, and is no longer watched"
    if news.kind == "ended":
        return "no longer alarms"
    alarms = {finding["code"] for finding in news.findings if finding["status"] != "ok"}
    state = _STATES[level_of(verdict)]
    if alarms.intersection(LOST_CODES):
        state = "cannot be read" if "unread" in alarms else "is missing"
    elif news.kind == "worse" and news.told["level"] == level_of(verdict):
        state += ", and has got worse"
    return f"{state} (reminder)" if news.kind == "reminder" else state


def _headline(news: DriveNews, host: str) -> str:
    if news.verdict is None:
        return f"{host}: drive {news.told['serial']} {_state(news)}"
    return f"{news.verdict['host'] or host}: {_name(news.verdict)} {_state(news)}"


def _paragraph(news: DriveNews, host: str) -> list[str]:
    verdict = news.verdict
    lines = [_headline(news, host).removeprefix(f"{host}: ")]
    if verdict is None:
        return lines
    lines.append(f"{verdict['model']}, serial {verdict['serial']}".removeprefix(", "))
    lines.append(verdict["by_id"] or "")
    lines.append(f"Serves {verdict['use']}" if verdict["use"] else "")
    changes = dict.fromkeys(_change(finding, verdict, news) for finding in news.findings)
    lines += list(changes)[:_REASONS_SHOWN]
    risk = verdict["risk"]
    if risk and risk["percent"] and verdict["status"] == "warning" and news.kind != "ended":
        days = risk["horizon_days"]
        lines.append(f"Risk of failure within {days:g} days: {one_in(risk['percent'])}.")
    if verdict["in_service"]:
        lines.append(verdict["advice"] or "")
    return lines


def _change(finding: FindingFields, verdict: Verdict, news: DriveNews) -> str:
    attribute = finding["attribute"] or ""
    count = int(verdict["readings"].get(attribute, 0))
    if attribute not in COUNTED_THINGS or not count:
        reason = finding["reason"].removeprefix(f"{verdict['source']}: ").removesuffix(UNCALIBRATED)
        return f"- {reason}"
    before = int(news.told["counts"].get(attribute, count))
    change = f", {'up' if count > before else 'down'} from {before:,}" if count != before else ""
    return f"- {counted(count, COUNTED_THINGS[attribute])}{change}"


def _closing_lines(drives: Sequence[DriveNews], verdicts: Sequence[Verdict]) -> list[str]:
    """Count the drives that are not in the message, and say how to stop the reminders."""
    in_news = {id(each.verdict) for each in drives}
    others = [each for each in verdicts if id(each) not in in_news and each["in_service"]]
    marked = sum(level_of(each) != "ok" or is_acknowledged(each) for each in others)
    counts = {"sound": len(others) - marked, "as reported before": marked}
    lines = [" ".join(f"{counted(n, 'drive')} {state}." for state, n in counts.items() if n)]
    repeated = [each for each in drives if each.kind in ("worse", "reminder")]
    if alarms := [each.told["serial"] for each in repeated if is_alarm(_urgency_level(each))]:
        serial = shlex.quote(alarms[0]) if len(alarms) == 1 else "SERIAL"
        lines.append(f"To stop reminders: sudo ranksum acknowledge {serial}")
    return lines

"""PromQL selectors, made of the user's matchers and ours."""

import json
import re
from collections.abc import Iterable

from ranksum.errors import InputError, quoted

_STRING = r"""(?:"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`[^`]*`)"""
_MATCHER = rf"[a-zA-Z_]\w*\s*(?:=~|!~|!=|=)\s*{_STRING}"
_MATCHERS = re.compile(rf"{_MATCHER}(?:\s*,\s*{_MATCHER})*")


def user_matchers(selector: str | None) -> str:
    """Those in --selector, which may have its braces."""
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


def instance_matcher(instances: Iterable[str]) -> str:
    """An empty name matches the series that have no instance."""
    escaped = (re.sub(r"[\\.+*?()|\[\]{}^$]", r"\\\g<0>", name) for name in sorted(instances))
    return f"instance=~{json.dumps('|'.join(escaped), ensure_ascii=False)}"


def selector(*matchers: str) -> str:
    return "{" + ",".join(filter(None, matchers)) + "}"

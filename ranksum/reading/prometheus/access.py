"""Check a server's address, and read its credentials and settings from the environment."""

import os
import re
from base64 import b64encode
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import SplitResult, unquote, urlsplit

from ranksum.durations import parse_duration
from ranksum.errors import InputError
from ranksum.reading.files.names import without_secrets

TOKEN = "RANKSUM_PROMETHEUS_TOKEN"
USER = "RANKSUM_PROMETHEUS_USER"
PASSWORD = "RANKSUM_PROMETHEUS_PASSWORD"
TENANT = "RANKSUM_PROMETHEUS_TENANT"
CA_FILE = "RANKSUM_PROMETHEUS_CA_FILE"
TIMEOUT = "RANKSUM_PROMETHEUS_TIMEOUT"
_DEFAULT_TIMEOUT = "60s"


@dataclass(frozen=True)
class Access:
    address: str  # without credentials, so it can be shown
    tenant: str | None  # for Mimir and Cortex
    ca_file: str | None
    timeout: int  # seconds, for one answer
    authorization: str | None = field(repr=False)  # the header's value
    secrets: tuple[str, ...] = field(repr=False)

    def without_credentials(self, text: str) -> str:
        """Hide the credentials in a server's message, which may repeat what it was sent."""
        for secret in sorted(filter(None, self.secrets), key=len, reverse=True):
            text = text.replace(secret, "...")
        return text


def access_files() -> list[str]:
    """Return the files of credentials and certificates that the environment names."""
    names = (f"{TOKEN}_FILE", f"{PASSWORD}_FILE", CA_FILE)
    return [os.environ[name] for name in names if os.environ.get(name)]


def access_to(address: str) -> Access:
    """Return the settings for a server. Credentials in its address outrank the environment's."""
    parts = _split(address)
    if parts.username is not None:
        authorization, secrets = _basic(unquote(parts.username), unquote(parts.password or ""))
    else:
        authorization, secrets = _from_environment()
    timeout = os.environ.get(TIMEOUT) or _DEFAULT_TIMEOUT
    tenant = os.environ.get(TENANT, "").strip()
    if not re.fullmatch(r"[!-~]*", tenant):
        raise InputError(f"{TENANT} has a space or an odd character. Give only the tenant's ID.")
    return Access(
        address=without_secrets(address).rstrip("/"),
        tenant=tenant or None,
        ca_file=os.environ.get(CA_FILE) or None,
        timeout=parse_duration(f"{timeout}s" if timeout.isdigit() else timeout, TIMEOUT),
        authorization=authorization or None,
        secrets=secrets,
    )


def _split(address: str) -> SplitResult:
    try:
        parts = urlsplit(address)
        is_sound = bool(parts.hostname) and parts.port != 0
    except ValueError:
        is_sound = False
    if not is_sound or parts.query or parts.fragment or "@" in parts.path:
        raise InputError(
            f"{without_secrets(address)}: write a server's address as http://HOST:PORT, with a "
            f"path if it has one, and no query. Credentials go in {TOKEN}, or {USER} and "
            f"{PASSWORD}."
        )
    return parts


def _from_environment() -> tuple[str, tuple[str, ...]]:
    """Return the Authorization header that the environment gives, and the secrets in it."""
    token = _secret(TOKEN).strip()
    user = os.environ.get(USER, "")
    password = _secret(PASSWORD)
    if token and (user or password):
        raise InputError(f"both a token and a user or password are set. Unset {TOKEN} or {USER}.")
    if password and not user:
        raise InputError(f"a password is set, but {USER} is not.")
    if user:
        return _basic(user, password)
    if token and not re.fullmatch(r"[!-~]+", token):
        raise InputError(
            f"{TOKEN} or its file has a space or an odd character. Give only the token."
        )
    return (f"Bearer {token}" if token else ""), (token,)


def _basic(user: str, password: str) -> tuple[str, tuple[str, ...]]:
    """Return the header for basic authentication, and the secrets in it."""
    encoded = b64encode(f"{user}:{password}".encode(errors="surrogateescape")).decode()
    # With no password, the user's name is the secret.
    return f"Basic {encoded}", (encoded, password or user)


def _secret(variable: str) -> str:
    """Return the contents of the file that VARIABLE_FILE names, or else the variable's value."""
    path = os.environ.get(f"{variable}_FILE")
    if not path:
        return os.environ.get(variable, "")
    try:
        return Path(path).read_text("utf-8", "surrogateescape").rstrip("\r\n")
    except OSError as error:
        # The path is not shown, since it may be the secret itself, put in the wrong variable.
        raise InputError(f"cannot read the file in {variable}_FILE: {error.strerror}.") from None

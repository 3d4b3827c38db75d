"""Make HTTP requests to the server that was named and no other, and retry temporary faults."""

import ssl
import time
from collections.abc import Mapping
from typing import NamedTuple
from urllib.parse import urlencode, urljoin

import urllib3
from urllib3 import exceptions
from urllib3.util import parse_url

from ranksum.durations import format_duration
from ranksum.errors import InputError, printable
from ranksum.reading.files.names import without_secrets
from ranksum.reading.prometheus.access import CA_FILE, TIMEOUT, Access

PAUSES = (0.5, 1.0, 3.0)  # seconds before each further try
CONNECTIONS = 2
BODY_BYTES_MAX = 256 << 20
_LONGEST_PAUSE = 30
_CONNECT_SECONDS = 10
_MOST_REDIRECTS = 5
_TRANSIENT = (408, 429, 500, 502, 503, 504)

Parameters = Mapping[str, str]


class TooLargeError(InputError):
    """The error for a query that was refused for its size, and may succeed in parts."""


class Reply(NamedTuple):
    status: int
    headers: Mapping[str, str]
    body: bytes


class Transport:
    def __init__(self, access: Access) -> None:
        self._access = access
        self._headers = {"Accept": "application/json", "Accept-Encoding": "gzip"}
        if access.authorization:
            self._headers["Authorization"] = access.authorization
        if access.tenant:
            self._headers["X-Scope-OrgID"] = access.tenant
        self._pool = urllib3.PoolManager(
            maxsize=CONNECTIONS,
            retries=False,
            timeout=urllib3.Timeout(
                connect=min(access.timeout, _CONNECT_SECONDS), read=access.timeout
            ),
            ssl_context=_ssl_context(access.ca_file),
        )

    def close(self) -> None:
        self._pool.clear()

    def error(self, problem: str, kind: type[InputError] = InputError) -> InputError:
        return kind(f"{self._access.address}: {printable(problem)}")

    def quote(self, said: object) -> str:
        """Shorten another program's message, and hide any credentials in it."""
        return self._access.without_credentials(str(said))[:300].rstrip(". ")

    def get(self, path: str, parameters: Parameters) -> Reply:
        url = f"{self._access.address}{path}?{urlencode(parameters)}"
        for pause in PAUSES:
            try:
                reply = self._following_redirects(url)
            except exceptions.HTTPError as fault:
                if isinstance(fault, exceptions.ReadTimeoutError | exceptions.SSLError):
                    raise self._explained(fault) from None
                time.sleep(pause)
                continue
            if reply.status not in _TRANSIENT:
                return reply
            time.sleep(max(pause, _retry_after(reply)))
        try:
            return self._following_redirects(url)
        except exceptions.HTTPError as fault:
            raise self._explained(fault) from None

    def _following_redirects(self, url: str) -> Reply:
        for _ in range(_MOST_REDIRECTS):
            reply = self._request(url)
            if reply.status // 100 != 3 or "Location" not in reply.headers:
                return reply
            try:
                url = urljoin(url, reply.headers["Location"])
                origin = _origin(url)
            except ValueError:
                raise self.error("it redirects to something that is no address.") from None
            if origin != _origin(self._access.address):
                raise self.error(
                    f"it redirects to another server, {self.quote(without_secrets(origin))}, which "
                    "was not asked. If that is Prometheus, name it as DATA."
                )
        raise self.error("it redirects in a circle.")

    def _request(self, url: str) -> Reply:
        deadline = time.monotonic() + self._access.timeout
        response = self._pool.request(
            "GET", url, headers=self._headers, redirect=False, preload_content=False
        )
        body = bytearray()
        try:
            while piece := response.read1(1 << 20, decode_content=True):
                body += piece
                if len(body) > BODY_BYTES_MAX:
                    raise self.error("its answer is too large to hold.", TooLargeError)
                if time.monotonic() > deadline:
                    raise self._too_slow()
        except BaseException:
            response.close()
            raise
        finally:
            response.release_conn()
        return Reply(response.status, response.headers, bytes(body))

    def _too_slow(self) -> InputError:
        return self.error(
            f"it timed out, with no whole answer in {format_duration(self._access.timeout)}. "
            f"Allow more in {TIMEOUT}, or ask for less with --since or --selector."
        )

    def _explained(self, fault: exceptions.HTTPError) -> InputError:
        if isinstance(fault, exceptions.ReadTimeoutError):
            return self._too_slow()
        if isinstance(fault, exceptions.SSLError):
            return self.error(
                f"no secure connection could be made ({self.quote(fault)}). If its certificate is "
                f"from a private authority, name that authority's in {CA_FILE}."
            )
        if isinstance(fault, exceptions.ConnectTimeoutError):
            cause = getattr(fault.__cause__, "strerror", None) or "timed out"
            return self.error(f"cannot connect ({cause}). Check the address, and that it is up.")
        if isinstance(fault, exceptions.LocationValueError):
            return self.error("that is not a server's address.")
        return self.error(f"its answer was cut short or damaged, in {len(PAUSES) + 1} tries.")


def _ssl_context(ca_file: str | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise InputError(
            f"{ca_file}, named in {CA_FILE}, is no readable PEM certificate: {error.strerror}."
        ) from None


def _origin(url: str) -> str:
    parts = parse_url(url)
    port = parts.port or (443 if parts.scheme == "https" else 80)
    return f"{parts.scheme}://{parts.host}:{port}"


def _retry_after(reply: Reply) -> int:
    seconds = reply.headers.get("Retry-After", "")
    return min(int(seconds), _LONGEST_PAUSE) if seconds.isdecimal() and len(seconds) < 10 else 0

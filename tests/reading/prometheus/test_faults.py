"""Faults and credentials, through a proxy on loopback that stands before the real server."""

import json
import ssl
import threading
from base64 import b64encode
from contextlib import ExitStack
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import unquote

import pytest

from ranksum.reading.prometheus import transport
from tests.exporters import DIRECT
from tests.programs import run
from tests.reading.prometheus.cases import IN_MARCH

pytestmark = pytest.mark.slow

QUIET_DRIVES = (*IN_MARCH, "--selector", 'job="sites"')
SECRET = "s3cr3t"


class Answer(NamedTuple):
    status: int
    body: str = ""
    headers: tuple = ()


def api_answer(code, **members):
    return Answer(code, json.dumps(members))


class Proxy(ThreadingHTTPServer):
    """It passes a request on, unless `fault` gives an answer for it."""

    def __init__(self, upstream, fault):
        super().__init__(("127.0.0.1", 0), Handler)
        self.upstream = upstream
        self.fault = fault
        self.requests = []
        self.address = f"http://127.0.0.1:{self.server_port}"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self)
        answer = self.server.fault(self)
        if answer is None:
            with DIRECT.open(self.server.upstream + self.path.removeprefix("/prom")) as reply:
                answer = Answer(200, reply.read().decode())
        body = answer.body.encode()
        self.send_response(answer.status)
        for name, value in ({"Content-Length": len(body)} | dict(answer.headers)).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *words):
        pass


@pytest.fixture
def proxy(server, monkeypatch):
    monkeypatch.setattr(transport, "PAUSES", (0, 0, 0))
    with ExitStack() as stack:

        def start(fault=lambda request: None, tls=None):
            started = stack.enter_context(Proxy(server, fault))
            if tls is not None:
                started.socket = tls.wrap_socket(started.socket, server_side=True)
            threading.Thread(target=started.serve_forever, args=(0.01,)).start()
            stack.callback(started.shutdown)
            return started

        yield start


def drives_at(command, address):
    return command.json("inspect", address, *QUIET_DRIVES)["drives"]


@pytest.mark.parametrize(
    "fault", [Answer(503), Answer(429), Answer(200, "{", (("Content-Length", 99),))]
)
def test_a_passing_fault_is_tried_again(command, proxy, fault):
    flaky = proxy(lambda request: fault if len(request.server.requests) in (1, 2, 6) else None)
    assert drives_at(command, f"{flaky.address}/prom/") == 2


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (Answer(502, "<html>Bad gateway"), "(HTTP 502) with a web page"),
        (Answer(200, "<!DOCTYPE html>Log in"), "(HTTP 200) with a web page"),
        (Answer(401), "refused access"),
        (Answer(200, '{"status": "success", "data": {"res'), "cut short"),
        (Answer(200, '{"status":"success","data":{"result":[{"values":[[1,"2"]'), "cut short"),
        (Answer(200, "{", (("Content-Length", 99),)), "cut short"),
        (api_answer(200, status="success", data={"result": [{"metric": 1}]}), "format"),
        (api_answer(200, status="success", data={"result": []}, warnings=["no store"]), "partial"),
        (api_answer(503, status="error", error="query timed out"), "query timed out"),
        (api_answer(422, status="error", error="too many samples"), "even the smallest query"),
    ],
)
def test_a_fault_late_in_the_period_leaves_no_verdicts(command, proxy, fault, message):
    def in_the_last_interval(request):
        return fault if "/query?" in request.path and "time=174126" in request.path else None

    words = (proxy(in_the_last_interval).address, *QUIET_DRIVES, "--until", "2025-03-06T12:00")
    result = command.json("check", *words, status=3)
    assert result["drives"] == []
    assert message in result["problems"][0]
    assert message in command.error("inspect", *words)


def test_a_server_that_is_down(command, proxy):
    stopped = proxy()
    stopped.shutdown()
    stopped.server_close()
    assert "cannot connect" in command.error("check", stopped.address, status=3)


def test_a_server_that_hangs(command, proxy, monkeypatch):
    monkeypatch.setenv("RANKSUM_PROMETHEUS_TIMEOUT", "1")
    released = threading.Event()
    hanging = proxy(lambda request: released.wait() and Answer(503))
    try:
        assert "timed out" in command.error("check", hanging.address, status=3)
    finally:
        released.set()


def test_only_what_is_wanted_is_asked_for(command, proxy, tmp_path):
    plain = proxy()
    command("evaluate", "builtin", plain.address, *QUIET_DRIVES)
    asked = unquote(" ".join(request.path for request in plain.requests))
    assert 'attribute_id=~"5|187|197|198",attribute_value_type=~"raw"' in asked
    assert "thresh" not in asked


def test_an_answer_with_spaces_in_its_json_is_read_alike(command, proxy, server):
    def spaced(request):
        with DIRECT.open(server + request.path) as reply:
            return Answer(200, json.dumps(json.load(reply), indent=1))

    result = command.json("check", proxy(spaced).address, *QUIET_DRIVES, status=0)
    pending = {drive["serial"]: drive["readings"]["smart_197_raw"] for drive in result["drives"]}
    assert pending == {"east": 4, "west": 5}


def test_a_host_that_is_seldom_scraped_is_not_asked_for_day_by_day(command, proxy):
    plain = proxy()
    period = ("--since", "2025-03-01", "--until", "2025-03-20")
    command("inspect", plain.address, *period, "--selector", 'job="python"')
    assert sum("query=%7B" in request.path for request in plain.requests) == 3


def test_a_token_from_a_file(command, proxy, monkeypatch, tmp_path):
    token = tmp_path / "token"
    token.write_text(f"{SECRET}\n")
    monkeypatch.setenv("RANKSUM_PROMETHEUS_TOKEN_FILE", str(token))
    plain = proxy()
    assert drives_at(command, plain.address) == 2
    assert {request.headers["Authorization"] for request in plain.requests} == {f"Bearer {SECRET}"}
    assert "also an input" in command.error("check", plain.address, "-o", token, status=3)


def test_a_tenant(command, proxy, monkeypatch):
    monkeypatch.setenv("RANKSUM_PROMETHEUS_TENANT", "storage")
    plain = proxy()
    assert drives_at(command, plain.address) == 2
    assert {request.headers["X-Scope-OrgID"] for request in plain.requests} == {"storage"}
    monkeypatch.setenv("RANKSUM_PROMETHEUS_TENANT", "two\nlines")
    assert "RANKSUM_PROMETHEUS_TENANT has" in command.error("inspect", plain.address)


def test_thanos_warns_of_a_period_before_its_data(command, proxy):
    warnings = ["No StoreAPIs matched for this query"]
    empty = api_answer(200, status="success", data=[], warnings=warnings)
    thanos = proxy(lambda request: empty if "end=1738" in request.path else None)
    words = (thanos.address, *QUIET_DRIVES, "--since", "2025-01-01")
    assert command.json("inspect", *words)["drives"] == 2
    assert any("end=1738" in request.path for request in thanos.requests)


def test_a_password_in_the_address_is_sent_and_never_shown(command, proxy, tmp_path):
    plain = proxy()
    words = (plain.address.replace("//", f"//me:{SECRET}%2F@"), *QUIET_DRIVES)
    shown = [
        command("check", *words, "--json", "--report", tmp_path / "page.html", status=None).output,
        command("calibrate", *words, "--method", "rarity", "--far", 0, status=None).output,
        command.error("inspect", *words, "--selector", 'job="none"'),
        command.error("check", *words, "--selector", 'job="none"', status=3),
        command.error("inspect", words[0].replace("%2F", "/#")),
        command.error("inspect", words[0].replace("http", "htp")),
        (tmp_path / "page.html").read_text(),
    ]
    assert not [text for text in shown if SECRET in text]
    expected = "Basic " + b64encode(f"me:{SECRET}/".encode()).decode()
    assert {request.headers["Authorization"] for request in plain.requests} == {expected}


def test_a_server_that_repeats_the_credentials(command, proxy, monkeypatch):
    monkeypatch.setenv("RANKSUM_PROMETHEUS_USER", "me")
    monkeypatch.setenv("RANKSUM_PROMETHEUS_PASSWORD", SECRET)
    echo = proxy(
        lambda sent: api_answer(400, error=f"{SECRET} in {sent.headers['Authorization']}!")
    )
    assert "... in Basic ...!" in command.error("inspect", echo.address)


def test_a_redirect_is_followed_only_on_the_same_server(command, proxy, monkeypatch):
    monkeypatch.setenv("RANKSUM_PROMETHEUS_TOKEN", SECRET)

    def to(prefix):
        def redirect(request):
            if request.path.startswith("/prom"):
                return None
            return Answer(302, headers=(("Location", prefix + request.path),))

        return proxy(redirect).address

    assert drives_at(command, to("/prom")) == 2
    other = proxy()
    assert "redirects to another server" in command.error("inspect", to(other.address))
    assert other.requests == []


def test_a_private_authority(command, proxy, tool, monkeypatch, tmp_path):
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out ca.pem"
    names = ("-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1")
    run(tool("openssl"), *request.split(), *names, cwd=tmp_path)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(tmp_path / "ca.pem", tmp_path / "key")
    address = proxy(tls=tls).address.replace("http", "https")
    assert "RANKSUM_PROMETHEUS_CA_FILE" in command.error("inspect", address)
    monkeypatch.setenv("RANKSUM_PROMETHEUS_CA_FILE", str(tmp_path / "ca.pem"))
    assert drives_at(command, address) == 2

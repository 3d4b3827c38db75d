"""A mock NAS with a clock that moves, and real HTTP and SMTP servers on loopback."""

import email.policy
import json
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import tomli_w
from aiosmtpd.controller import Controller

from ranksum.durations import DAY
from tests.collecting.conftest import machine, mock_library  # noqa: F401

SECRET = "hunter2"
FIRST_NIGHT = 1740798600  # 2025-03-01 03:10 UTC


class Webhook(ThreadingHTTPServer):
    """It keeps each message that is posted to it, and the path of each other request.

    It refuses any message that holds the word SPAM.
    """

    def __init__(self):
        super().__init__(("127.0.0.1", 0), WebhookHandler)
        self.received = []
        self.fetched = []
        self.is_up = True
        self.address = f"json://me:{SECRET}@127.0.0.1:{self.server_port}/{SECRET}"


class WebhookHandler(BaseHTTPRequestHandler):
    def do_POST(self):
        message = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
        if "SPAM" in message["message"]:
            self.send_error(400)
            return
        if self.server.is_up:
            self.server.received.append(f"{message['title']}\n{message['message']}")
        self.answer()

    def do_GET(self):
        self.server.fetched.append(self.path)
        self.answer()

    def answer(self):
        self.send_response(200 if self.server.is_up else 500)
        self.end_headers()

    def log_message(self, *_):
        pass


@pytest.fixture
def new_webhook():
    servers = []

    def start():
        servers.append(Webhook())
        threading.Thread(target=servers[-1].serve_forever, args=(0.01,), daemon=True).start()
        return servers[-1]

    yield start
    for server in servers:
        server.shutdown()
        server.server_close()


class Mailbox:
    def __init__(self):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        self.address = f"mailto://127.0.0.1:{self.port}?from=nas@example.com&to=me@example.com"
        self.mails = []

    async def handle_DATA(self, _server, _session, envelope):
        self.mails.append(email.message_from_bytes(envelope.content, policy=email.policy.default))
        return "250 OK"


@pytest.fixture
def mailbox():
    box = Mailbox()
    server = Controller(box, hostname="127.0.0.1", port=box.port, server_hostname="localhost")
    server.start()
    yield box
    server.stop()


class Nas:
    """The mock machine, its config, and the webhook that the config names."""

    def __init__(self, machine, command, webhook):  # noqa: F811
        self.machine = machine
        self.command = command
        self.webhook = webhook
        self.config = machine.root / "ranksum.toml"
        self.history = machine.root / "history"
        self.plug = machine.plug
        self.now = FIRST_NIGHT - DAY
        self.configure()

    def configure(self, **settings):
        usual = {"history": str(self.history), "notify": [self.webhook.address]}
        self.config.write_text(tomli_w.dumps(usual | settings))

    def wait(self, seconds):
        self.now += seconds
        self.machine.write("clock", self.now)

    def run(self, *words, status=0):
        result = self.command(*words, "--config", self.config, status=status)
        assert SECRET not in result.output
        return result

    def night(self, status=0):
        """Run the next night, and return what was sent."""
        self.wait(DAY)
        self.webhook.received.clear()
        self.last_run = self.run("nightly", status=status)
        return "\n====\n".join(self.webhook.received)


@pytest.fixture
def nas(machine, command, new_webhook, tool, monkeypatch):  # noqa: F811
    tool("lsblk")
    nas = Nas(machine, command, new_webhook())
    nas.plug(sda="sata A 0", sdb="sata B 0")
    monkeypatch.setattr(time, "time", lambda: nas.now + 60.0)
    monkeypatch.setattr(socket, "gethostname", lambda: "nas")
    monkeypatch.setenv("no_proxy", "*")
    return nas

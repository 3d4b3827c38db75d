"""One real Prometheus for all these tests. Each case in it has a job of its own."""

import os
import time

import pytest

from tests.exporters import Scrapes, prometheus
from tests.reading.prometheus.cases import add_cases


@pytest.fixture(autouse=True)
def no_credentials(monkeypatch):
    for name in list(os.environ):
        if name.startswith("RANKSUM_PROMETHEUS"):
            monkeypatch.delenv(name)


@pytest.fixture(scope="session")
def server(tool, tmp_path_factory):
    tool("prometheus")
    tool("promtool")
    folder = tmp_path_factory.mktemp("prometheus")
    scrapes = Scrapes()
    add_cases(scrapes, int(time.time()))
    scrapes.store(folder)
    # Low enough that the largest case must be asked for in parts.
    with prometheus(folder, "--query.max-samples=2000") as address:
        yield address

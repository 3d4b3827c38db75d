"""ranksum runs on an emulated Atom C3000, or else says in one line what to install."""

import json
import sys

import pytest

pytestmark = [pytest.mark.packages, pytest.mark.slow]


@pytest.fixture
def emulate(host, tool):
    """Return a function that runs ranksum, with a given Python, on one of QEMU's processors."""

    def run(processor, python, *words, status, **variables):
        qemu = [tool("qemu-x86_64"), "-cpu", processor]
        done = host.run(*qemu, python, "-P", "-m", "ranksum", *words, status=status, **variables)
        errors = [line for line in done.stderr.splitlines() if not line.startswith("qemu-x86_64:")]
        return done.stdout, errors

    return run


def test_the_debian_package_checks_on_an_atom(host, emulate):
    host.install_deb()
    host.machine.plug(sda="failing A 40")
    host.ranksum("collect", host.history)
    python = host.root / "usr/lib/ranksum/bin/python"
    printed, errors = emulate("Denverton", python, "check", host.history, status=2)
    assert "3 drives, 1 failing" in printed
    assert errors == []


def test_the_default_runtime_is_refused_on_an_atom(host, emulate):
    host.configure()

    def run(*words, status):
        return emulate("Denverton", sys.executable, *words, status=status, POLARS_FORCE_PKG="32")

    printed, [error] = run("check", "--json", status=3)
    assert json.loads(printed)["status"] == "unknown"
    assert error.startswith("Error: this processor lacks avx, avx2")
    assert error.endswith(f"{sys.executable} -m pip install 'polars[rtcompat]'")
    assert run("collect", host.history, status=2) == ("", [error])
    printed, _ = run("nightly", "--config", host.config, status=2)
    assert "polars[rtcompat]" in printed
    assert "unknown" in (host.root / "etc/page.html").read_text()


def test_a_processor_that_no_runtime_suits_is_not_told_to_install_one(emulate):
    _, [error] = emulate("Penryn", sys.executable, "check", status=3)
    assert "need SSE4.2" in error

from importlib.metadata import version

import pytest

from firmware_sim.emulator import TARGETS
from tests.firmware.kit import PROFILE_FILE, VECTORS, changed_core

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("target", TARGETS)
def test_the_vectors_pass(command, monkeypatch, tmp_path, target):
    monkeypatch.delenv("CC", raising=False)
    monkeypatch.delenv("CFLAGS", raising=False)
    command("vectors", "generate", "--profile", PROFILE_FILE, "-o", tmp_path)
    for folder in (VECTORS, tmp_path):
        report = command.json("vectors", "verify", folder, "--target", target)
        differing = {"target": target, "compiler": f"zig cc {version('ziglang')}"}
        assert report == command.json("vectors", "verify", folder) | differing


def test_only_the_big_endian_target_catches_state_in_the_machines_byte_order(command, tmp_path):
    native = """
        state[end] = ((const uint8_t *)&monitor->memory[i])[0];
        state[end + 1] = ((const uint8_t *)&monitor->memory[i])[1];
    """
    core = changed_core(tmp_path, "put(&state[end], monitor->memory[i]);", native)
    verify = ["vectors", "verify", VECTORS, "--core", core, "--target"]
    assert command.json(*verify, "rv32")["failed"] == 0
    assert "byte-order" in command.json(*verify, "mips-be", status=1)["failures"][0]["mistakes"]


@pytest.mark.parametrize(
    ("fault", "kind"), [("for (;;) {}", "hang"), ("*(volatile int *)0x70000000 = 1;", "crash")]
)
def test_a_core_that_breaks_down_is_reported(command, tmp_path, fault, kind):
    core = changed_core(tmp_path, "hole--;", fault)
    flags = ["--core", core, "--target", "cortex-m0", "--timeout", 1]
    assert (
        command.json("vectors", "verify", VECTORS, *flags, status=1)["failures"][0]["kind"] == kind
    )


def test_a_core_that_needs_a_library_does_not_link(command, tmp_path):
    core = changed_core(tmp_path, "hole--;", "hole -= 1 + value / count / 0x7fffffff;")
    error = command.error("vectors", "verify", VECTORS, "--core", core, "--target", "cortex-m0")
    assert "__aeabi_uidiv" in error

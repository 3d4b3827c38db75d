"""The standard vectors, on a simulated chip whose int has 16 bits."""

import json
import shlex
from pathlib import Path

import pytest

from ranksum.firmware.sources import CSRC
from tests.firmware.kit import VECTORS, changed_core
from tests.programs import run

HERE = Path(__file__).parent
CASES = json.loads((VECTORS / "vectors.json").read_text())["cases"]
# The protocol's buffers outgrow the chip's 16 KB, so the simulated one has 32 KB.
RAM_END = 0x80FF
MORE_RAM = [f"-Wl,--defsym={name}={RAM_END}" for name in ("__stack", "__DATA_REGION_LENGTH__")]
BOARD = ["-DWIRE_ADDRESS=0x3E", f"-DRAM_END={RAM_END}"]  # the wire is GPIOR0


@pytest.fixture(scope="module")
def bridge(tool, tmp_path_factory):
    if not Path("/usr/include/simavr").is_dir():
        pytest.skip("libsimavr-dev is not installed")
    program = tmp_path_factory.mktemp("avr") / "bridge"
    run(tool("cc"), "-O2", *BOARD, HERE / "bridge.c", "-lsimavr", "-o", program)
    return program


def port(tool, bridge, core, scratch):
    """Build the core in this folder for the chip, and return the command that runs it."""
    flags = ["-mmcu=atmega1284p", "-std=c99", "-Os", *BOARD, *MORE_RAM]
    includes = [f"-I{core}", f"-I{VECTORS}", f"-I{CSRC / 'runner'}"]
    program = scratch / "chip.elf"
    run(tool("avr-gcc"), *flags, *includes, HERE / "chip.c", core / "ranksum.c", "-o", program)
    image = scratch / "chip.bin"
    run(tool("avr-objcopy"), "-O", "binary", program, image)
    return shlex.join([str(bridge), str(image)])


def verify(command, vectors, *words, status=0):
    return command.json("vectors", "verify", vectors, "--timeout", 60, *words, status=status)


def test_every_vector_passes(command, tool, bridge, tmp_path):
    report = verify(command, VECTORS, "--command", port(tool, bridge, CSRC, tmp_path))
    assert (report["passed"], report["failed"]) == (len(CASES), 0)


def test_a_mistake_that_needs_a_16_bit_int_fails_there_alone(command, tool, bridge, tmp_path):
    right = "channel->weight * half_ranks_of(slots)"
    core = changed_core(tmp_path, right, "channel->weight * (unsigned)half_ranks_of(slots)")
    suite = json.loads((VECTORS / "vectors.json").read_text())
    suite["cases"] = [case for case in CASES if case["id"] == "monitor/heavy"]
    vectors = tmp_path / "vectors.json"
    vectors.write_text(json.dumps(suite))
    assert verify(command, vectors, "--core", core)["passed"] == 1
    report = verify(command, vectors, "--command", port(tool, bridge, core, tmp_path), status=1)
    [failure] = report["failures"]
    assert failure["kind"] == "wrong"
    assert "16-bit-overflow" in failure["mistakes"]

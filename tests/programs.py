"""Other programs, run from tests."""

import subprocess
import sys

STRICT = ["-Wall", "-Wextra", "-pedantic", "-Wconversion", "-Werror"]


def run(*words, status=0, **kwargs):
    result = subprocess.run([str(w) for w in words], capture_output=True, text=True, **kwargs)
    assert result.returncode == status, result.stdout + result.stderr
    return result.stdout


_SMALL_SHARDS = """
import resource, time
from ranksum.cli.main import cli, main

def shrink():
    from ranksum.shards import batches, cutting, sharding

    sharding.MEMORY_CELLS = 1
    sharding.RELOAD_CELLS = 0
    batches.JOB_BYTES = 200_000
    batches.BATCH_CELLS = 60_000
    cutting.SHARD_CELLS = 60_000
    if {slow}:
        import polars

        read = polars.read_parquet
        polars.read_parquet = lambda *words, **flags: time.sleep(0.1) or read(*words, **flags)
    if {room}:
        resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))

cli.callback = shrink  # so that Polars sets its signal handler after ours, as it really does
main()
"""


def small_shards(*words, slow=False, room=0):
    """A `ranksum` command that shards even a small fleet. `room` caps the size of any file."""
    return [sys.executable, "-c", _SMALL_SHARDS.format(slow=slow, room=room), *map(str, words)]


def names_in(folder):
    return sorted(path.name for path in folder.iterdir())

"""Open files of any size as drives: in memory if they fit, and otherwise in shards on disk."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain

from ranksum.fleet.fleet import Drives
from ranksum.reading.assemble import fleet_in_memory
from ranksum.reading.frames import HeldFrames, find_data, read_frames
from ranksum.reading.options import ReadOptions, ScaleOptions
from ranksum.reading.read_state import ReadState
from ranksum.shards.batches import spill, spill_on_workers
from ranksum.shards.cutting import SHARD_CELLS, cut_into_shards
from ranksum.shards.shard_file import scratch_folder
from ranksum.shards.workers import Threads, open_cluster

# In cells: rows times columns. A cell costs some 30 bytes while it is being worked on.
MEMORY_CELLS = 70_000_000
# Shards that condense to no more than this are loaded, which spares reading them at each pass.
RELOAD_CELLS = SHARD_CELLS


@contextmanager
def open_drives(
    paths: Sequence[str],
    options: ReadOptions,
    scaling: ScaleOptions,
    depth: int | None = None,
) -> Iterator[Drives]:
    """Read the data, and yield its drives. Any shards are deleted when the context ends.

    If `depth` is given, the shards are condensed to that many readings after each change.
    """
    state = ReadState(options, paths)
    files, servers = find_data(state)
    if scaling.scheduler is not None:
        with (
            scratch_folder(scaling.scratch) as folder,
            open_cluster(scaling.scheduler, folder) as cluster,
        ):
            batches = spill_on_workers(files, state, folder, cluster)
            # Servers are asked from here, so that no credential travels to the workers.
            served = read_frames([], state, servers)
            batches += spill(served, folder / "served")
            yield cut_into_shards(batches, state, depth, folder, cluster)
        return

    frames = read_frames(files, state, servers)
    held = HeldFrames(frames, MEMORY_CELLS)
    one_more = HeldFrames(frames, cells=0)
    if not one_more:
        yield fleet_in_memory(held, state)
        return
    with scratch_folder(scaling.scratch) as folder:
        batches = spill(chain(held, one_more, frames), folder / "batch")
        fleet = cut_into_shards(batches, state, depth, folder, Threads())
        if depth is not None and fleet.cells <= RELOAD_CELLS:
            yield fleet.load()
        else:
            yield fleet

"""Reading a series of snapshots. A long one takes as long as a replay, so processes share it."""

import multiprocessing
import os
from collections.abc import Generator
from concurrent.futures import BrokenExecutor
from functools import partial
from typing import Any, NamedTuple

from gtnav.base import inputs
from gtnav.base.errors import GtnavError
from gtnav.base.jit import Array
from gtnav.base.processes import on_processes
from gtnav.base.ragged import edges_of
from gtnav.graphs.as_given import FetchAttributes
from gtnav.graphs.simple import SimpleGraph, per_edge
from gtnav.io.loading import read
from gtnav.io.series import is_file, pending

_WORTH_PROCESSES = 300_000  # Rows in all. They take some seconds, and starting a process takes one.
_MOST_PROCESSES = 4  # Each needs 200 MB.


class SnapshotLinks(NamedTuple):
    names: Array
    edges: Array
    lengths: Array | None
    named_by: str | None
    notes: list[str]
    attributes: FetchAttributes | None

    @classmethod
    def of(cls, simple: SimpleGraph) -> "SnapshotLinks":
        raw, adjacency = simple.raw, simple.adjacency
        lengths = None if simple.lengths is None else per_edge(adjacency, simple.lengths)
        return cls(raw.names, edges_of(adjacency), lengths, raw.named_by, raw.notes, raw.attributes)


def _links_of(source: Any, seed: int) -> SnapshotLinks:
    links = SnapshotLinks.of(SimpleGraph(read(source, seed)))
    # A model's attributes could not be sent from another process.
    return links._replace(attributes=None) if is_file(pending(source)) else links


def read_snapshots(
    sources: list[Any], seed: int, usual_rows: int, jobs: int
) -> Generator[SnapshotLinks, None, None]:
    read_one, given = partial(_links_of, seed=seed), list(map(pending, sources))
    are_files = all(is_file(each) and each.source != "-" for each in given)
    # A worker of the user's own pool may not have workers.
    may_share = jobs > 1 and are_files and not multiprocessing.current_process().daemon
    if not may_share or len(sources) < 2 or len(sources) * usual_rows < _WORTH_PROCESSES:
        yield from map(read_one, sources)
        return
    inputs.protect(*(path for path, _ in given if isinstance(path, str | os.PathLike)))
    tasks = [partial(read_one, source) for source in sources]
    try:
        with on_processes(tasks, min(jobs, len(sources), _MOST_PROCESSES)) as futures:
            yield from (future.result() for future in futures)
    except BrokenExecutor:
        raise GtnavError("a worker died, perhaps for lack of memory; try --jobs 1") from None

"""Compiling on a small graph first, so that the time to index is not the time to compile."""

from collections.abc import Iterable

import numpy as np

from gtnav.base.memory import without_collecting
from gtnav.graphs.as_given import RawGraph
from gtnav.graphs.network import Network
from gtnav.schemes import DEFAULT_SCHEMES, SCHEMES
from gtnav.schemes.indexing import Indexing
from gtnav.schemes.scheme import Scheme

_SIZE = 31  # On a much smaller ring, `ranges` would remark that it is over its budget.


def warm_up(schemes: Iterable[Scheme], has_lengths: bool) -> None:
    ring = np.column_stack((np.arange(_SIZE), np.roll(np.arange(_SIZE), 1)))
    raw = RawGraph(_SIZE, ring, lambda: np.arange(_SIZE), "edges")
    raw.lengths = np.ones(_SIZE) if has_lengths else None
    network = Network.of(raw)
    with without_collecting():
        for name in dict.fromkeys(scheme.name for scheme in schemes if not scheme.runs_users_code):
            if name in DEFAULT_SCHEMES:
                Indexing.make(network, SCHEMES[name](), 0).path(0, 3)

"""One thing that could be deployed, and what is known of it so far."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gtnav.base.jit import Array
from gtnav.schemes.indexing import Indexing


class Needs(NamedTuple):
    """Bits, of the scheme and any lookup together."""

    state_mean: float
    state: int  # The largest, as are the next two.
    header: int
    of_lookup: int
    fullest: int  # The vertex that holds the most.


class Delivery(NamedTuple):
    """Under one failure. Where there is no interval, its ends are the share itself."""

    share: float
    low: float
    high: float
    cells: dict[str, object]  # What failed, and how much of the traffic was still sent.


class Score(NamedTuple):
    ratio: float
    ratio_se: float
    by_repeat: Array
    pairs: int  # In all repeats together.
    delivery: Delivery | None  # Under the failure that hurts it most.
    uniform_ratio: float = np.nan  # Of an index that is fitted to the pairs.


@dataclass(eq=False)
class Candidate:
    """One index, perhaps with a lookup. It is never indexed anew, so it is what gets deployed."""

    scheme: str
    lookup: str | None
    indexing: Indexing
    needs: Needs = field(init=False)
    excess: float = field(init=False)
    score: Score = field(init=False)  # By which it is ranked.
    is_finalist: bool = False  # If so, its score is over all the repeats.
    retest: Score | None = None  # On pairs that had no part in the ranking.

    @property
    def family(self) -> str:
        return self.indexing.scheme.name

    @property
    def keeps_addresses(self) -> bool:
        """Whether the others do, when a vertex joins."""
        scheme = self.indexing.scheme
        return scheme.is_addressed_by_name or (scheme.repairs_locally and not scheme.is_renumbered)

    @property
    def fits(self) -> bool:
        return self.excess == 1

    @property
    def delivery(self) -> Delivery:
        """Without a failure, or with nothing left to send, it could be any."""
        delivery = self.score.delivery
        return Delivery(0, 0, 1, {}) if delivery is None or np.isnan(delivery.share) else delivery

"""All that gtnav knows of what earlier releases stored, which is brought up to date on reading.

stored index 1, sweep folder 1    gtnav 1.0
stored index 2, sweep folder 2    gtnav 1.1 and 1.2
stored index 3, sweep folder 3    gtnav 1.3
stored index 4                    since gtnav 1.4
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from gtnav.graphs.lengths import Lengths
from gtnav.graphs.network import Network, fingerprint

_MOST_DECIMALS = 15
_MISCOUNTED_IN_1_1 = ("interval", "tree", "forest", "greedy")


def is_miscounted(format: int, scheme: str, figures: Mapping[str, float]) -> bool:
    """Of a scheme's costs in a sweep's journal. gtnav 1.2 marked those that it counted itself."""
    return format == 2 and scheme in _MISCOUNTED_IN_1_1 and "counting" not in figures


def with_lengths_as_stored(network: Network, record: Mapping[str, Any]) -> Network:
    """An index that gtnav 1.1 made keeps that release's rounding, and so its routes.

    That lost ties such as 1/3 + 1/3 = 2/3, so its trees need not be today's trees of shortest ways.
    """
    lengths = network.lengths
    if lengths is None or record.get("ticks") == fingerprint(lengths.ticks):
        return network
    return replace(network, lengths=_as_rounded_in_1_1(lengths, network.size))


def _as_rounded_in_1_1(lengths: Lengths, size: int) -> Lengths:
    given = lengths.given
    longest_way = float(np.sort(given)[-2 * size :].sum()) / 2
    finest = longest_way * lengths.per_tick / 2.0**60
    for decimals in range(_MOST_DECIMALS + 1 if longest_way < 2**53 else 0):
        scaled = given * 10.0**decimals
        if scaled.max() < 2**53 and np.allclose(np.rint(scaled), scaled, rtol=1e-15, atol=0):
            whole = np.rint(scaled).astype(np.int64)
            step = int(np.gcd.reduce(whole)) or 1
            if step / 10**decimals >= finest:
                return replace(lengths, ticks=whole // step, step=step, scale=10.0**decimals)
    tick = float(2.0 ** np.ceil(np.log2(finest)))
    return replace(lengths, ticks=np.rint(given / tick).astype(np.int64), step=tick, scale=1.0)

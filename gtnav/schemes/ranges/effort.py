"""How much work `ranges` puts into a network. It is counted in links read for one target."""

import numpy as np

from gtnav.base.errors import InputError
from gtnav.base.memory import check_memory
from gtnav.base.report import note
from gtnav.graphs.network import Network
from gtnav.graphs.trees import Tree
from gtnav.schemes.ranges.core import Reduction

_SECONDS_A_LINK, _SECONDS_A_LINK_BY_LENGTH = 5e-9, 2e-8
_USUAL_WORK = 5e8  # More rounds than the fewest are made within this.
_MOST_WORK_A_ROUND = 1e9  # Beyond this, targets are taken in larger groups.
_FEWEST_ROUNDS, _ROUNDS_BESIDE_DEPTH = 3, 10
_FEWEST_GROUPS = 1000
_MOST_HOURS = 3
_BYTES_FOR_A_RANGE = 130  # At the fullest, while they are chosen.


def affordable(network: Network, tree: Tree, *, has_twins: bool) -> tuple[Reduction, int]:
    """The finest groups of targets that take no undue time, and the number of rounds."""
    reduction, small = Reduction(network, tree, has_twins=has_twins), 1
    most = max(_FEWEST_GROUPS, _MOST_WORK_A_ROUND / (len(reduction.core.metrics) + 1))
    while len(reduction.firsts) > most:
        small = int(max(2, len(reduction.firsts) / most / 2) * small)
        reduction = Reduction(network, tree, small, has_twins=has_twins)
    if small > 1:
        note(f"ranges: to save time, the targets are taken in {len(reduction.firsts):,} groups")
    # A shortcut spreads by about one hop in a round, so a deep tree can use more of them.
    rounds = _USUAL_WORK / (len(reduction.firsts) * len(reduction.core.metrics) + 1)
    return reduction, int(np.clip(rounds, _FEWEST_ROUNDS, _ROUNDS_BESIDE_DEPTH + tree.depth.mean()))


def seconds(network: Network, *, is_exact: bool) -> float:
    """On one core, roughly."""
    leaves = int(np.count_nonzero(network.degree == 1))
    links = 2 * (network.edge_count - leaves)
    work = float(network.size - leaves) * links
    if is_exact:
        return work * (_SECONDS_A_LINK if network.lengths is None else _SECONDS_A_LINK_BY_LENGTH)
    a_round = min(work, max(_MOST_WORK_A_ROUND, _FEWEST_GROUPS * links))
    return _SECONDS_A_LINK * max(
        _FEWEST_ROUNDS * a_round, min(_USUAL_WORK, 2 * _ROUNDS_BESIDE_DEPTH * work)
    )


def is_endless(network: Network) -> bool:
    """Whether exact tables would take too long."""
    return seconds(network, is_exact=True) > 3600 * _MOST_HOURS


def refuse_if_endless(network: Network) -> None:
    if is_endless(network):
        raise InputError(
            f"ranges: exact tables for {network.size:,} vertices would take about "
            f"{seconds(network, is_exact=True) / 3600:,.0f} hours, and at most {_MOST_HOURS} are "
            "spent; give a number for the budget"
        )


def bytes_for_budget(network: Network) -> float:
    """For each unit of `budget`, which pays for about one range a vertex and one a neighbour."""
    return _BYTES_FOR_A_RANGE * (network.size + 2 * network.edge_count)


def check_room(network: Network, budget: float) -> None:
    needed = min(budget * bytes_for_budget(network), _BYTES_FOR_A_RANGE * network.size**2)
    check_memory(needed, f"ranges: tables for budget={budget:g}", "give a smaller budget")

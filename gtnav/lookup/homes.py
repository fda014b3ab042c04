"""Which vertices are a directory's homes, which of them a key picks, and which are nearest."""

import heapq

import numpy as np

from gtnav.base.jit import Array, allocating_kernel, int64, kernel
from gtnav.base.ragged import Rows
from gtnav.base.randomness import Generator, split_mix
from gtnav.graphs import multisearch
from gtnav.graphs.damage import DamagedNetwork
from gtnav.graphs.network import Network
from gtnav.graphs.roots import distance_sums

VACANT = -1


def fill_vacancies(
    network: Network, homes: Array, root: int | None, rng: Generator, districts: int = 1
) -> Array:
    """Give each VACANT place to the best vertex that is no home yet.

    A first packet goes from home to home, and then to its target. Routes from and to the scheme's
    root are the shortest, so the homes crowd round it, or else round a central vertex. Of vertices
    equally near it, those come first that are near everyone.

    With several districts, the home of number h is in district h % districts. Each has a centre of
    its own, which is its first home. Its homes are the nearest by ways that pass no other centre.
    """
    if VACANT not in homes:
        return homes
    to_everyone = distance_sums(network, rng.permutation(network.size)[: multisearch.WIDTH])[1]
    homes, centres = homes.copy(), np.array([to_everyone.argmin() if root is None else root])
    if districts > 1:
        _place_centres(network, homes, districts, centres[0], rng)
        centres = homes[:districts].copy()
    for district, centre in enumerate(centres):
        around = _without(network, centres[centres != centre]).live if districts > 1 else network
        best_first = np.lexsort((-network.degree, to_everyone, around.metrics_from(int(centre))))
        vacancies = district + districts * np.flatnonzero(homes[district::districts] == VACANT)
        homes[vacancies] = best_first[~np.isin(best_first, homes)][: len(vacancies)]
    return homes


def _without(network: Network, vertices: Array) -> DamagedNetwork:
    return DamagedNetwork.of(network, np.empty((0, 2), np.int64), vertices)


def _place_centres(
    network: Network, homes: Array, districts: int, first: int, rng: Generator
) -> None:
    """After the first, each is the most central vertex of what is left if the others fail."""
    for district in np.flatnonzero(homes[:districts] == VACANT):
        if first not in homes:
            homes[district] = first
            continue
        left = _without(network, homes[:districts][homes[:districts] != VACANT])
        sample = rng.permutation(left.members)[: multisearch.WIDTH]
        cost = distance_sums(left.live, sample)[1]
        best_first = np.lexsort((cost, ~np.isin(np.arange(network.size), left.members)))
        homes[district] = best_first[~np.isin(best_first, homes)][0]


def homes_of_keys(keys: Array, count: int, copies: int = 1, districts: int = 1) -> Array:
    """For each key, the numbers of the homes that hold its record, in the order to try them.

    This is rendezvous hashing. The key draws a lot for each home, and the highest lots win. So all
    homes have equal shares, and a further home takes its own share and moves nothing else.
    With districts, each of those has so many copies, by the same lots.
    """
    chosen = np.empty((len(keys), districts * copies), np.int32)
    _draw_lots(keys, count, districts, chosen, np.empty(districts * copies, np.uint64))
    return chosen


@kernel
def _draw_lots(keys: Array, count: int, districts: int, chosen: Array, highest: Array) -> None:
    copies = len(highest) // districts
    for vertex in range(len(keys)):
        state = keys[vertex]
        for home in range(count):
            state, lot = split_mix(state)
            earlier, first = home // districts, home % districts * copies
            place = first + min(earlier, copies - 1)
            if earlier < copies or lot > highest[place]:
                while place > first and highest[place - 1] < lot:
                    highest[place] = highest[place - 1]
                    chosen[vertex, place] = chosen[vertex, place - 1]
                    place -= 1
                highest[place], chosen[vertex, place] = lot, home


def nearest_homes(network: Network, homes: Array, count: int) -> Array:
    """For each vertex the numbers of so many homes, nearest first, and of equals the lowest."""
    nearest = np.full((network.size, count), VACANT, np.int32)
    metrics, found = network.metrics.astype(np.int64), np.zeros(network.size, np.int32)
    _search_from_homes(network.adjacency, metrics, homes.astype(np.int64), nearest, found)
    return nearest


@allocating_kernel
def _search_from_homes(
    adjacency: Rows, metrics: Array, homes: Array, nearest: Array, found: Array
) -> None:
    """Dijkstra's search, in which a vertex is settled once for each of its nearest homes."""
    (offsets, neighbours), wanted = adjacency, nearest.shape[1]
    waiting = [(int64(0), int64(home), homes[home]) for home in range(len(homes))]
    while waiting:
        distance, home, vertex = heapq.heappop(waiting)
        is_new = found[vertex] < wanted
        for place in range(found[vertex]):
            is_new = is_new and nearest[vertex, place] != home
        if is_new:
            nearest[vertex, found[vertex]] = home
            found[vertex] += 1
            for slot in range(offsets[vertex], offsets[vertex + 1]):
                if found[neighbours[slot]] < wanted:
                    onward = distance + metrics[slot], home, int64(neighbours[slot])
                    heapq.heappush(waiting, onward)

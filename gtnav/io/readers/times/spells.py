"""Dynamic GEXF, in which the graph, its vertices and its links each have their own times."""

import re
from collections import defaultdict
from collections.abc import Mapping

from gtnav.base.errors import InputError
from gtnav.base.jit import as_list
from gtnav.graphs.as_given import RawGraph, object_array
from gtnav.graphs.times import Contacts, Interval, Owner, contacts_of_lives
from gtnav.io.readers.source import Source
from gtnav.io.readers.tables.edge_table import dropped_times
from gtnav.io.readers.times.dates import MISSING
from gtnav.io.readers.times.stamps import to_stamps

Written = tuple[str, str, bool, bool, int]  # A start and a stop, whether each is open, the line.

TIME_KEYS = {"start", "startopen", "end", "endopen", "timestamp", "timestamps", "intervals"}


def _written(attributes: Mapping[str, str], line: int) -> list[Written]:
    """With no times at all, this is one interval without bounds."""
    get = attributes.get
    stamps = re.findall(r"[^<>\[\],;\s][^<>\[\],;]*", get("timestamps") or get("timestamp", ""))
    listed = re.findall(r"([\[(])([^,]*),([^\])]*)([\])])", get("intervals", ""))
    found = [(stamp, stamp, False, False, line) for stamp in stamps]
    found += [(start, stop, left == "(", right == ")", line) for left, start, stop, right in listed]
    start, stop = get("start") or get("startopen", ""), get("end") or get("endopen", "")
    if start or stop or not found:
        found.append((start, stop, "startopen" in attributes, "endopen" in attributes, line))
    return found


class Spells:
    """The times of elements, gathered as the file is parsed."""

    def __init__(self, source: Source) -> None:
        self.source, self.has_times = source, False
        self.of_graph: Mapping[str, str] = {}
        # For each time that an element is declared: its own times, and its spells.
        self.declared: dict[Owner, list[tuple[list[Written], list[Written]]]] = defaultdict(list)

    def add(self, owner: Owner, attributes: Mapping[str, str], line: int, is_spell: bool) -> None:
        if owner[0] == "graph":
            self.of_graph = attributes
        elif not TIME_KEYS.isdisjoint(attributes):
            self.has_times = True
        if self.source.options.keeps_times and is_spell:
            self.declared[owner][-1][1].extend(_written(attributes, line))
        elif self.source.options.keeps_times:
            self.declared[owner].append((_written(attributes, line), []))

    def take(self, raw: RawGraph) -> None:
        """Read them if a history is wanted, and otherwise say that they were dropped."""
        if self.has_times and self.source.options.keeps_times:
            raw.contacts = self._contacts(raw)
        elif self.has_times:
            self.source.notes.append(dropped_times("of vertices and links"))

    def _contacts(self, raw: RawGraph) -> Contacts | None:
        def error_at(place: int, cause: str) -> InputError:
            return self.source.error(cause, rows[place // 2][1][-1])

        declared = [(owner, *each) for owner, times in self.declared.items() for each in times]
        rows = [(owner, written) for owner, own, spells in declared for written in spells or own]
        texts = [text.strip() for _, written in rows for text in written[:2]]
        stamps, clock = to_stamps(self.source, object_array(texts), "", error_at)
        if (stamps == MISSING).all():
            return None
        bounds = [None if stamp == MISSING else stamp for stamp in as_list(stamps)]
        has_hours = any(":" in text for text in texts)
        is_discrete = not has_hours and self.of_graph.get("timeformat") not in ("double", "float")
        lives: dict[Owner, list[Interval]] = defaultdict(list)
        for place, (owner, (_, _, *are_open, _)) in enumerate(rows):
            start, stop = bounds[2 * place : 2 * place + 2]
            if start is not None and stop is not None and stop < start:
                raise error_at(2 * place, "an interval ends before it starts")
            lives[owner].append(Interval.of(start, stop, are_open, is_discrete * clock.whole_step))
        return contacts_of_lives(raw.size, raw.edges, raw.readings, lives, clock, self.source.notes)

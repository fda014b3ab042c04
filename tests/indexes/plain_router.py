"""Routing from an exported file alone, by docs/deploying.md, with the standard library.

Each rule is given one vertex's record, the target's address, and the packet's own memory.
"""

import hashlib
import json
import math


def load(path):
    with open(path) as file:  # noqa: PTH123
        return json.load(file)


def route(path, source, target, dead=()):
    return route_in(load(path), source, target, dead)


def route_in(content, source, target, dead=(), address=None):
    """`dead` lists links, as sets of two names. Only `table`, `ranges` and `rpl` heed them."""
    records = {record["name"]: record for record in content["vertices"]}
    rule, address = RULES[content["scheme"]], address or records[target]["address"]
    places = {name: place for place, name in enumerate(records)}
    memory = {"ends": [places[source], places.get(target or address.get("name"), 0)]}
    way, settings = [source], Settings(content["shared"], content["options"])
    while not has_arrived(records[way[-1]], address, settings):
        record, memory["here"] = records[way[-1]], places[way[-1]]
        links = [link for link in record["links"] if not link.get("shunned")]
        if dead:
            links = [link for link in links if {way[-1], link["to"]} not in dead]
        onward = rule(record["own"], links, address, memory, settings)
        if onward is None or (content["scheme"] == "greedy" and [onward] == way[-2:-1]):
            break
        way.append(onward)
        assert len(way) < 50 * len(records), "the packet circles"
    return way


def route_by_name(content, source, name):
    """A first packet through a directory, by docs/lookups.md."""
    records, lookup = {record["name"]: record for record in content["vertices"]}, content["lookup"]
    digest = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], "big")
    state = number = split_mix(digest ^ int(lookup["salt"], 16))[1]
    key, lots, way = f"{number:016x}", [], [source]
    for _ in range(lookup["homes"]):
        state, lot = split_mix(state)
        lots.append(lot)

    def go(address, stops_at):
        # Only `asu` is told which vertex this is, to seed its random choices.
        owner = next(each for each in records if records[each]["address"] == address)
        for here in route_in(content, way.pop(), owner, address=address):
            way.append(here)
            if stops_at(records[here]):
                return

    def sees_target(record):
        return record["lookup"]["key"] == key or any(k.get("key") == key for k in record["links"])

    def holds_record(record):
        return key in record["lookup"].get("records", {})

    if "home" not in (held := records[source]["lookup"]):
        go(
            held["nearest_homes"][0],
            lambda record: sees_target(record) or "home" in record["lookup"],
        )
    if not sees_target(here := records[way[-1]]):
        districts = lookup.get("districts", 1)
        in_district = lots[here["lookup"]["home"] % districts :: districts]
        address = here["lookup"]["homes"][lots.index(max(in_district))]
        go(address, lambda record: sees_target(record) or holds_record(record))
    if sees_target(here := records[way[-1]]):
        return way + [link["to"] for link in here["links"] if link.get("key") == key]
    go(here["lookup"]["records"][key], lambda record: False)
    return way


class Settings:
    def __init__(self, shared, options):
        self.shared, self.options = shared, options

    def __getitem__(self, key):
        return self.shared[key] if key in self.shared else self.options.get(key)


def has_arrived(record, address, settings):
    for key in ("index", "coordinates"):
        if key in address:
            return record["own"][key] == address[key]
    if "position" in address and record["own"]["position"] != address["position"]:
        return False
    return bool(settings["unique"]) or record["name"] == address["name"]


def name_of(link):
    """Recognising a neighbour reads its name, where sending on a link only takes the port."""
    return link.get("to")


def link_to(links, name):
    return next((link["to"] for link in links if name_of(link) == name), None)


def nearest_below(links, goal):
    return max((k for k in links if k["index"] <= goal), key=lambda k: k["index"], default={})


def downwards(own, links, goal):
    below = nearest_below(links, goal)
    return below["to"] if below and below["index"] > own["index"] else None


def asd(own, links, address, memory, settings):
    below = nearest_below(links, address["index"])
    memory["down"] = memory.get("down") or own["index"] == 1
    if memory["down"]:
        return downwards(own, links, address["index"])
    return (below if below.get("index") == address["index"] else links[0])["to"]


def split_mix(state):
    state = (state + 0x9E3779B97F4A7C15) % 2**64
    bits = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
    return state, bits ^ bits >> 31


def mixed(seed, vertex, target):
    return split_mix(seed ^ (vertex << 32 | target))[1]


def asu(own, links, address, memory, settings):
    goal, (source, target) = address["index"], memory["ends"]
    by_index = {link["index"]: link["to"] for link in links}
    if goal in by_index:
        return by_index[goal]
    if "stack" not in memory:
        if own["index"] != 1:
            return links[0]["to"]
        state = mixed(int(settings["key"]), source, target)
        memory.update(stack=[], seen=set(), classes=settings["classes"], state=state)
    stack, seen = memory["stack"], memory["seen"]
    if own["index"] not in seen:
        seen.add(own["index"])
        allowed = [i for i in by_index if i < goal and (goal - i) % memory["classes"] == 0]
        stack.append((own["index"], [i for i in allowed if i not in seen]))
    untried = stack[-1][1]
    while untried:
        memory["state"], bits = split_mix(memory["state"])
        place = (bits >> 32) * len(untried) >> 32
        drawn, untried[place] = untried[place], untried[-1]
        untried.pop()
        if drawn not in seen:
            return by_index[drawn]
    stack.pop()
    if stack:
        return by_index[stack[-1][0]]
    if "is_second" in memory:
        return None
    memory.update(seen=set(), classes=1, is_second=True)
    return asu(own, links, address, memory, settings)


def log2(number):
    power = number.bit_length() - 1
    return 16 * power + (16 * number >> power) - 16


def asd_plus(own, links, address, memory, rule):
    goal, own = address["index"], own["index"]
    below = nearest_below(links, goal)
    memory["down"] = memory.get("down") or own == 1
    if memory["down"] or below.get("index") == goal:
        return below["to"] if below and (below["index"] > own or not memory["down"]) else None
    passed = memory["passed"] = max(memory.get("passed", 1), own if own < goal else 1)
    turn, widest, highest = None, 0, 0
    for link in reversed(links if memory.get("failures", 0) < 7 else []):
        if passed < link["index"] < goal and link["degree"] > highest:
            reach = rule["reach"] + rule["descending"] * memory.get("descending", False)
            reach += rule["nearest"] * (highest == 0)
            highest = link["degree"]
            margin = 64 * reach + rule["by_degree"] * log2(highest)
            margin += rule["by_index"] * log2(link["index"]) - 16 * log2(goal - link["index"])
            turn, widest = (link, margin) if margin > widest else (turn, widest)
    memory["failures"] = memory.get("failures", 0) + (memory.get("descending", False) and not turn)
    memory["descending"] = bool(turn)
    smaller = [link for link in links if link["index"] < own]
    above = [link for link in smaller if link["index"] > goal]
    if turn or (above and log2(above[0]["index"] - goal) < 4 * rule["sideways"]):
        return (turn or above[0])["to"]
    if smaller[0]["index"] == 1:
        return smaller[0]["to"]
    return max(
        reversed(smaller) if rule["up_gap"] > 0 else smaller,
        key=lambda k: (
            rule["up_degree"] * log2(k["degree"]) - rule["up_gap"] * log2(own - k["index"])
        ),
    )["to"]


def interval(own, links, address, memory, settings):
    def holders(index):
        return [link for link in links if 0 <= index - link["index"] < link["size"]]

    if 0 <= address["index"] - own["index"] < own["size"]:
        ways = [link for link in holders(address["index"]) if link["index"] > own["index"]]
    else:
        ways = holders(address["index"]) or holders(own["index"])
    return ways[-1]["to"] if ways else None


def tree_distance(ours, theirs):
    place = 0
    while (
        place + 2 < min(len(ours), len(theirs))
        and ours[place : place + 2] == theirs[place : place + 2]
    ):
        place += 2
    return ours[-1] + theirs[-1] - 2 * min(ours[place], theirs[place])


def trees(own, links, address, memory, settings):
    best, least, ties = None, math.inf, 0
    from_here = min(map(tree_distance, own["coordinates"], address["coordinates"]))
    for link in links:
        distance = min(map(tree_distance, link["coordinates"], address["coordinates"]))
        if distance >= from_here:
            continue
        distance += link.get("cost", 0)
        if distance < least:
            best, least, ties = link, distance, 1
        elif distance == least and settings["ties"] == "spread":
            mixed = ties = ties + 1
            for number in address["coordinates"][0] + own["coordinates"][0]:
                mixed = (mixed * 48271 + number) % (2**31 - 1)
            best = link if mixed**2 % (2**31 - 1) % ties == 0 else best
    return best and best["to"]


def landmark(own, links, address, memory, settings):
    name = address["name"]
    if name in own["cluster"] or link_to(links, name):
        return own["cluster"].get(name, name)
    if memory.get("past"):
        return None
    memory["past"] = address["landmark"] not in own["landmarks"]
    return own["landmarks"].get(address["landmark"]) or port_among(links, address["port"])


def port_among(links, port):
    """A port is a number in a real router, so this reads no neighbour's name."""
    return port if port in (link["to"] for link in links) else None


def cluster(own, links, address, memory, settings):
    goal, cluster = address["index"], address["cluster"]
    port = own["ports"][cluster] if cluster < len(own["ports"]) else None
    by_index = {link["index"]: link["to"] for link in links}
    starts = [start for start, width in own["ranges"] if 0 <= goal - start < width]
    starts = [start for start in starts if start in by_index or start == own["index"]]
    if goal in by_index or memory.get("down") or port is None or starts[-1:] == [own["index"]]:
        memory["down"] = True
        return by_index.get(goal) or downwards(own, links, goal)
    memory["down"] = bool(starts)
    return by_index[starts[-1]] if starts else port


def table(own, links, address, memory, settings):
    name, live = address["name"], {link["to"] for link in links}
    if name not in own["table"]:
        return None
    ways = [[own["table"][name], "shortest"], *own.get("alternates", {}).get(name, [])]
    if settings["key"] is not None:
        here, target = memory["here"], memory["ends"][1]
        flow = memory.setdefault("flow", 1 + mixed(int(settings["key"]), here, target) % 255)
        if equal := [link["to"] for link in links if [link["to"], "shortest"] in ways]:
            ways = [[equal[mixed(flow, here, target) % len(equal)], "shortest"]]
    if ways[0][0] not in live and link_to(links, name):
        return name
    barred = memory.get("barred", [])
    for neighbour, kind in ways:
        if neighbour in live and kind not in barred:
            if kind == "farther":
                memory["barred"] = ["nearer", "level", "farther"]
            elif kind == "level":
                memory["barred"] = ["level", "farther"]
            elif kind == "nearer" or (barred and "nearer" not in barred):
                memory["barred"] = ["farther"]
            return neighbour
    return None


def ranges(own, links, address, memory, settings):
    _, *ways = [each for each in own["ranges"] if each[0] <= address["index"]][-1]
    live = {link["to"] for link in links}
    onward = next((way for way in ways[: 1 if memory.get("backup") else 2] if way in live), None)
    memory["backup"] = onward != ways[0]
    return onward


def rpl(own, links, address, memory, settings):
    live = {link["to"] for link in links}
    if down := rpl_down(own, address["name"], memory, settings):
        return down if down in live else None
    for neighbour, kind in [[own["parent"], "nearer"], *own.get("spares", [])]:
        if neighbour in live and not (kind == "level" and memory.get("level")):
            memory["level"] = kind == "level"
            return neighbour
    return None


def rpl_down(own, name, memory, settings):
    if settings["mode"] == "storing":
        return own["table"].get(name)
    if own["parent"] is None and name in own["parents"]:
        memory["way"] = [name]
        while (above := own["parents"][memory["way"][-1]]) in own["parents"]:
            memory["way"].append(above)
    return memory.get("way") and own["children"][own["children"].index(memory["way"].pop())]


def remoteness(ours, theirs, settings):
    """A number that rises with the distance."""
    if settings["space"] == "plane":
        gaps = [abs(a - b) for a, b in zip(ours, theirs, strict=True)]
        periods = settings["period"] or [math.inf] * len(gaps)
        return sum(min(gap, period - gap) ** 2 for gap, period in zip(gaps, periods, strict=True))
    if settings["space"] == "sphere":
        north, east, its_north, its_east = map(math.radians, (*ours, *theirs))
        across = math.cos(north) * math.cos(its_north) * math.sin((east - its_east) / 2) ** 2
        return math.sin((north - its_north) / 2) ** 2 + across
    (radius, angle), (its_radius, its_angle) = ours, theirs
    across = math.sinh(radius) * math.sinh(its_radius) * math.sin((angle - its_angle) / 2) ** 2
    return math.sinh((radius - its_radius) / 2) ** 2 + across


def greedy(own, links, address, memory, settings):
    nearest = min(links, key=lambda k: remoteness(k["position"], address["position"], settings))
    return (not settings["unique"] and link_to(links, address["name"])) or nearest["to"]


RULES = {
    "asd": asd,
    "asu": asu,
    "asd+": asd_plus,
    "interval": interval,
    "tree": trees,
    "forest": trees,
    "landmark": landmark,
    "cluster": cluster,
    "table": table,
    "greedy": greedy,
    "ranges": ranges,
    "rpl": rpl,
}

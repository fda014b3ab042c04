"""The links of CAIDA's Internet Topology Data Kit: `link L1: N1:1.2.3.4 N2 N3`."""

import re
from itertools import chain, combinations

from gtnav.base.report import count
from gtnav.graphs.as_given import RawGraph
from gtnav.io.readers.assemble import from_names
from gtnav.io.readers.document import Document
from gtnav.io.readers.numbered import content_lines

_is_link = re.compile(r"link L\d+:( N\d+(:\S*)?)+").fullmatch


def read_itdk(document: Document) -> RawGraph:
    """The routers on one IP link are a hop apart, so each pair of them gets an edge."""
    ends: list[str] = []
    named: list[str] = []  # A router may be alone on its link.
    shared_links = 0
    for number, fields in content_lines(document, "#"):
        if not _is_link(" ".join(fields)):
            cause = "of CAIDA's ITDK, only the .links file is a network, with lines such as"
            raise document.error(f"{cause} 'link L1: N1:1.2.3.4 N2'", number)
        routers = list(dict.fromkeys(field.partition(":")[0] for field in fields[2:]))
        document.check("edges", (len(ends) + len(routers) * (len(routers) - 1)) // 2, number)
        ends += chain.from_iterable(combinations(routers, 2))
        named += routers
        shared_links += len(routers) > 2
    if shared_links:
        links = count(shared_links, "link")
        document.notes.append(f"joined all pairs of routers on {links} that more than two share")
    return from_names(ends, "itdk", named)

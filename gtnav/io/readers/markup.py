"""GraphML and GEXF. Entities are refused, and nothing outside the file is ever opened."""

import re
from collections import Counter, defaultdict
from itertools import chain
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from gtnav.base.report import count
from gtnav.io.readers.assemble import are_row_numbers
from gtnav.io.readers.declared import Declared, Record
from gtnav.io.readers.document import Document
from gtnav.io.readers.listing import Listing
from gtnav.io.readers.times.spells import TIME_KEYS, Spells

# The declaration of an entity, or a reference to one that XML itself does not have.
_ENTITY = re.compile(r"<!ENTITY|&(?!(?:amp|lt|gt|quot|apos);)[^\W\d][\w.-]*;")


def read_markup(document: Document) -> Listing:
    reader = _Reader(document)
    root, graph = reader.root, reader.graph
    if root.tag not in ("graphml", "gexf"):
        raise document.error(f"this is <{root.tag}>, not GraphML or GEXF", reader.line[root])
    if len(graphs := root.findall("graph")) > 1:
        raise document.error("the file holds more than one graph", reader.line[graphs[1]])
    if (hyperedge := next(root.iter("hyperedge"), None)) is not None:
        raise document.error("hyperedges cannot be routed on", reader.line[hyperedge])
    reader.read_keys()
    reader.read_elements()
    listing = graph.listing(root.tag, not are_row_numbers(graph.vertices), reader.defaults)
    listing.finish = reader.finish
    return listing


def _parse(document: Document) -> tuple[Element, dict[Element, int]]:
    """The tree, whose tags have lost their prefixes, and the line of each element."""
    parser, builder, lines = expat.ParserCreate("utf-8"), TreeBuilder(), {}
    blank_lines = document.head[: -len(document.head.lstrip())].count("\n")

    def start(name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(":")[2] if ":" in name else name
        lines[builder.start(tag, attributes)] = parser.CurrentLineNumber + blank_lines

    def refuse_entities(*_: object) -> None:
        """They need a DOCTYPE, under which the parser would drop an unknown one without a word."""
        if entity := _ENTITY.search(document.text):
            cause = "XML entities are not expanded; save the file without them"
            raise document.error(cause, document.line_at(entity.start()))

    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, builder.end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = builder.data, refuse_entities
    try:
        parser.Parse(document.utf8.lstrip(), True)
    except expat.ExpatError as error:
        cause = f"the XML is malformed or truncated: {expat.ErrorString(error.code)}"
        raise document.error(cause, error.lineno + blank_lines) from None
    parser.StartElementHandler = None  # It refers to the parser, which would keep the tree alive.
    level, depth = [root := builder.close()], 1
    while level := list(chain.from_iterable(level)):
        document.check("nesting", depth := depth + 1, lines[level[0]])
    return root, lines


class _Reader:
    def __init__(self, document: Document) -> None:
        self.document, self.graph, self.spells = document, Declared(document), Spells(document)
        self.root, self.line = _parse(document)
        # Nodes and edges may use one id for different attributes, so these are by tag first.
        self.names: defaultdict[str, dict[str, str]] = defaultdict(dict)
        self.defaults: defaultdict[str, Record] = defaultdict(dict)
        self.changing = Counter[tuple[str, str | None]]()  # By tag and attribute, in GEXF.

    def read_keys(self) -> None:
        keys = [(key.get("for", "all"), key) for key in self.root.iter("key")]
        for group in self.root.iter("attributes"):
            keys += [(group.get("class", "node"), key) for key in group]
        for owner, key in keys:
            name = key.get("attr.name") or key.get("title") or key.get("id", "")
            for tag in ("graph", "node", "edge"):
                self.names[tag].setdefault(key.get("id", ""), name)  # Some files mistake the owner.
                if owner in (tag, "all"):
                    self.names[tag][key.get("id", "")] = name
                    self.defaults[tag][name] = key.findtext("default")

    def read_elements(self) -> None:
        graph, number = self.graph, dict[str, int]()
        for element in self.root.iter("graph"):
            graph.directed |= "directed" in map(element.get, ("edgedefault", "defaultedgetype"))
            self.read(element, -1, self.document.of_graph)
        for element in self.root.iter("node"):
            id, has_times = element.get("id"), not TIME_KEYS.isdisjoint(element.attrib)
            # In a dynamic graph, a node may be declared again for another period.
            if id not in number or not (has_times or self.spells.of_graph.get("mode") == "dynamic"):
                graph.add_vertex(id, {}, self.line[element])
            self.read(element, number.setdefault(str(id), len(number)), graph.vertices[str(id)])
        for place, element in enumerate(self.root.iter("edge")):
            get = element.get
            graph.add_link(get("source"), get("target"), {}, self.line[element])
            graph.directed |= get("type") == "directed" or get("directed") == "true"
            self.read(element, place, graph.links[-1])

    def read(self, element: Element, number: int, record: Record) -> None:
        """Put its attributes in `record`, and gather its times."""
        values = [*record.items(), *_values(element, self.names[element.tag])]
        record.update(values)
        if self.root.tag == "gexf":
            self.changing.update({(element.tag, k) for k, value in values if record[k] != value})
            owner = element.tag, number
            for each in (element, *element.iterfind("*/spell"), *element.iterfind("*/slice")):
                self.spells.add(owner, each.attrib, self.line[each], each is not element)

    def finish(self, listing: Listing) -> None:
        document, options = self.document, self.document.options
        self.spells.take(listing.raw)
        asked = [("edge", listing.links.find(key)) for key in options.link_keys]
        axes = (key.rpartition("=")[2] for key in options.coordinate_keys)
        asked += [("node", listing.vertices.find(key)) for key in axes]
        for tag, key in filter(self.changing.get, asked):
            cause = f"{key!r} changes with time on {count(self.changing[tag, key], tag)}"
            if tag == "edge" and options.keeps_times:
                raise document.error(f"{cause}; to follow it, give a table of links and times")
            document.notes.append(f"{cause}, and only the last value listed is taken")


def _values(element: Element, names: dict[str, str]) -> list[tuple[str, str]]:
    """The attributes of a graph, a node or an edge, wherever each format and program has them."""
    values = [each for each in element.items() if each[0] in ("weight", "label")]
    for child in element:
        parts = child.iter() if len(child) else (child,)
        for part in parts if child.tag in ("data", "attvalues", "position") else ():
            if part.tag in ("data", "attvalue"):
                id = part.get("key") or part.get("for") or part.get("id", "")
                values.append((names.get(id, id), part.get("value", part.text or "")))
            elif part.tag == "NodeLabel":  # yEd keeps a node's label deep inside its drawing.
                values.append(("label", (part.text or "").strip()))
            elif part.tag in ("position", "Geometry"):
                values += ((f"position.{a}", part.attrib[a]) for a in "xyz" if a in part.attrib)
    return values

"""One description of a graph, which may be faulty, written by hand for each source. No writer of ours takes part.

A time is a list of half-open `(start, end)` pairs with `None` for an omitted bound, or `None` if it is not stated.
"""

import csv
import io
import json
from dataclasses import dataclass, field

import pyarrow as pa

import temporal_models as tm
from tests.rules.documents import element


@dataclass
class Item:
    """A node or an edge. `values` has the time and value of each entry of its attribute "x", which is a long."""

    id: str
    time: list | None = None
    values: list = field(default_factory=list)
    parent: str | None = None
    port: list | None = None
    """The time of the node's port "p", if it has one."""
    source: str | None = None
    target: str | None = None
    source_port: str | None = None


@dataclass
class Sketch:
    nodes: list
    edges: list
    time: list | None = None
    key_time: list | None = None

    def items(self):
        return [("node", node) for node in self.nodes] + [("edge", edge) for edge in self.edges]


def given(**fields):
    return {name: value for name, value in fields.items() if value is not None}


def literal(time):
    def spelt(start, end):
        return f"{'(' if start is None else f'[{start}'},{'' if end is None else end})"

    return None if time is None else "{" + ",".join(spelt(*each) for each in time) + "}"


def gexf(sketch):
    """Version 1.2 is the one that has open ends, and times on `attributes`."""

    def bounds(time):
        return dict(zip(("start", "endopen"), time[0], strict=True)) if time else {}

    def item(tag, each):
        own = {"id": each.id, "pid": each.parent, "source": each.source, "target": each.target}
        values = [element("attvalue", {"for": "x", "value": value} | bounds(time)) for time, value in each.values]
        inside = [element("attvalues", {}, *values)] if values else []
        if len(each.time or ()) < 2:
            return element(tag, own | bounds(each.time), *inside)
        return element(tag, own, element("spells", {}, *(element("spell", bounds([s])) for s in each.time)), *inside)

    key = element("attribute", {"id": "x", "title": "x", "type": "long"})
    graph = element(
        "graph",
        {"mode": "dynamic", "timeformat": "double", "defaultedgetype": "directed"} | bounds(sketch.time),
        *(
            element("attributes", {"class": c, "mode": "dynamic"} | bounds(sketch.key_time), key)
            for c in ("node", "edge")
        ),
        element("nodes", {}, *(item("node", each) for each in sketch.nodes)),
        element("edges", {}, *(item("edge", each) for each in sketch.edges)),
    )
    return element("gexf", {"xmlns": "http://www.gexf.net/1.2draft", "version": "1.2"}, graph).encode()


def graphml(sketch):
    def bounds(time):
        if len(time or ()) > 1:
            starts, ends = (" ".join(map(str, each)) for each in zip(*time, strict=True))
            return {"time.intervals.start": starts, "time.intervals.end": ends}
        return dict(zip(("time.interval.start", "time.interval.end"), time[0], strict=True)) if time else {}

    def item(tag, each):
        own = {"id": each.id, "source": each.source, "target": each.target, "sourceport": each.source_port}
        data = [element("data", {"key": tag} | bounds(time), text=value) for time, value in each.values]
        port = element("port", {"name": "p"} | bounds(each.port)) if each.port else ""
        return element(tag, own | bounds(each.time), *data, port)

    keys = [
        element("key", {"id": tag, "for": tag, "attr.name": "x", "attr.type": "long"} | bounds(sketch.key_time))
        for tag in ("node", "edge")
    ]
    graph = element("graph", {"edgedefault": "directed"} | bounds(sketch.time), *(item(*e) for e in sketch.items()))
    return element("graphml", {"xmlns": "http://graphml.graphdrawing.org/xmlns"}, *keys, graph).encode()


def fields(each, timed=list):
    """The arguments of a node or an edge. `timed` spells a list of times and values."""
    entries = [(literal(time or [(None, None)]), value) for time, value in each.values]
    is_plain = len(entries) == 1 and each.values[0][0] is None
    return given(
        id=each.id,
        lifetime=literal(each.time),
        attributes={"x": entries[0][1] if is_plain else timed(entries)} if entries else None,
        parents=each.parent and [each.parent],
        ports=each.port and [{"name": "p", "lifetime": literal(each.port)}],
        source=each.source,
        target=each.target,
        source_port=each.source_port,
    )


def declarations(sketch):
    return [given(name="x", domain=each, type="long", lifetime=literal(sketch.key_time)) for each in ("node", "edge")]


def json_form(sketch):
    def timed(entries):
        return {"timed": [{"lifetime": time, "value": value} for time, value in entries]}

    document = {
        "format": "temporal-models",
        "version": 1,
        "graph": given(lifetime=literal(sketch.time)),
        "declarations": declarations(sketch),
        "nodes": [fields(each, timed) for each in sketch.nodes],
        "edges": [fields(each, timed) for each in sketch.edges],
    }
    return json.dumps(document, indent=1).encode()


def arrow(sketch):
    empty = tm.to_arrow(tm.TemporalGraph())
    rows = {name: [] for name in empty} | {"graph": empty["graph"].to_pylist()}

    def cells(time):
        return [
            {"start_number": start, "end_number": end, "start_closed": start is not None, "end_closed": False}
            for start, end in time or [(None, None)]
        ]

    def add_time(key, kind, time):
        rows["intervals"] += [{"key": key, "element": kind, "dimension": "valid"} | each for each in cells(time)]

    add_time(0, "graph", sketch.time)
    for key, (kind, each) in enumerate(sketch.items(), 1):
        extra = given(parents=each.parent and [each.parent], source_port=each.source_port)
        own = {"id": each.id, "source": each.source, "target": each.target, "direction": "directed"}
        rows[f"{kind}s"].append(own | {"key": key, "extra": json.dumps(extra) if extra else None})
        add_time(key, kind, each.time)
        for time, value in each.values:
            typed = {"type": "string", "text": value} if type(value) is str else {"type": "integer", "number": value}
            rows["attributes"].append({"key": key, "element": kind, "name": "x"} | typed | cells(time)[0])
        if each.port:
            rows["parts"].append({"key": 100 + key, "element": "port", "owner": key, "extra": '{"name": "p"}'})
            add_time(100 + key, "port", each.port)
    extra = json.dumps(given(lifetime=literal(sketch.key_time)))
    rows["declarations"] = [each | {"extra": extra} for each in declarations(sketch)]
    return {name: pa.Table.from_pylist(rows[name], table.schema) for name, table in empty.items()}


def csv_tables(sketch):
    """The bytes of the table of edges, and of the table of nodes."""

    def table(names, items):
        writer = csv.writer(text := io.StringIO())
        writer.writerow([*names, "lifetime", "x:long"])
        for each in items:
            value = each.values[0][1] if each.values else ""
            writer.writerow([*(getattr(each, name) for name in names), literal(each.time or [(None, None)]), value])
        return text.getvalue().encode()

    return table(("id", "source", "target"), sketch.edges), table(("id",), sketch.nodes)


def constructed(sketch, with_elements=True):
    return tm.TemporalGraph(
        nodes=[tm.Node(**fields(each)) for each in sketch.nodes if with_elements],
        edges=[tm.Edge(**fields(each)) for each in sketch.edges if with_elements],
        declarations=[tm.Attribute(**each) for each in declarations(sketch)],
        **given(lifetime=literal(sketch.time)),
    )


def built(sketch, outside=None):
    builder = tm.GraphBuilder(constructed(sketch, with_elements=False), contacts="separate")
    for kind, each in sketch.items():
        arguments = fields(each)
        values = arguments.pop("attributes", {})  # as an argument, a plain value would state the time of that call
        target = builder.add_node(**arguments) or each.id if kind == "node" else builder.add_edge(**arguments)
        for name, value in values.items():
            builder.set(target, name, value)
    return builder.build(outside=outside)

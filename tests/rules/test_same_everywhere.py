"""One faulty graph gives the same findings and the same repairs from every source that can say it."""

from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import pytest
from hypothesis import Phase, given, note, settings
from hypothesis import strategies as st
from pydantic import ValidationError

import temporal_models as tm
from tests.rules import sources
from tests.rules.sources import Item, Sketch

OUTSIDE = ("clip", "extend", "keep")

# Where a source cannot say something, or means something else by it.
DIFFERENCES = {
    "gexf": {
        "port": "it has no ports",
        "value outside key": "it has no rule for that, so the value is cut with a note",
        "gap": "its rule speaks of start and end alone, so that is the note spans-gap",
        "log": "values with a start and no end are a log of changes, which do not compete",
    },
    "graphml": {
        "parent": "its hierarchy is nesting, which restricts lifetimes and cannot dangle",
        "reversed": "a start after the end wraps round",
        "value outside owner": "that is the violation outside-parent, where the others cut it with a note",
        "edge id with other ends": "that is networkx's dialect",
    },
    "json": {},
    "arrow": {},
    "csv": {
        "port": "it has no ports",
        "parent": "it has no hierarchy",
        "graph time": "it has no row for the graph",
        "key time": "it has no declarations",
        "timed value": "a value has the time of its row",
        "node twice": "the rows of one node are its spells",
        "edge id twice": "a column whose ids repeat is an attribute",
    },
    "constructor": {},
    "builder": {
        "port": "it has no argument for ports",
        "unknown end": "add_edge adds its nodes",
        "node twice": "to add a node again adds time",
        "overlap": "values are edits, which apply in call order",
    },
}


class Fault(NamedTuple):
    code: str | None
    apply: Callable
    says: tuple = ()
    """The things in DIFFERENCES that it needs."""


def sound(random):
    """The graph, if it has a time, runs from 1 to 40. Nodes cover 5 to 30, edges 15 to 20, and values lie in that."""

    def around(starts, ends):
        return random.choice([None, *[[(random.choice([None, *starts]), random.choice([None, *ends]))]] * 3])

    def values():
        timed = [[([(15, 17)], 1), ([(17, 20)], 2)], [([(18, None)], 3), ([(None, 16)], 4)]]
        return list(random.choice([[], [(None, 7)], *(timed if is_rich else ())]))

    is_rich = random.random() < 0.5
    nodes = [Item(id, around((2, 5), (30, 35)), values()) for id in "abcd"]
    edges = [Item(f"e{ends}", around((10, 15), (20, 25)), values(), None, None, *ends) for ends in ("ab", "bc", "cc")]
    return Sketch(nodes, edges, [(1, 40)] if is_rich and random.random() < 0.5 else None)


def change(item, **fields):
    vars(item).update(fields)


def beyond(random, start, end):
    """A time that covers 15 to 20, and leaves the time from `start` to `end` on one side or both."""
    early, late = start - random.randint(1, 2), end + random.randint(1, 2)
    return [random.choice([(early, 20), (early, None), (15, late), (None, late), (early, late)])]


def node_outside_graph(sketch, random):
    sketch.time = [(1, 40)]
    random.choice(sketch.nodes).time = [random.choice([(0, 35), (0, None), (2, 45), (None, 41), (-3, 50)])]


def edge_outside_graph(sketch, random):
    sketch.time = [(1, 40)]
    random.choice(sketch.edges).time = beyond(random, 1, 40)


def edge_outside_node(sketch, random):
    sketch.nodes[1].time = [(5, 30)]
    random.choice(sketch.edges[:2]).time = beyond(random, 5, 30)


def edge_outside_port(sketch, random):
    sketch.nodes[0].port = [(12, 22)]
    change(sketch.edges[0], source_port="p", time=beyond(random, 12, 22))


def port_outside_node(sketch, random):
    change(sketch.nodes[3], time=[(5, 30)], port=beyond(random, 5, 30))


def edge_across_gap(sketch, random):
    sketch.nodes[0].time = [(2, 11), (13, 35)]
    sketch.edges[0].time = [(10, 25)]


def value_outside_key(sketch, random):
    sketch.key_time = [(12, 22)]
    change(sketch.nodes[3], time=[(5, 30)], values=[(beyond(random, 12, 22), 5)])


def value_outside_owner(sketch, random):
    change(sketch.nodes[3], time=[(5, 30)], values=[(beyond(random, 5, 30), 5)])


def node_again(sketch, random, **fields):
    first = random.choice(sketch.nodes[:4])
    copy = Item(first.id, random.choice([None, [(3, 33)], [(20, 38)]]), random.choice([[], [(None, 8)]]))
    change(copy, **dict.fromkeys(fields, first.id))
    sketch.nodes.append(copy)


def edge_again(sketch, source):
    sketch.edges.append(Item("eab", [(16, 18)], source=source, target="b"))


def cycle(sketch, random):
    ring = random.sample(sketch.nodes[:4], random.randint(1, 3))
    for node, parent in zip(ring, ring[1:] + ring[:1], strict=True):
        node.parent = parent.id


def on_any(**choices):
    """Give a node or an edge one of the choices for a field."""
    return lambda sketch, random: change(
        random.choice(sketch.items())[1], **{name: random.choice(each) for name, each in choices.items()}
    )


FAULTS = {
    "none": Fault(None, lambda sketch, random: None),
    "node outside graph": Fault("outside-parent", node_outside_graph),
    "edge outside graph": Fault("outside-parent", edge_outside_graph),
    "port outside node": Fault("outside-parent", port_outside_node),
    "edge outside node": Fault("outside-endpoints", edge_outside_node),
    "edge outside port": Fault("outside-endpoints", edge_outside_port),
    "edge across gap": Fault("outside-endpoints", edge_across_gap, ("gap",)),
    "value outside key": Fault("outside-key", value_outside_key, ("value outside key",)),
    "value outside owner": Fault("value-clipped", value_outside_owner, ("value outside owner",)),
    "unknown node": Fault("unknown-node", lambda s, r: change(r.choice(s.edges), target="z"), ("unknown end",)),
    "unknown node and port": Fault("unknown-node", lambda s, r: change(s.edges[1], source="y", source_port="p")),
    "unknown port": Fault("unknown-node", lambda s, r: change(s.edges[2], source_port="q")),
    "unknown parent": Fault("unknown-node", lambda s, r: change(r.choice(s.nodes), parent="x")),
    "node twice": Fault("duplicate-id", node_again, ("node twice",)),
    "node twice as its own parent": Fault("duplicate-id", lambda s, r: node_again(s, r, parent=True), ("node twice",)),
    "edge id twice": Fault("duplicate-id", lambda s, r: edge_again(s, "a"), ("edge id twice",)),
    "edge id with other ends": Fault(
        "duplicate-id", lambda s, r: edge_again(s, "d"), ("edge id twice", "edge id with other ends")
    ),
    "cycle": Fault("hierarchy-cycle", cycle),
    "reversed": Fault("reversed-interval", on_any(time=[[(9, 1)], [(9, 1), (15, 20)]]), ("reversed",)),
    "reversed value": Fault("reversed-interval", on_any(values=[[([(15, 17)], 1), ([(19, 16)], 2)]]), ("reversed",)),
    "competing values": Fault(
        "competing-data",
        on_any(values=[[([(15, 19)], 1), ([(16, 18)], 2)], [([(16, 18)], 2), (None, 1)], [(None, 1), (None, 2)]]),
        ("overlap",),
    ),
    "competing open ends": Fault(
        "competing-data", on_any(values=[[([(18, None)], 1), ([(16, None)], 2)]]), ("overlap", "log")
    ),
    "bad value": Fault("bad-value", on_any(values=[[(None, "many")]])),
    "bad value among good": Fault("bad-value", on_any(values=[[([(15, 17)], 1), ([(17, 20)], "many")]])),
    "never alive": Fault(
        "never-alive",
        lambda s, r: (
            s.nodes.extend([Item("early", [(2, 4)]), Item("late", [(6, 8)])]),
            s.edges.append(Item("never", values=[(None, 9)], source="early", target="late")),
        ),
    ),
}


def able_sources(sketch, faults):
    items = [each for _, each in sketch.items()]
    has = {
        "port": any(each.port or each.source_port for each in items),
        "parent": any(each.parent for each in items),
        "graph time": sketch.time,
        "key time": sketch.key_time,
        "timed value": any(each.values[1:] or time for each in items for time, _ in each.values),
    }
    says = {name for name, does in has.items() if does}.union(*(fault.says for fault in faults))
    return [source for source, differences in DIFFERENCES.items() if says.isdisjoint(differences)]


def content(graph):
    """All that the sketch speaks of, as text, so that a difference is easy to read."""

    def of(each):
        values = {name: sorted((str(when), value) for when, value in h.items()) for name, h in each.attributes.items()}
        return str(each.lifetime), values

    return {
        "graph": (of(graph), graph.containment_enforced),
        "keys": {each.domain: str(each.lifetime) for each in graph.declarations if each.lifetime.timeline},
        **{n.id: (of(n), n.parents, [(port.name, of(port)) for port in n.ports]) for n in graph.nodes.values()},
        **{e.id: (of(e), e.source, e.source_port, e.target) for e in graph.edges},
    }


def codes(diagnostics):
    return Counter(each.code for each in diagnostics)


def reader(source, sketch, folder):
    """A function from a mode and `outside` to the graph."""
    if source == "arrow":
        tables = sources.arrow(sketch)
        return lambda mode, outside: tm.from_arrow(tables, mode, outside=outside)
    options = {}
    if source == "csv":
        data, nodes = sources.csv_tables(sketch)
        (folder / "nodes.csv").write_bytes(nodes)
        options = {"format": "csv", "options": tm.TableOptions(nodes=folder / "nodes.csv", repeated="separate")}
    else:
        data = {"gexf": sources.gexf, "graphml": sources.graphml, "json": sources.json_form}[source](sketch)
    return lambda mode, outside: tm.load(data, mode, outside=outside, **options)


def strictly(make):
    """The graph, or else the codes of the errors."""
    try:
        graph = make()
    except tm.InvalidDocumentError as error:
        return codes(error.report.errors)
    except ValidationError as error:
        return Counter(each["type"] for each in error.errors())
    return codes(graph.report.diagnostics), content(graph)


def compare(sketch, faults, outside, folder):
    """Hold every source that can say a sketch to what JSON, which can say all, makes of it."""
    expected = reader("json", sketch, folder)
    strict, lenient = strictly(lambda: expected("strict", "clip")), expected("lenient", outside)
    repaired = codes(lenient.report.diagnostics), content(lenient)
    for source in able_sources(sketch, faults):
        if source in ("constructor", "builder"):
            found = strictly(lambda: (sources.constructed if source == "constructor" else sources.built)(sketch))  # noqa: B023
            if "reversed-interval" in strict:  # code meets it in the first such element, before there is a graph
                assert found == {"reversed-interval": 1}, source
                continue
            assert found == strict, source
            if source == "builder" and type(strict) is Counter and all(c.startswith("outside-") for c in strict):
                assert strictly(lambda: sources.built(sketch, outside)) == repaired, source
        elif source != "json":
            read = reader(source, sketch, folder)
            assert strictly(lambda: read("strict", "clip")) == strict, source  # noqa: B023
            assert strictly(lambda: read("lenient", outside)) == repaired, source  # noqa: B023
    return lenient


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("tables")


@pytest.mark.parametrize("name", FAULTS)
@settings(max_examples=settings.default.max_examples // 16, phases=[Phase.generate])
@given(random=st.randoms(use_true_random=True))
def test_one_fault_is_one_finding_with_one_repair(name, folder, random):
    fault, sketch = FAULTS[name], sound(random)
    fault.apply(sketch, random)
    note(sketch)
    for outside in OUTSIDE if "outside" in name or "gap" in name else OUTSIDE[:1]:
        graph = compare(sketch, [fault], outside, folder)
        assert [each.code for each in graph.report.diagnostics] == ([fault.code] if fault.code else [])


@settings(max_examples=settings.default.max_examples // 3, phases=[Phase.generate])
@given(random=st.randoms(use_true_random=True))
def test_two_faults_meet_in_the_same_way(folder, random):
    faults, sketch = random.sample(list(FAULTS.values()), 2), sound(random)
    for fault in faults:
        fault.apply(sketch, random)
    note(sketch)
    compare(sketch, faults, random.choice(OUTSIDE), folder)


@pytest.mark.parametrize("source", ["gexf", "json", "arrow", "csv"])
@pytest.mark.parametrize("outside", OUTSIDE)
def test_a_reversed_interval_is_empty_and_its_element_keeps_an_untimed_value(source, outside, folder):
    sketch = Sketch([Item("a"), Item("b")], [Item("e", [(9, 1)], [(None, 7)], source="a", target="b")])
    graph = reader(source, sketch, folder)("lenient", outside)
    assert codes(graph.report.diagnostics) == {"reversed-interval": 1}
    assert content(graph)["e"][0] == ("{}", {"x": [("{}", 7)]})


def test_in_graphml_too_a_second_node_that_is_its_own_parent_is_one_finding(folder):
    nested = b'<node id="a"><graph edgedefault="directed"><node id="a"/></graph></node>'
    text = sources.graphml(Sketch([Item("a")], [])).replace(b'<node id="a"></node>', nested)
    expected = reader("json", Sketch([Item("a"), Item("a", parent="a")], []), folder)("lenient", "clip")
    for graph in (tm.load(text, "lenient"), expected):
        assert codes(graph.report.diagnostics) == {"duplicate-id": 1}
        assert content(graph)["a"] == (("{(,)}", {}), (), [])

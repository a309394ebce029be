"""The declarations on the models are what runs: to change a part of one changes the answer of every source."""

import json
from dataclasses import replace
from fnmatch import fnmatch
from functools import cache
from typing import Literal, get_args, get_origin, get_type_hints

import pytest
from pydantic import ValidationError

import temporal_models as tm
from temporal_models.diagnostics.codes import CODES
from temporal_models.formats.gexf import models as gexf
from temporal_models.formats.graphml import models as graphml
from temporal_models.model.rule_declarations import KeyRef
from tests.rules import sources
from tests.rules.documents import element
from tests.rules.sources import Item, Sketch


def models_of(module):
    return [each for each in vars(module).values() if isinstance(each, type) and "rules" in vars(each)]


OURS = [tm.Node, tm.Edge, tm.Port, tm.Hyperedge, tm.Endpoint, tm.Subgraph]
MODELS = {
    f"{family}.{model.__name__}": model
    for family, models in {"gexf": models_of(gexf), "graphml": models_of(graphml), "tm": OURS}.items()
    for model in models
}

# What holds an element lives from 1 to 20, and what it refers to from 2 to 9. Each has a gap, where it can.
HOLDER, REFERRED = [(1, 10), (12, 20)], [(2, 4), (6, 9)]
TIMES = [(2, 3), (0, 30), (8, 7), (3, 15), (3, 7), (1, 3)]
VALUES = [[(7, None), (6, None)], [(6, 7), (7, 8)], [(6, 7), (7, 7), (6, 8)], [(6, 8), (6, 8)]]

EVERY = ("validate", "load", "Document", "code")
# The changes that some sources do not show, and why.
INERT = {
    "gexf.[NE]??e.inherits.across_gaps=*": (EVERY, "a GEXF graph has no gaps"),
    "gexf.Attvalue.keyrefs.for_.across_gaps=*": (EVERY, "nor has a group of attributes"),
    "*.keyrefs.*.contains=True": (EVERY, "a hierarchy and a subgraph cannot be made to restrict lifetimes"),
    **{
        f"gexf.{look}.time.{bound}=*": (["validate"], "no rule limits the time of a look")
        for look in ("Color", "Position", "Size", "Thickness", "NodeShape", "EdgeShape")
        for bound in ("start", "end")
    },
    "tm.*.time.*": (["validate", "load"], "a lifetime in JSON spells its own bounds"),
    "tm.*.time.reversed=*": (EVERY, "a Lifetime is never reversed"),
    "tm.*.identity.repeated=*": (["code"], "the constructor repairs nothing"),
}


def declarations(rules):
    """Each declaration with its name, and a function that gives the rules with another in its place."""
    for name in ("time", "inherits", "values", "identity"):
        if (declared := getattr(rules, name)) is not None:
            yield name, declared, lambda other, name=name: replace(rules, **{name: other})
    for ref in rules.keyrefs:
        yield (
            f"keyrefs.{ref.field}",
            ref,
            lambda other, ref=ref: replace(
                rules, keyrefs=tuple(other if each == ref else each for each in rules.keyrefs)
            ),
        )


def choices(model, declared, field, kind):
    """The values that a field of a declaration may have on this model."""
    if field == "repeated":
        return {"Node": ("merged", "skipped"), "Port": ("skipped",)}.get(model.__name__, ("renamed", "skipped"))
    if field == "port":
        return [None]
    is_moot = field in ("outside", "across_gaps") and isinstance(declared, KeyRef) and not declared.contains
    if is_moot or field == "to" or (field == "other_ends" and model.__name__ != "Edge"):
        return ()
    return get_args(kind) if get_origin(kind) is Literal else (True, False) if kind is bool else ()


def changes(model):
    """Each other value of each field that is a choice. The fields that name something have tests of their own."""
    for name, declared, having in declarations(model.rules):
        if name != "time" and not isinstance(declared, KeyRef):
            yield f"{name}=None", having(None)
        for field, kind in get_type_hints(type(declared)).items():
            for other in choices(model, declared, field, kind):
                if other != getattr(declared, field):
                    yield f"{name}.{field}={other}", having(replace(declared, **{field: other}))


CHANGES = {f"{name}.{change}": (name, rules) for name, model in MODELS.items() for change, rules in changes(model)}


def gexf_documents(model):
    def bounds(time):
        return dict(zip(("start", "end"), time, strict=True))

    def spells(times):
        return element("spells", {}, *(element("spell", bounds(time)) for time in times))

    def values(times):
        return element("attvalues", {}, *(element("attvalue", {"for": "x", "value": t} | bounds(t)) for t in times))

    def document(nodes=(), edges=(), graph=(1, 20), keys=(None, None)):
        key = element("attribute", {"id": "x", "title": "x", "type": "string"})
        known = [element("node", {"id": "a"}), element("node", {"id": "b"}, spells(REFERRED))]
        inside = [element("attributes", {"class": c, "mode": "dynamic"} | bounds(keys), key) for c in ("node", "edge")]
        inside += element("nodes", {}, *known, *nodes), element("edges", {}, *edges)
        root = {"xmlns": "http://www.gexf.net/1.2draft", "xmlns:viz": "http://www.gexf.net/1.2draft/viz"}
        settings = {"mode": "dynamic", "timeformat": "double"} | bounds(graph)
        return element("gexf", root | {"version": "1.2"}, element("graph", settings, *inside)).encode()

    def edge(id, *inside, ends="aa", time=(None, None)):
        return element("edge", {"id": id, "source": ends[0], "target": ends[1]} | bounds(time), *inside)

    outside = [element("node", {"id": "n"} | bounds((0, 30)), values([(0, 30)]))]
    looks = {
        gexf.Color: ("color", {"r": 1, "g": 2, "b": 3}),
        gexf.Position: ("position", {"x": 1, "y": 2, "z": 3}),
        gexf.Size: ("size", {"value": 1}),
        gexf.NodeShape: ("shape", {"value": "disc"}),
        gexf.Thickness: ("thickness", {"value": 1}),
        gexf.EdgeShape: ("shape", {"value": "solid"}),
    }
    if model in looks:
        inside = [element(f"viz:{looks[model][0]}", looks[model][1] | bounds(time)) for time in TIMES]
        if model in (gexf.Thickness, gexf.EdgeShape):
            return [document(edges=[edge("e", *inside)])]
        return [document([element("node", {"id": "n"}, *inside)])]
    if model in (gexf.Graph, gexf.Attributes):
        return [document(outside, **{"graph" if model is gexf.Graph else "keys": t}) for t in ((2, 9), (8, 7))]
    if model is gexf.Edge:
        edges = [edge(f"{ends}{time}", ends=ends, time=time) for ends in ("ab", "ba") for time in TIMES]
        edges += [edge(str(times), values(times)) for times in VALUES]
        return [document(edges=[*edges, edge("e"), edge("e"), edge("e", ends="ab")])]
    if model is gexf.Attvalue:
        nodes = [element("node", {"id": time}, spells(HOLDER), values([time])) for time in TIMES]
        return [
            document(nodes),
            document([element("node", {"id": "n"}, values([(0, 30)]))], graph=(0, 30), keys=(2, 9)),
        ]
    if model is gexf.Spell:
        return [document([element("node", {"id": time}, spells([time])) for time in TIMES])]
    if model is gexf.Parent:
        parents = element("parents", {}, element("parent", {"for": "b"}))
        return [document([element("node", {"id": time} | bounds(time), parents) for time in TIMES])]
    nodes = [element("node", {"id": time, "pid": "b"} | bounds(time)) for time in TIMES]
    nodes += [element("node", {"id": times}, values(times)) for times in VALUES]
    return [document([*nodes, element("node", {"id": "b"})])]


def graphml_documents(model):
    def bounds(*times):
        prefix = "time.intervals" if times[1:] else "time.interval"
        lists = zip(("start", "end"), zip(*times, strict=True), strict=True)
        return {f"{prefix}.{name}": " ".join(map(str, each)) for name, each in lists if None not in each}

    def data(times, key="x"):
        own = {"key": key, "time.right.inclusive": "true" if times[1:] else None}  # so that they can share an endpoint
        return "".join(element("data", own | bounds(time), text=str(time)) for time in times)

    def document(*members, keys=(), root=HOLDER, own=""):
        known = [
            element("node", {"id": "a"}, element("port", {"name": "p"} | bounds((13, 14)))),
            element("node", {"id": "b"} | bounds(*REFERRED)),
        ]
        keys = [element("key", {"id": "x"}), element("key", {"id": "y", "for": "node"} | bounds(*REFERRED)), *keys]
        graph = element("graph", {"edgedefault": "directed"}, *known, *members)
        namespaces = {"xmlns": "http://graphml.graphdrawing.org/xmlns", "xmlns:xlink": "http://www.w3.org/1999/xlink"}
        return element("graphml", namespaces | bounds(*root), *keys, own, graph).encode()

    def all_of(tag, own, id="id"):
        """One element for each time and each list of values, and two that share an id."""
        timed = [element(tag, own | {id: f"{own}{time}".replace("'", "")} | bounds(time)) for time in TIMES]
        with_values = [element(tag, own | {id: times}, data(times)) for times in VALUES]
        return [*timed, *with_values, *(element(tag, own | {id: "twice"} | bounds(t)) for t in ((2, 3), (6, 7)))]

    def in_nodes(inside):
        return [element("node", {"id": number}, each) for number, each in enumerate(inside)]

    match model:
        case graphml.Document:
            own = [document(own=data(times)) for times in VALUES]
            return [*own, *(document(*all_of("node", {}), root=[time]) for time in ((1, 20), (8, 7)))]
        case graphml.Key:
            return [document(keys=[element("key", {"id": time, "for": "node"} | bounds(time)) for time in TIMES])]
        case graphml.Default:
            defaults = [element("default", bounds(time), text="d") for time in TIMES]
            keys = [element("key", {"id": n, "for": "node"} | bounds(*REFERRED), d) for n, d in enumerate(defaults)]
            return [document(keys=keys)]
        case graphml.Data:
            return [document(*in_nodes(data([time], key) for time in TIMES for key in "xy"))]
        case graphml.Locator:
            return [document(*in_nodes(element("locator", {"xlink:href": "x.graphml"} | bounds(t)) for t in TIMES))]
        case graphml.Graph:
            return [document(*in_nodes(all_of("graph", {"edgedefault": "directed"})))]
        case graphml.Port:
            return [document(*in_nodes(["".join(all_of("port", {}, "name"))]))]
        case graphml.Endpoint:
            at_port = element("endpoint", {"node": "a", "port": "p"} | bounds((2, 3)))
            return [document(element("hyperedge", {}, *all_of("endpoint", {"node": "b"}), at_port))]
        case graphml.Edge:
            edges = [*all_of("edge", {"source": "a", "target": "b"}), *all_of("edge", {"source": "b", "target": "a"})]
            loop = {"source": "a", "target": "a"} | bounds((2, 3))
            return [document(*edges, *(element("edge", loop | {f"{end}port": "p"}) for end in ("source", "target")))]
    return [document(*all_of(model.__name__.lower(), {}))]


def our_graphs(model):
    """The fields of some graphs. Since the constructor is strict, each has at most one fault."""

    def literal(times):
        return "{" + ",".join(f"[{start},{'' if end is None else end})" for start, end in times) + "}"

    def graph(*elements):
        nodes = [{"id": "a", "ports": [{"name": "p", "lifetime": "{[13,14)}"}]}]
        nodes.append({"id": "b", "lifetime": literal(REFERRED)})
        held = {
            tm.Node: {"nodes": [*nodes, *elements]},
            tm.Port: {"nodes": [{"id": "n", "ports": elements}]},
            tm.Endpoint: {"hyperedges": [{"endpoints": elements}]},
        }
        fields = {"nodes": nodes} | held.get(model, {f"{model.__name__.lower()}s": elements})
        return fields | {"lifetime": literal(HOLDER)}

    ends = {
        tm.Node: [{"parents": ["b"]}],
        tm.Edge: [{"source": "a", "target": "b"}, {"source": "b", "target": "a"}],
        tm.Endpoint: [{"node": "b"}],
    }
    named = [each | {"name" if model is tm.Port else "id": "x"} for each in ends.get(model, [{}])]
    graphs = [graph(own | {"lifetime": time}) for own in named for time in TIMES]
    for times in VALUES:
        entries = [(f"[{start},{end}]" if end else f"[{start},)", str((start, end))) for start, end in times]
        graphs.append(graph(named[0] | {"attributes": {"x": entries}}))
    graphs += [graph(named[0], other | {"lifetime": (2, 3)}) for other in named]
    for ref in model.rules.keyrefs:
        if ref.port:
            graphs.append(graph(named[0] | {ref.field: "a", ref.port: "p", "lifetime": (2, 3)}))
    return graphs


def as_json(fields):
    def spelt(each):
        if isinstance(each, list | tuple):
            return list(map(spelt, each))
        if not isinstance(each, dict):
            return each
        each = dict(each)
        if type(each.get("lifetime")) is tuple:
            each["lifetime"] = "{{[{},{})}}".format(*each["lifetime"])
        if attributes := each.pop("attributes", None):
            attributes = {"x": {"timed": [{"lifetime": time, "value": value} for time, value in attributes["x"]]}}
        return {name: spelt(value) for name, value in each.items()} | ({"attributes": attributes} if attributes else {})

    fields = spelt(fields)
    head = {"format": "temporal-models", "version": 1, "graph": {"lifetime": fields.pop("lifetime")}}
    return json.dumps(head | fields).encode()


def said(report):
    return [(each.code, each.message) for each in report.diagnostics]


def of_graph(graph):
    return graph, said(graph.report)


def constructed(fields):
    try:
        return of_graph(tm.TemporalGraph(**fields))
    except ValidationError as error:
        return [(each["type"], each["msg"]) for each in error.errors()]


@cache
def readings(name):
    """For each source, a function that gives its answers under the rules as they then are."""
    model = MODELS[name]
    if model in OURS:
        graphs = our_graphs(model)
        files, others = list(map(as_json, graphs)), {"code": lambda: list(map(constructed, graphs))}
    else:
        module, write = (gexf, gexf_documents) if name.startswith("gexf") else (graphml, graphml_documents)
        files = write(model)
        documents = [module.Document.read(file, "lenient") for file in files]
        others = {"Document": lambda: [of_graph(document.normalize()) for document in documents]}
    return others | {
        "validate": lambda: [said(tm.validate(file, "lenient")) for file in files],
        "load": lambda: [of_graph(tm.load(file, "lenient")) for file in files],
    }


@cache
def usual_answers(name):
    return {source: read() for source, read in readings(name).items()}


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_declaration_changes_the_answer(change, monkeypatch):
    name, rules = CHANGES[change]
    before = usual_answers(name)
    monkeypatch.setattr(MODELS[name], "rules", rules)
    unchanged = {source for source, read in readings(name).items() if read() == before[source]}
    inert = {source for pattern, (blind, _) in INERT.items() if fnmatch(change, pattern) for source in blind}
    assert unchanged == inert & before.keys()


@pytest.mark.parametrize("name", MODELS)
def test_each_field_that_a_declaration_names_is_on_its_model(name):
    model = MODELS[name]
    named = {getattr(each, part, None) for _, each, _ in declarations(model.rules) for part in ("field", "port")}
    assert named - {None} <= model.model_fields.keys()


def test_the_rules_of_our_values_name_a_field_of_the_declaration():
    assert [ref.field in tm.Attribute.model_fields for ref in tm.Element.value_rules.keyrefs] == [True]


@pytest.fixture(params=["gexf", "graphml", "tm"])
def family(request):
    return request.param


def errors(family, sketch):
    """The codes of a sketch's errors, on which each way to read it agrees."""
    if family == "tm":
        file, build = sources.json_form(sketch), lambda: sources.constructed(sketch)
    else:
        file = getattr(sources, family)(sketch)
        build = lambda: getattr(tm, family).Document.read(file, "lenient").replace(mode="strict")  # noqa: E731
    found = [each.code for each in tm.validate(file).errors]
    repaired = [each.code for each in tm.load(file, "lenient").report.diagnostics]
    assert [code for code in repaired if CODES[code].kind == "violation"] == found
    try:
        build()
    except ValidationError as error:
        assert [each["type"] for each in error.errors()] == found
    else:
        assert found == []
    return found


def test_a_keyref_checks_the_field_that_it_names(family, monkeypatch):
    edge = MODELS[f"{family}.Edge"]
    source, target, *others = edge.rules.keyrefs
    sketch = Sketch([Item("a"), Item("b", [(2, 4)])], [Item("e", [(1, 9)], source="a", target="b")])
    assert errors(family, sketch) == ["outside-endpoints"]
    monkeypatch.setattr(edge, "rules", replace(edge.rules, keyrefs=(source, replace(target, field="source"), *others)))
    assert errors(family, sketch) == []


def test_an_edge_without_a_keyref_may_dangle(family, monkeypatch):
    edge = MODELS[f"{family}.Edge"]
    sketch = Sketch([Item("a")], [Item("e", source="a", target="nowhere")])
    assert errors(family, sketch) == ["unknown-node"]
    monkeypatch.setattr(edge, "rules", replace(edge.rules, keyrefs=edge.rules.keyrefs[:1]))
    assert errors(family, sketch) == []


@pytest.mark.parametrize(("family", "model"), [("gexf", gexf.Attvalue), ("graphml", graphml.Data), ("tm", tm.Element)])
def test_a_value_lies_within_its_key_only_if_it_refers_to_one(family, model, monkeypatch):
    name = "value_rules" if family == "tm" else "rules"
    rules = getattr(model, name)
    sketch = Sketch([Item("a", values=[([(1, 9)], 5)])], [], key_time=[(2, 4)])
    for to, expected in (("key", ["outside-key"]), ("node", [])):
        ref = replace(rules.keyrefs[0], to=to, outside="violation")
        monkeypatch.setattr(model, name, replace(rules, keyrefs=(ref,)))
        assert errors(family, sketch) == expected


def test_our_values_may_be_held_to_their_owner(monkeypatch):
    sketch, rules = Sketch([Item("a", [(2, 4)], [([(1, 9)], 5)])], []), tm.Element.value_rules
    assert errors("tm", sketch) == []
    monkeypatch.setattr(
        tm.Element, "value_rules", replace(rules, inherits=replace(rules.inherits, outside="violation"))
    )
    assert errors("tm", sketch) == ["outside-parent"]


def test_what_is_unique_is_the_field_that_is_named(family, monkeypatch):
    edge = MODELS[f"{family}.Edge"]
    sketch = Sketch([Item("a")], [Item(id, source="a", target="a") for id in "ef"])
    assert errors(family, sketch) == []
    monkeypatch.setattr(edge, "rules", replace(edge.rules, identity=replace(edge.rules.identity, field="source")))
    assert errors(family, sketch) == ["duplicate-id"]

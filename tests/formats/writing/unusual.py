"""Graphs with what the published strategy leaves out: extreme times, reserved names, nesting and foreign XML."""

from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

from hypothesis import reject
from hypothesis import strategies as st
from pydantic import ValidationError

import temporal_models as tm
from temporal_models.xml.text import ILLEGAL

ALWAYS = tm.Lifetime.always()
NUMBERS = [-(10**40), -1, 0, Decimal("1e-30"), Decimal("0.5"), 1, 2, Decimal("3.00"), 2**53 + 1, Decimal("1e999")]
FIRST, LAST = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)
INSTANTS = [
    *(FIRST + timedelta(microseconds=count) for count in (0, 1, 86_400 * 10**6)),
    datetime(1969, 12, 31, 23, 59, 59, 500_000, UTC),
    *(datetime(2020, month, day, hour, tzinfo=UTC) for month, day, hour in [(3, 1, 0), (3, 1, 23), (4, 2, 22)]),
    datetime(9999, 12, 31, tzinfo=UTC),
    LAST,
]
NAMES = ["weight", "Weight", "weight (XML)", "label", "kind", "id", "", " a ", "0", "tm.node.fields", "a\x01", "a\x02"]
IDS = ["a", "A", "", " a", "1", "007", "a\x00", "a\x01", "tm.unnamed.0", "tm.shared.1.a", "tm.parallel.2"]
TEXTS = ["", " ", "a", " a\n", "\r", "<&>\"'", "\x0b", "\uffff"]
XML = ['<x:a xmlns:x="urn:x" b="1">c</x:a>', '<a xmlns="urn:x"><b/></a>', "<x:a xmlns:x='urn:x'><!-- c --></x:a>"]
VALUES = {
    "double": [0.0, -0.0, 1.5, 1e300, float("nan"), float("-inf"), tm.NULL],
    "long": [0, 1, -(2**63)],
    "integer": [1, 10**30],
    "bigdecimal": [Decimal("1.50"), Decimal("1e600"), Decimal("-0")],
    "string": [*TEXTS, "null", "\ud800", tm.Markup("<b/>"), tm.Markup("text"), *map(tm.Markup, XML)],
    "liststring": [(), ("",), ("a|b", '"'), ("\\n", "\n"), ("a", "b"), ("null", tm.NULL)],
    "date": [date.min, date(2020, 2, 29)],
}
FOREIGN = st.builds(
    tm.Foreign,
    attributes=st.dictionaries(
        st.sampled_from(["{urn:x}a", "{urn:y}a", "yfiles.type", "{http://www.w3.org/XML/1998/namespace}lang"]),
        st.sampled_from(TEXTS),
        max_size=2,
    ),
    elements=st.lists(st.sampled_from(XML), max_size=2),
)
ORIGINS = st.builds(
    tm.Origin,
    settings=st.fixed_dictionaries(
        {},
        optional={
            "timeformat": st.sampled_from(["date", "dateTime", "integer", "double"]),
            "timerepresentation": st.sampled_from(["interval", "timestamp"]),
            "timezone": st.sampled_from(["Europe/Paris", "+01:00", "Nowhere"]),
            "idtype": st.just("integer"),
        },
    ),
    foreign=st.none() | FOREIGN,
)


@st.composite
def unusual_graphs(draw):
    """Each rare feature is switched on for a whole graph, so that many graphs have few and are written exactly."""
    features = draw(st.sets(st.sampled_from(_Drawing.FEATURES), max_size=3))
    try:
        return _Drawing(draw, features).graph()
    except ValidationError:
        reject()


class _Drawing:
    FEATURES = (
        *("description", "foreign", "locator", "kind", "label", "viz", "nested", "ports", "graph", "declarations"),
        *("shared ids", "outliving", "calendar", "meta", "origin", "parents", "illegal text"),
    )

    def __init__(self, draw, features):
        self.draw, self.features = draw, features
        self.times = self.pick([NUMBERS, INSTANTS])
        self.bounds = self.pick([[(True, True)], [(True, False)], [(True, False), (False, True), (False, False)]])
        self.types = {name: self.pick(list(VALUES)) for name in self.some(NAMES, 3)}
        self.limits = {name: self.lifetime() if self.has("declarations") else ALWAYS for name in self.types}

    def graph(self):
        fields = self.element(ALWAYS, "label", "locator") if self.has("graph") else {"lifetime": ALWAYS}
        self.subgraphs, nodes = [], []
        for id in self.some(IDS, 3):
            nodes.append(self.node(id, fields["lifetime"], nodes))
        edges = [self.edge(nodes) for _ in range(self.pick([0, 1, 2, 3]) if nodes else 0)]
        if self.has("calendar"):
            fields["calendar"] = tm.CalendarMapping(origin=self.pick(INSTANTS), unit="PT1S")
        if self.has("meta"):
            names = self.some(["creator", "description", "lastmodifieddate", "title"], 3)
            fields |= {"meta": {name: self.pick(TEXTS) for name in names}, "id": self.pick(IDS)}
        return tm.TemporalGraph(
            **fields,
            nodes=nodes,
            edges=edges,
            subgraphs=self.subgraphs,
            declarations=[self.declaration(name, domain) for name in self.types for domain in self.domains()],
            unique_edge_ids="shared ids" not in self.features,
            containment_enforced="outliving" not in self.features,
            origin=self.draw(ORIGINS) if self.has("origin") else None,
        )

    def domains(self):
        return ["node", "edge", *(["graph"] if self.features & {"graph", "nested"} else [])]

    def declaration(self, name, domain):
        fields = {"lifetime": self.limits[name], "id": self.pick([None, *IDS]), "dynamic": self.pick([None, True])}
        if self.has("declarations"):
            fields["default"] = self.pick(VALUES[self.types[name]])
        if self.has("declarations"):
            fields["default_lifetime"] = self.lifetime()
        return tm.Attribute(name=name, domain=domain, type=self.types[name], **fields, **self.details())

    def node(self, id, allowed, earlier):
        home = self.pick([None, *self.subgraphs])
        fields = self.element(home.lifetime if home else allowed, "label", "locator")
        if self.has("nested"):
            self.subgraphs.append(tm.Subgraph(id=f"{id}:", **self.element(fields["lifetime"], "label", "locator")))
            fields["nested"] = f"{id}:"
        if self.has("ports"):
            fields["ports"] = [tm.Port(name="p"), tm.Port(name="q"), tm.Port(name="r", parent=self.pick("pq"))]
        if self.has("parents"):
            fields["parents"] = [self.pick(earlier).id for _ in earlier]
        if self.has("viz"):
            look = self.pick([{}, {"uri": "a b"}, {"shape": "image", "uri": "a.png"}, {"size": 1e-9, "shape": "disc"}])
            changes = [tm.VizChange(lifetime=self.lifetime(), **look)] if self.has("viz") else []
            fields["viz"] = tm.Viz(**look, changes=changes)
        return tm.Node(id=id, graphs=[home.id] if home else [], **fields)

    def edge(self, nodes):
        source, target = self.pick(nodes), self.pick(nodes)
        fields = self.element(source.lifetime & target.lifetime, "label")
        if self.has("kind"):
            fields["kind"] = self.pick(IDS)
        direction = self.pick(["directed", "directed", "undirected", "mutual"])
        return tm.Edge(id=self.pick([None, *IDS]), source=source.id, target=target.id, direction=direction, **fields)

    def element(self, allowed, *texts):
        lifetime = self.within(allowed)
        attributes = {
            name: tm.History(
                [(self.within(lifetime & self.limits[name]), self.pick(VALUES[kind])) for _ in self.pick(["1", "12"])]
            )
            for name, kind in self.types.items()
            if self.pick([False, True])
        }
        return {"lifetime": lifetime, "attributes": attributes, **self.details(*texts)}

    def details(self, *texts):
        fields = {name: self.pick(TEXTS) for name in (*texts, "description") if self.has(name)}
        return fields | ({"foreign": self.draw(FOREIGN)} if self.has("foreign") else {})

    def within(self, allowed):
        return self.lifetime() if self.has("outliving") else self.lifetime() & allowed

    def lifetime(self):
        pieces = []
        for _ in range(self.pick([0, 1, 1, 2])):
            first, last = sorted(self.pick(range(-1, len(self.times) + 1)) for _ in "ab")
            start, end = (self.times[at] if 0 <= at < len(self.times) else None for at in (first, last))
            start_closed, end_closed = self.pick(self.bounds)
            pieces.append(tm.Lifetime.interval(start, end, start_closed=start_closed, end_closed=end_closed))
        return tm.Lifetime.union_of(pieces) if pieces else ALWAYS

    def has(self, feature):
        return feature in self.features and self.draw(st.booleans())

    def pick(self, choices):
        choices = self.allowed(choices)
        return choices[self.draw(st.integers(0, len(choices) - 1))]

    def some(self, choices, most):
        return self.draw(st.lists(st.sampled_from(self.allowed(choices)), max_size=most, unique=True))

    def allowed(self, choices):
        if "illegal text" in self.features:
            return choices
        return [each for each in choices if not (isinstance(each, str) and ILLEGAL.search(each))]

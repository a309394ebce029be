"""The feeder for GraphML's elements: from their records to statements for the normalizer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Final, NamedTuple

from temporal_models.diagnostics.text import quote
from temporal_models.export.edge_ids import own_edge_id
from temporal_models.formats.graphml import models
from temporal_models.formats.graphml.extensions import FIELD_KEYS, take_fields
from temporal_models.formats.graphml.keys import KeyTable
from temporal_models.formats.graphml.timing.parser import TimeParser, change_at
from temporal_models.formats.graphml.timing.settings import Settings
from temporal_models.model.base import defaults_of
from temporal_models.model.elements import Edge, Node, Port
from temporal_models.model.groups import Endpoint, Hyperedge
from temporal_models.model.rule_declarations import Rules
from temporal_models.rules.bounds import UNSTATED, Stated, stated_lifetime
from temporal_models.rules.keys import Key, Keys
from temporal_models.rules.last_wins import Change, StatedValue
from temporal_models.rules.normalizer import Normalizer, Statement
from temporal_models.rules.passes import Pass
from temporal_models.rules.scope import Scope
from temporal_models.time.cuts import EVERYTHING
from temporal_models.time.values import Markup
from temporal_models.xml.foreign import kept_foreign
from temporal_models.xml.lexical import read_attribute
from temporal_models.xml.records import Record, foreign_content

_HREF: Final = "{http://www.w3.org/1999/xlink}href"
_POINTS: Final = frozenset({"time", "time.point", "time.points"})
_EDGE_FIELDS: Final = {"label": "label", "sourceport": "source_port", "targetport": "target_port"}
_EDGE_EXTRAS: Final = frozenset({*_EDGE_FIELDS, "directed"})


def rules_by_tag() -> dict[str, Rules]:
    """What the models declare."""
    by_tag: dict[str, Any] = {
        "graphml": models.Document,
        "key": models.Key,
        "default": models.Default,
        "graph": models.Graph,
        "node": models.Node,
        "port": models.Port,
        "edge": models.Edge,
        "hyperedge": models.Hyperedge,
        "endpoint": models.Endpoint,
        "data": models.Data,
        "locator": models.Locator,
    }
    return {tag: model.rules for tag, model in by_tag.items()}


@dataclass(slots=True)
class Context:
    """What a graph, or the root, hands down to the elements inside it."""

    scope: Scope
    settings: Settings
    direction: str = "directed"
    graphs: tuple[str, ...] = ()
    """The nested graph that members belong to, if this is one."""
    parents: tuple[str, ...] = ()
    """The node that holds this graph, if one does."""


class Holder(NamedTuple):
    """A node, edge or hyperedge that holds a graph, and so has been opened before it ends."""

    statement: Statement
    context: Context
    nested: str | None = None


class ElementFeeder:
    """Hands each element to the normalizer as it ends."""

    def __init__(self, reading: Pass, normalizer: Normalizer, times: TimeParser, table: KeyTable) -> None:
        self._reading = reading
        self._findings = reading.findings
        self._normalizer = normalizer
        self._times = times
        self._table = table
        self._node_keys, self._edge_keys = table.keys["node"], table.keys["edge"]
        self._node_fields = defaults_of(Node) if normalizer.builds else None
        self._edge_fields = defaults_of(Edge) if normalizer.builds else None
        self._key_field = next((ref.field for ref in models.Data.rules.keyrefs), "key")
        self._static_reported: set[Key] = set()

    def hold(self, record: Record) -> Holder:
        """Open an element now, because a graph starts inside it."""
        statement, settings = self._statement(record)
        scope = self._normalizer.open(record.shape.tag, statement)  # type: ignore[arg-type]
        return Holder(statement, Context(scope, settings))

    def node(self, record: Record, parts: list[Record]) -> None:
        attributes = record.attributes
        graph: Context = record.parent.state
        statement, settings = self._statement(record)
        extra = self.read_parts(statement, record, parts, self._node_keys, settings)
        if graph.parents or extra:
            statement.parents = extra.get("parents", graph.parents)
        if self._node_fields is not None:
            statement.fields = fields = self._node_fields.copy()
            fields["id"] = attributes["id"]
            fields["graphs"] = graph.graphs
            fields["parents"] = graph.parents
            fields |= extra
            if "label" in attributes:
                fields["label"] = attributes["label"]
        self._normalizer.node(statement)

    def edge(self, record: Record, parts: list[Record]) -> None:
        attributes = record.attributes
        statement, settings = self._statement(record)
        own = None if _EDGE_EXTRAS.isdisjoint(record.form.names) else self._edge_extras(record)
        extra = self.read_parts(statement, record, parts, self._edge_keys, settings)
        if self._edge_fields is not None:
            graph: Context = record.parent.state
            id = attributes.get("id")
            statement.fields = fields = self._edge_fields.copy()
            fields["id"] = own_edge_id(id) if self._table.shares_edge_ids and id is not None else id
            fields["source"] = attributes["source"]
            fields["target"] = attributes["target"]
            fields["direction"] = graph.direction
            fields["graphs"] = graph.graphs
            if own or extra:
                fields |= (own or {}) | extra
        self._normalizer.edge(statement)

    def hyperedge(self, record: Record, parts: list[Record]) -> None:
        statement, settings = self._statement(record)
        extra = self.read_parts(statement, record, parts, self._table.of("hyperedge"), settings)
        own = {"id": record.attributes.get("id"), "graphs": record.parent.state.graphs}
        statement.fields = defaults_of(Hyperedge) | own | extra
        self._normalizer.hyperedge(statement)

    def read_parts(
        self, statement: Statement, record: Record, parts: list[Record], keys: Keys, settings: Settings
    ) -> dict[str, Any]:
        """Give a statement its values and parts. Returns the fields that the other things inside the element give."""
        values: list[StatedValue] = []
        others = []
        by_id, field, read_time = keys.by_id, self._key_field, self._times.read
        has_changes = False
        for part in parts:
            attributes = part.attributes
            if part.parent is not record or part.shape.tag != "data" or (id := attributes[field]) in FIELD_KEYS:
                others.append(part)
                continue
            key = by_id.get(id) or self._table.find(keys, id, part)
            is_markup = part.is_markup and key.declaration.type == "string"
            value = Markup(part.text) if is_markup else key.parse(part.text, part)
            if len(attributes) == 1:
                values.append((key, UNSTATED, value, part))
                continue
            stated = read_time(part, settings)[0]
            if "time" in attributes:
                stated, has_changes = self._change(key, part, stated), True
            if stated.faulty and stated.united == EVERYTHING and not _POINTS.isdisjoint(attributes):
                value = None  # without its only time, it would override every other value
            values.append((key, stated, value, part))
        statement.values = self._from_time_zero(values) if has_changes else values
        if others or record.has_foreign or record.state is not None:
            return self._other_fields(statement, record, parts, others, settings)
        return {}

    def _statement(self, record: Record) -> tuple[Statement, Settings]:
        holder: Holder | None = record.state
        if holder is not None:
            return holder.statement, holder.context.settings
        graph: Context = record.parent.state
        stated, settings = self._times.read(record, graph.settings)
        statement = Statement(record.attributes, stated, graph.scope, record)
        if settings.explicit and record.shape.tag != "hyperedge":
            statement.explicit = True
        return statement, settings

    def _edge_extras(self, record: Record) -> dict[str, Any]:
        attributes = record.attributes
        own: dict[str, Any] = {field: attributes[name] for name, field in _EDGE_FIELDS.items() if name in attributes}
        if "source_port" in own or "target_port" in own:
            self._table.of("port")  # a port that is missing is created, with the defaults for ports
        if (directed := read_attribute(record, "directed", self._findings)) is not None:
            own["direction"] = "directed" if directed else "undirected"
        return own

    def _other_fields(
        self, statement: Statement, record: Record, parts: list[Record], others: list[Record], settings: Settings
    ) -> dict[str, Any]:
        """A description, a locator, foreign XML, the graph inside, and what our own keys hold."""
        owned: dict[Record, list[Record]] = {record: []}
        for part in parts:
            if part.shape.tag in ("port", "endpoint") and record.shape.tag not in ("port", "endpoint"):
                owned[part] = []
            else:
                owned.get(part.parent, owned[record]).append(part)
        own = owned.pop(record)
        if owned:
            statement.parts = self._parts(owned, {record: settings}, statement.parent)
        fields: dict[str, Any] = {}
        if isinstance(record.state, Holder):
            fields["nested"] = record.state.nested
        if descriptions := [part.text for part in own if part.shape.tag == "desc"]:
            fields["description"] = "\n".join(descriptions)
        if foreign := foreign_content(record, own):
            fields["foreign"] = kept_foreign(foreign)
        for part in others:
            if part.parent is record and part.shape.tag == "locator":
                fields["locator"] = part.attributes[_HREF]
                self._check_locator(statement, record, part, settings)
            elif part.parent is record and part.shape.tag == "data":
                take_fields(record, part, fields, self._findings)
        return fields

    def _parts(
        self, owned: dict[Record, list[Record]], settings: dict[Record, Settings], graph: Scope
    ) -> list[Statement]:
        """The statements of a node's ports, or of a hyperedge's endpoints."""
        statements = []
        for record, parts in owned.items():
            attributes = record.attributes
            stated, settings[record] = self._times.read(record, settings[record.parent])
            statement = Statement(attributes, stated, graph, record)
            if record.shape.tag == "port":
                keys = self._table.of("port")
                fields = defaults_of(Port) | {
                    "name": attributes["name"],
                    "parent": record.parent.attributes.get("name"),
                }
            else:
                keys = self._table.of("endpoint")
                fields = defaults_of(Endpoint) | {
                    n: attributes[n] for n in ("id", "node", "port", "type") if n in attributes
                }
                if "port" in attributes:
                    self._table.of("port")
            record.has_foreign = True  # the walker tells only the element around it
            statement.fields = fields | self.read_parts(statement, record, parts, keys, settings[record])
            statements.append(statement)
        return statements

    def _check_locator(self, owner: Statement, record: Record, locator: Record, settings: Settings) -> None:
        """A locator's time is held to the rules like any other, but the model keeps only the address."""
        self._findings.add("external-content", f"{record.describe()} has its content in another file", locator)
        stated, inherits = self._times.read(locator, settings)[0], models.Locator.rules.inherits
        if stated is UNSTATED or stated.faulty:
            return
        scope = owner.scope or self._normalizer.open("node", owner)
        if inherits is None or not self._reading.inheritance.report_violation(stated, locator, (scope,), (inherits,)):
            message = f"{locator.describe()} has a time, but only its address is kept"
            self._findings.add("ignored-time", message, locator, hint="put the time on its node or graph")

    def _change(self, key: Key, record: Record, stated: Stated) -> Stated:
        """GraphML 1.1's own `time` starts a value that holds until the next one."""
        if key.declaration.dynamic is False and key not in self._static_reported:
            self._static_reported.add(key)
            message = f'{record.describe()} has a time, but the key {quote(key.declaration.id)} has dynamic="false"'
            hint = 'write dynamic="true"'
            self._findings.add("time-in-static", message, record, hint=hint, repair="the key is read as dynamic")
        change = self._times.read_change(record.attributes["time"], record)
        if change is None:
            return stated.as_faulty()
        return change if stated is UNSTATED else stated_lifetime(stated.lifetime & change.lifetime)

    def _from_time_zero(self, values: Sequence[StatedValue]) -> list[StatedValue]:
        """Beside data with a `time`, data without has the schema's default, 0. Two for one time compete."""
        logs = {key for key, stated, value, _ in values if isinstance(stated, Change) and value is not None}
        logged: list[StatedValue] = []
        starts = set()
        for key, stated, value, where in values:
            if key in logs and value is not None:
                if stated is UNSTATED:
                    stated = change_at(0)
                    stated.cuts = ()  # it is not written, so it is cut to the allowed time silently
                if isinstance(stated, Change) and (key, stated.lifetime) in starts:
                    message = f"{where.place().element} has the time of an earlier value; the last wins"
                    self._findings.add("competing-data", message, where)
                starts.add((key, stated.lifetime))
            logged.append((key, stated, value, where))
        return logged

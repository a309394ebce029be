"""The feeder for loose elements. Code, JSON, tables and other libraries all reach the normalizer this way."""

from collections import Counter
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, Final, NamedTuple

from pydantic import ValidationError
from pydantic_core import InitErrorDetails

from temporal_models.diagnostics.findings import Findings, Located, Place
from temporal_models.diagnostics.options import ReadOptions
from temporal_models.diagnostics.text import quote
from temporal_models.model.base import construct_unchecked, defaults_of, replace_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.elements import Edge, Element, Node, Port
from temporal_models.model.errors import coded
from temporal_models.model.graph import TemporalGraph, with_report
from temporal_models.model.groups import Endpoint, Hyperedge, Subgraph
from temporal_models.model.rule_declarations import Rules
from temporal_models.model.value_types import conform, infer_type, item_type
from temporal_models.rules.bounds import UNSTATED, stated_lifetime, stated_value_time
from temporal_models.rules.identity import report_duplicate
from temporal_models.rules.keys import Histories, Key, Options, Parse, with_options
from temporal_models.rules.last_wins import StatedValue
from temporal_models.rules.loading import stopping_at_fatal
from temporal_models.rules.normalizer import Normalizer
from temporal_models.rules.passes import FirstPassFacts, Pass, read_in_passes
from temporal_models.rules.places import At, Locate, ValueAt
from temporal_models.rules.scope import UNBOUNDED, Scope
from temporal_models.rules.statements import Statement
from temporal_models.time.history import History, stated_entries
from temporal_models.time.lifetime import ALWAYS, Lifetime, cuts_of, is_damaged, is_unstated
from temporal_models.time.overlay import may_have_time
from temporal_models.time.points import Timeline
from temporal_models.time.values import NULL

_STEPS_IN_A_DECLARATION: Final = 8
_STEPS_IN_AN_ELEMENT: Final = 3


def assemble(
    findings: Findings,
    *,
    locate: Locate | None = None,
    head: Place | None = None,
    mixed_types: bool = False,
    gaps_allowed: bool = False,
    unchecked_options: Container[tuple[str, str]] = (),
    **fields: Any,
) -> TemporalGraph:
    """Check and repair the fields of a graph, each of which is already of its type, with `nodes` as a sequence.

    `locate` gives the place of an element from its field and index, such as `("edges", 3)`, and `head` is the place of
    the graph's own fields. With `mixed_types`, an undeclared attribute whose values share no type is declared as
    `any`; without, that is a finding. With `gaps_allowed`, an interval may cross a gap in its allowed time, as in GEXF.
    `unchecked_options` has the domain and name of attributes that may break their options.
    """
    draft = defaults_of(TemporalGraph) | fields
    choices = _Choices(locate, head, mixed_types, gaps_allowed, unchecked_options)
    return read_in_passes(findings, lambda reading: _Feeder(draft, reading, choices).run(), "load", _facts(draft))[0]


def assemble_or_raise(fields: Mapping[str, Any], options: ReadOptions | None = None) -> TemporalGraph:
    """`assemble` for a graph built in code, where each error is raised at the offending element."""
    findings = Findings(options)
    with stopping_at_fatal(findings):
        graph = assemble(findings, **fields)
    if findings.error_count:
        raise validation_error("TemporalGraph", findings)
    return with_report(graph, findings.report())


def validation_error(title: str, findings: Findings) -> ValidationError:
    """The errors among some findings, with their codes as Pydantic's error types."""
    details = [
        InitErrorDetails(
            type=coded(found.code, found.message),
            loc=place.path,
            input=found.element,
        )
        for found, place in findings.listed
        if found.severity == "error"
    ]
    return ValidationError.from_exception_data(title, details)


class OneTimeline:
    """A graph has one timeline for valid time, and one for transaction time: that of the first time which is met."""

    def __init__(self, findings: Findings) -> None:
        self.first: dict[str, Timeline] = {}
        self._findings = findings

    def accepts(self, timeline: Timeline | None, where: Located, dimension: str = "time") -> bool:
        if timeline is None or self.first.setdefault(dimension, timeline) == timeline:
            return True
        self._findings.add(
            "bad-time",
            lambda: f"{where.place().element} has {timeline} {dimension}, but the graph's is {self.first[dimension]}",
            where,
            hint="use numbers throughout, or dates throughout",
            repair="that time is dropped",
        )
        return False


class _Choices(NamedTuple):
    locate: Locate | None
    head: Place | None
    mixed_types: bool
    gaps_allowed: bool
    unchecked_options: Container[tuple[str, str]]


def _facts(draft: Mapping[str, Any]) -> FirstPassFacts:
    """All the elements are at hand, so one reading is enough."""
    hyperedges = draft["hyperedges"]
    named = {
        "edge": draft["edges"],
        "hyperedge": hyperedges,
        "endpoint": [endpoint for hyperedge in hyperedges for endpoint in hyperedge.endpoints],
    }
    identity = Node.rules.identity
    merged = draft["nodes"] if identity is None or identity.repeated == "merged" else ()
    return FirstPassFacts(
        repeated_ids={(0, id) for id, count in Counter([node.id for node in merged]).items() if count > 1},
        written_ids={(0, kind): {element.id for element in elements} for kind, elements in named.items()},
    )


def _declared_rules(draft: Mapping[str, Any], gaps_allowed: bool) -> tuple[dict[Domain, Rules], Rules]:
    """The rules of each kind of element and of its values, as the models declare them and the graph modifies them."""

    def modified(rules: Rules) -> Rules:
        if not gaps_allowed:
            return rules
        inherits = rules.inherits and replace(rules.inherits, across_gaps=True)
        return replace(rules, inherits=inherits, keyrefs=tuple(replace(ref, across_gaps=True) for ref in rules.keyrefs))

    edge = Edge.rules
    if edge.identity is not None and not draft["unique_edge_ids"]:
        edge = replace(edge, identity=replace(edge.identity, other_ends="allowed"))
    rules: dict[Domain, Rules] = {
        "document": TemporalGraph.rules,
        "graph": Subgraph.rules,
        "node": Node.rules,
        "port": Port.rules,
        "edge": edge,
        "hyperedge": Hyperedge.rules,
        "endpoint": Endpoint.rules,
    }
    return {domain: modified(each) for domain, each in rules.items()}, modified(Element.value_rules)


class _Feeder:
    """Turns the elements of one draft of a graph into statements."""

    def __init__(self, draft: dict[str, Any], reading: Pass, choices: _Choices) -> None:
        self._draft = draft
        self._reading = reading
        self._findings = reading.findings
        self._choices = choices
        self._timeline = OneTimeline(self._findings)
        self._known: Timeline | None = None
        self._may_grow = self._findings.options.outside == "extend"
        rules, of_values = _declared_rules(draft, choices.gaps_allowed)
        self._normalizer = Normalizer(reading, rules, of_values, contained=draft["containment_enforced"])
        # Once it is cut to its owner, a value for all time is an untimed one. Tables have no other way to say that.
        self._value_time = stated_lifetime if draft["containment_enforced"] else stated_value_time
        self._declarations: list[Attribute] = []
        self._last_lifelong: dict[Key, tuple[History[Any], Lifetime, Any]] = {}
        """The latest history, owner's lifetime and value of each key, since a table's elements often share them."""

    def run(self) -> None:
        draft, normalizer, (locate, head, *_) = self._draft, self._normalizer, self._choices
        for index, given in enumerate(draft["declarations"]):
            self._declare(given, At(locate, ("declarations", index), "attribute", given.name))
        self._infer_declarations()
        here = At(locate, (), "graph", None, head=head)
        own = self._statement("graph", construct_unchecked(TemporalGraph, **draft | {"id": None}), UNBOUNDED, here)
        scope = normalizer.open("graph", own)
        attributes = normalizer.histories("graph", own.values, scope)
        normalizer.begin_graph(scope)
        self._feed_elements(scope)
        fields = (own.fields or {}) | normalizer.end_graph() | {"lifetime": scope.lifetime, "attributes": attributes}
        document = At(locate, ("document_attributes",), "document", None, head=head)
        values = self._values("document", draft["document_attributes"], ALWAYS, document)
        fields |= {
            "id": draft["id"],
            "document_attributes": normalizer.histories("document", values, UNBOUNDED),
            "declarations": tuple(self._declarations),
            "unique_edge_ids": draft["unique_edge_ids"],
            "containment_enforced": draft["containment_enforced"] and self._reading.inheritance.is_kept,
        }
        normalizer.finish([(construct_unchecked(TemporalGraph, **fields), here)])

    def _feed_elements(self, graph: Scope) -> None:
        draft, normalizer, locate = self._draft, self._normalizer, self._choices.locate
        for index, subgraph in enumerate(draft["subgraphs"]):
            at = At(locate, ("subgraphs", index), "graph", subgraph.id)
            if (name := normalizer.name_subgraph(subgraph.id, "", at)) is not None:
                normalizer.subgraph(name, self._statement("graph", subgraph, graph, at))
        has_hierarchy = any(ref.to == "node" for ref in Node.rules.keyrefs)
        for index, node in enumerate(draft["nodes"]):
            at = At(locate, ("nodes", index), "node", node.id)
            statement = self._statement("node", node, graph, at)
            if node.parents and has_hierarchy:
                statement.parents = node.parents
            if node.ports:
                statement.parts = self._parts("port", node.ports, "name", at)
            normalizer.node(statement)
        for index, edge in enumerate(draft["edges"]):
            at = At(locate, ("edges", index), "edge", edge.id, (edge.source, edge.target))
            statement = self._statement("edge", edge, graph, at)
            if "direction" not in edge.__pydantic_fields_set__ and statement.fields is not None:
                statement.fields["direction"] = draft["direction"]
            normalizer.edge(statement)
        for index, hyperedge in enumerate(draft["hyperedges"]):
            at = At(locate, ("hyperedges", index), "hyperedge", hyperedge.id)
            statement = self._statement("hyperedge", hyperedge, graph, at)
            statement.parts = self._parts("endpoint", hyperedge.endpoints, "id", at)
            normalizer.hyperedge(statement)

    def _parts(self, domain: Domain, parts: Sequence[Element], name: str, owner: At) -> list[Statement]:
        return [
            self._statement(domain, part, UNBOUNDED, owner.inside(f"{domain}s", index, domain, getattr(part, name)))
            for index, part in enumerate(parts)
        ]

    def _statement(self, domain: Domain, element: Element, parent: Scope, at: At) -> Statement:
        self._findings.count_steps(_STEPS_IN_AN_ELEMENT)
        given = element.__dict__
        lifetime = given["lifetime"]
        stated = stated_lifetime(lifetime)
        if stated.timeline is not None and stated.timeline != self._known:
            if self._timeline.accepts(stated.timeline, at):
                self._known = stated.timeline
            else:
                stated = UNSTATED
        statement = Statement(given, stated, parent, at)
        if type(element) is not Edge:
            statement.model = type(element)
        statement.fields = fields = given.copy()
        if given["attributes"]:
            statement.values = self._values(domain, given["attributes"], lifetime, at)
        if (recorded := given["transaction_time"]) is not None:
            if not self._timeline.accepts(recorded.timeline, at, "transaction time"):
                fields["transaction_time"] = None
            elif is_damaged(recorded):
                fields["transaction_time"] = stated_lifetime(recorded).lifetime
        viz = given.get("viz")
        if viz is not None and not all(self._timeline.accepts(change.lifetime.timeline, at) for change in viz.changes):
            fields["viz"] = replace_unchecked(viz, changes=())
        return statement

    def _values(self, domain: Domain, histories: Histories, owner: Lifetime, at: At) -> list[StatedValue]:
        values: list[StatedValue] = []
        keys = self._reading.keys[domain].by_name
        for name, history in histories.items():
            key, where = keys[name], ValueAt(at, name)
            last = self._last_lifelong.get(key)
            if last is not None and last[0] is history and last[1] is owner:
                values.append((key, UNSTATED, last[2], where))
                continue
            entries, places = stated_entries(history)
            if len(entries) == 1 and self._is_lifelong(entries[0][0], owner, key.is_bounded):
                value = key.parse(entries[0][1], where)
                values.append((key, UNSTATED, value, where))
                if value is not None and key.declaration.options is None:  # else each use may be a finding
                    self._last_lifelong[key] = history, owner, value
            elif self._timeline.accepts(history.timeline, at):
                self._findings.count_steps(1)
                for (when, value), place in zip(entries, places or [where] * len(entries), strict=True):
                    values.append((key, self._value_time(when), key.parse(value, place), place))
        return values

    def _is_lifelong(self, held: Lifetime, owner: Lifetime, is_key_bounded: bool) -> bool:
        """Whether an attribute's only value means the same as one that states no time."""
        if is_unstated(held):
            return True
        if held.is_recurrent or owner.is_recurrent:
            return held is owner and not (is_key_bounded or self._may_grow)
        if not may_have_time(held):  # it was kept on an element that is never alive
            return True
        return (
            not (is_key_bounded or self._may_grow)
            and cuts_of(held) == cuts_of(owner)
            and held.timeline == owner.timeline
        )

    def _declare(self, given: Attribute, at: At, is_inferred: bool = False) -> None:
        keys = self._reading.keys_of(given.domain)
        if given.name in keys.by_name:
            report_duplicate(self._findings, "attribute", given.name, at, "the first stands")
            return
        changes: dict[str, Any] = {}
        for field in ("lifetime", "default_lifetime"):
            if not self._timeline.accepts(getattr(given, field).timeline, at):
                changes[field] = ALWAYS
        parse = self._parser(given.type, is_inferred)
        if given.options is not None:
            parse_option = self._parser(item_type(given.type) or given.type, False)
            changes["options"] = tuple(kept for each in given.options if (kept := parse_option(each, at)) is not None)
            if (given.domain, given.name) not in self._choices.unchecked_options:
                parse = with_options(parse, Options(given.name, changes["options"]), self._findings)
        if given.default is not None:
            changes["default"] = parse(given.default, at)
        scope = UNBOUNDED
        if not is_unstated(lifetime := changes.get("lifetime", given.lifetime)):
            scope = self._reading.inheritance.scope("key", given.name, stated_lifetime(lifetime), at)
            changes["lifetime"] = scope.lifetime
        self._declarations.append(keys.add(replace_unchecked(given, **changes), parse, at, scope).declaration)

    def _parser(self, type_name: str, is_inferred: bool) -> Parse:
        source = "its first value's type" if is_inferred else "the declared type"
        hint = 'use one type for the attribute, or declare it with type="any"' if is_inferred else None

        def parse(value: Any, where: Located) -> Any:
            try:
                return conform(value, type_name)
            except ValueError as error:
                message = (
                    f"{where.place().element} is {quote(value)}, which does not fit {source}, {type_name}: {error}"
                )
                self._findings.add("bad-value", message, where, hint=hint, repair="it is treated as absent")
                return None

        return parse

    def _infer_declarations(self) -> None:
        used: dict[tuple[Domain, str], list[Any]] = {}
        for domain, histories in _all_histories(self._draft):
            if not histories:
                continue
            declared = self._reading.keys[domain].by_name
            for name in histories:
                if name not in declared:
                    used.setdefault((domain, name), []).extend(histories[name].values())
        for (domain, name), values in used.items():
            self._findings.count_steps(_STEPS_IN_A_DECLARATION)
            type_name = infer_type(values)
            if type_name == "any" and not self._choices.mixed_types:
                type_name = infer_type([next((value for value in values if value is not NULL), NULL)])
            inferred = construct_unchecked(Attribute, name=name, domain=domain, type=type_name)
            self._declare(inferred, At(None, (), "attribute", name), True)


def _all_histories(draft: Mapping[str, Any]) -> Iterator[tuple[Domain, Histories]]:
    yield "document", draft["document_attributes"]
    yield "graph", draft["attributes"]
    yield from (("graph", subgraph.attributes) for subgraph in draft["subgraphs"])
    for node in draft["nodes"]:
        yield "node", node.attributes
        yield from (("port", port.attributes) for port in node.ports)
    yield from (("edge", edge.attributes) for edge in draft["edges"])
    for hyperedge in draft["hyperedges"]:
        yield "hyperedge", hyperedge.attributes
        yield from (("endpoint", endpoint.attributes) for endpoint in hyperedge.endpoints)

"""A user's own schema: each normalized element is validated as one of the user's class."""

from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from itertools import chain, count
from operator import itemgetter
from typing import Any, Final, NamedTuple, TypeVar

from pydantic import ValidationError

from temporal_models.diagnostics.codes import CODES
from temporal_models.diagnostics.findings import Findings, Located, Place
from temporal_models.diagnostics.options import ReadOptions
from temporal_models.diagnostics.text import quote, shorten
from temporal_models.model.attributes import frozen_attributes
from temporal_models.model.base import construct_unchecked, copy_with_class, replace_unchecked
from temporal_models.model.declarations import Attribute, Domain
from temporal_models.model.element_types import ElementTypes, element_types
from temporal_models.model.elements import Edge, Element, Node
from temporal_models.model.graph import TemporalGraph, has_own_classes, plain_graph, with_report
from temporal_models.model.own_fields import TRIAL, OwnField, OwnFields, own_fields, plain_element
from temporal_models.model.value_types import conform, family, infer_type, item_type
from temporal_models.rules.assembly import assemble, assemble_or_raise, validation_error
from temporal_models.rules.constraints import Constraint, Constraints, constraints_of, during
from temporal_models.rules.hooks import EVERYTHING, OWN_TIME, Everything
from temporal_models.rules.loading import stopping_at_fatal
from temporal_models.rules.places import name_of
from temporal_models.time.frozen import FrozenMap
from temporal_models.time.history import dormant, from_entries, is_dormant
from temporal_models.time.lifetime import ALWAYS, is_unstated
from temporal_models.time.overlay import may_have_time, overlay

E = TypeVar("E", bound=Element)
G = TypeVar("G", bound=TemporalGraph)

_FREE_FIELDS: Final = frozenset({"attributes", "label", "kind", "description", "viz", "locator", "meta"})
"""A validator may change these in a normalized element, since no rule between elements depends on them."""


def check_schema(schema: Any) -> None:
    """Raise `TypeError` for a mistake in a schema, so that it shows whatever a document holds."""
    if not (isinstance(schema, type) and issubclass(schema, TemporalGraph)):
        raise TypeError(f"a schema is a subclass of TemporalGraph, not {shorten(repr(schema))}")
    for model in _classes(schema):
        constraints_of(model)


def _types(schema: type[TemporalGraph]) -> tuple[ElementTypes, ElementTypes]:
    own_fields(schema)  # completes the class
    fields = schema.model_fields
    return element_types(fields["nodes"].annotation, Node), element_types(fields["edges"].annotation, Edge)


def _classes(schema: type[TemporalGraph]) -> tuple[type[Element], ...]:
    return schema, *(member for types in _types(schema) for member in types.members)


class _At(NamedTuple):
    """The place of one field of an element."""

    where: Located
    element: Element
    path: tuple[str | int, ...] = ()

    def place(self) -> Place:
        place = self.where.place()
        return place._replace(element=place.element or name_of(self.element), path=(*place.path, *self.path))


class SchemaCheck:
    """Holds the elements of one graph to a subclass of `TemporalGraph`. It is the normalizer's `ElementCheck`.

    `lost` has the attributes whose value an error has already cost, which are not reported as missing too. `given` is
    the element as a user passed it in code. Its class counts for more than its `Literal` field.
    """

    def __init__(self, schema: type[TemporalGraph], findings: Findings) -> None:
        check_schema(schema)
        self._schema = schema
        self._added = own_fields(schema)
        self._findings = findings
        self._node_types, self._edge_types = _types(schema)
        self._constraints = Constraints()
        self._changed: set[tuple[Domain, str]] = set()
        self._is_sound = True
        # Counting follows the order of the source, so it waits while an earlier element is unfinished.
        self._turns = count()
        self._turn = 0
        self._expected: dict[str | Located, int] = {}
        self._postponed: list[tuple[int, Element, Constraint, Located, Container[str]]] = []

    @property
    def needs_graph(self) -> bool:
        return self._added is not None and (self._added.has_validators or bool(self._added.redeclared))

    def expect(self, key: str | Located) -> None:
        self._expected.setdefault(key, next(self._turns))

    def node(self, node: Node, where: Located, lost: Container[str] = (), given: Node | None = None) -> Node:
        if type(lost) is Everything and not self._findings.is_error("unknown-node"):
            lost = ()  # lenient reading has created the node, so it must fit like any other
        model = None if type(lost) is Everything else self._class_for(node, self._node_types, where, lost, given)
        self._constraints.class_of_node[node.id] = model
        self._turn = self._expected.pop(node.id, next(self._turns))
        return self._element("node", node, model, where, lost, given)

    def edge(self, edge: Edge, where: Located, lost: Container[str] = (), given: Edge | None = None) -> Edge:
        model = self._class_for(edge, self._edge_types, where, lost, given)
        self._turn = self._expected.pop(where, next(self._turns))
        return self._element("edge", edge, model, where, lost, given)

    def finish(self) -> None:
        self._expected.clear()  # these were skipped
        self._catch_up()
        self._constraints = Constraints()

    def graph(self, graph: TemporalGraph, where: Located) -> TemporalGraph:
        """The graph as one of the schema's class. Its validators run only if all the elements have their classes."""
        if self._added is None:
            return self.redeclared(graph)
        if self.needs_graph and (not self._is_sound or self._findings.error_count):
            self._own_fields_only(graph, where)
            return graph
        return self.redeclared(self._element("graph", self.redeclared(graph), self._schema, where, (), None))

    def _own_fields_only(self, graph: TemporalGraph, where: Located) -> None:
        assert self._added is not None
        given = self._added.input_for(graph)
        for name in ("nodes", "edges"):
            given.pop(name, None)
        given.is_trial = True
        try:
            self._schema.model_validate(given)
        except ValidationError as error:
            self.check_constraints(graph, self._schema, where, self._report(error, graph, self._added, where, ()))

    def _class_for(
        self, element: Element, types: ElementTypes, where: Located, lost: Container[str], given: Element | None
    ) -> type[Element] | None:
        if given is not None and isinstance(given, types.members):
            return type(given)
        try:
            return types.of(element.__dict__)
        except ValidationError as error:
            self._report(error, element, own_fields(types.members[0]), where, lost)
            return None

    def _element(
        self, domain: Domain, element: E, model: Any, where: Located, lost: Container[str], given: E | None
    ) -> E:
        added = model and own_fields(model)
        if not added:
            self._is_sound &= model is not None
            return element
        if type(given) is model and given == element and (domain == "node" or "direction" in given.model_fields_set):
            made = given
        elif (made := added.if_fields_fit(element)) is None or added.has_validators:
            try:  # given an instance, Pydantic runs only the model's validators
                made = model.__pydantic_validator__.validate_python(added.input_for(element) if made is None else made)
            except ValidationError as error:
                self._is_sound = False
                self.check_constraints(element, model, where, self._report(error, element, added, where, lost), lost)
                return element
            self._check_structure(element, made, added, where)
            if made.attributes is not element.attributes:
                made = self._with_normalized_values(domain, made, element, added)
        self.check_constraints(made, model, where, (), lost)
        return made

    def _report(
        self, error: ValidationError, element: Element, added: OwnFields | None, where: Located, lost: Container[str]
    ) -> set[str]:
        """Report one finding for each field and code. The result has the names of those fields."""
        seen = set()
        for found in error.errors(include_url=False):
            code, path = found["type"], found["loc"]
            name = str(path[-1 if code == "unexpected-attribute" else 0]) if path else ""
            field = added.by_key.get(name) if added else None
            name = field.attribute if field else name
            if code != TRIAL and (name, code) not in seen and not (code == "missing-value" and name in lost):
                message = found["msg"].removeprefix("Value error, ").removeprefix("Assertion failed, ")
                if path and isinstance(found["input"], str | int | float):
                    message += f" (it is {quote(found['input'])}{_when(element, field, path)})"
                if code == "missing-value" and name in element.attributes and name in element.__dict__:
                    message += f"; the attribute of that name needs another field, with Field(alias={quote(name)})"
                self._refuse(code, element, name, message, where, path)
            seen.add((name, code))
        return {name for name, _ in seen}

    def _refuse(
        self, code: str, element: Element, name: str, problem: str | Callable[[], str], where: Located, path: Any
    ) -> None:
        def message() -> str:
            subject = name_of(element)
            subject = f"{quote(name)} of {subject}" if name else subject
            return f"{subject}: {problem() if callable(problem) else problem}"

        hint = None if code in CODES and CODES[code].kind == "schema" else "correct the value, or the schema"
        self._findings.add(code, message, _At(where, element, path), hint=hint, of_schema=True)

    def _check_structure(self, element: Element, made: Element, added: OwnFields, where: Located) -> None:
        old, new = element.__dict__, made.__dict__
        for name in added.revalidated:
            if new[name] is not old[name] and name not in _FREE_FIELDS and new[name] != old[name]:
                problem = "the schema would change it, but the rest of the graph depends on it"
                self._refuse("bad-value", element, name, problem, where, (name,))

    def _with_normalized_values(self, domain: Domain, made: E, before: Element, added: OwnFields) -> E:
        """Cut what a default or a validator has put in to the element's lifetime."""
        histories, life = dict(made.attributes), made.lifetime
        for name in histories.keys() | before.attributes.keys():
            history = histories.get(name)
            if history is not before.attributes.get(name):
                self._changed.add((domain, name))
                if history and is_unstated(history.items()[0][0]):
                    value = history.values()[0]
                    histories[name] = from_entries(((life, value),)) if may_have_time(life) else dormant(value)
                elif history and not is_dormant(history) and name not in before.attributes:
                    histories[name] = history.within(life)
        timed = {
            f.name: made.__dict__[f.name] for f in added.fields if f.is_timed and f.attribute not in before.attributes
        }
        cut = {name: history.within(life) for name, history in timed.items() if history and may_have_time(life)}
        return copy_with_class(made, attributes=frozen_attributes(histories), **cut)

    def check_constraints(
        self,
        element: Element,
        model: type[Element],
        where: Located,
        faulty: Container[str] = (),
        lost: Container[str] = (),
    ) -> None:
        """Check `Throughout`, `UniqueAtOnce` and `Ref`, except on the fields that are `faulty` already."""
        for constraint in constraints_of(model):
            if (constraint.attribute or constraint.field) in faulty:
                continue
            if constraint.is_counted and (self._expected or self._postponed):
                self._postponed.append((self._turn, element, constraint, where, lost))
            else:
                self._check_constraint(element, constraint, where, lost)
        if self._postponed and not self._expected:
            self._catch_up()

    def _catch_up(self) -> None:
        postponed, self._postponed = self._postponed, []
        for _, element, constraint, where, lost in sorted(postponed, key=itemgetter(0)):
            self._check_constraint(element, constraint, where, lost)

    def _check_constraint(self, element: Element, constraint: Constraint, where: Located, lost: Container[str]) -> None:
        is_time_known = OWN_TIME not in lost and constraint.attribute not in lost
        if breach := self._constraints.add(element, constraint, is_time_known):
            name = constraint.attribute or constraint.field
            self._refuse(breach[0], element, name, breach[1], where, (constraint.field,))

    def over(self, graph: TemporalGraph, nodes: Iterable[Node], edges: Sequence[Edge]) -> TemporalGraph:
        """Check each element of a finished plain graph, which was made of these nodes and edges."""
        given: dict[str, tuple[int, Node]] = {}
        for index, node in enumerate(nodes):
            given.setdefault(node.id, (index, node))
        checked = {}
        for id, node in graph.nodes.items():
            index, original = given.get(id, (-1, None))
            checked[id] = self.node(node, Place(path=("nodes", index)), () if original else EVERYTHING, original)
        typed = [self.edge(edge, Place(path=("edges", i)), (), edges[i]) for i, edge in enumerate(graph.edges)]
        self.finish()
        return replace_unchecked(graph, nodes=FrozenMap(checked), edges=tuple(typed))

    def redeclared(self, graph: G) -> G:
        """The graph with declarations that fit the values which the schema has converted or added."""
        declared = {(each.domain, each.name): each for each in graph.declarations}
        for domain, name in sorted(self._changed):
            owners = [each for kind, each in graph.elements() if kind == domain and name in each.attributes]
            old = declared.get((domain, name)) or construct_unchecked(Attribute, name=name, domain=domain, type="any")
            values = [value for each in owners for value in each.attributes[name].values()]
            is_fitting = (
                (domain, name) in declared and old.type != "any" and all(_is_exactly(v, old.type) for v in values)
            )
            kind = old.type if is_fitting else infer_type(values)
            # A default would refill what a validator removed, and options and a lifetime were for the values as read.
            fresh = {"default": None, "options": None, "lifetime": ALWAYS, "default_lifetime": ALWAYS}
            declared[domain, name] = replace_unchecked(old, type=kind, **fresh)
            if not all(_is_exactly(value, kind) for value in values):
                graph = _conformed(graph, domain, name, kind)
        changed, self._changed = self._changed, set()
        return copy_with_class(graph, declarations=tuple(declared.values())) if changed else graph


def _when(element: Element, field: OwnField | None, path: tuple[str | int, ...]) -> str:
    """The time of the entry of a history that Pydantic's `path` leads to, if there are several."""
    history = element.attributes.get(field.attribute) if field and field.is_timed else None
    index = path[1] if len(path) > 1 else None
    if history is None or not isinstance(index, int) or not max(index, 1) < len(history):
        return ""
    return f" {during(history.items()[index][0])}"


def _is_exactly(value: Any, kind: str) -> bool:
    try:
        return conform(value, kind) is value
    except ValueError:
        return False


def _conformed(graph: G, domain: Domain, name: str, kind: str) -> G:
    """Where one class has whole numbers under a name and another has floats, the attribute holds floats for both."""

    def edited(element: E) -> E:
        if name not in element.attributes:
            return element
        entries = [(when, conform(value, kind)) for when, value in element.attributes[name].items()]
        history = from_entries(overlay(entries) if len(entries) > 1 else tuple(entries))
        return copy_with_class(element, attributes=FrozenMap({**element.attributes, name: history}))

    if domain == "node":
        return copy_with_class(graph, nodes=FrozenMap({id: edited(node) for id, node in graph.nodes.items()}))
    if domain == "edge":
        return copy_with_class(graph, edges=tuple(map(edited, graph.edges)))
    return copy_with_class(edited(graph), subgraphs=tuple(map(edited, graph.subgraphs)))


def expected_declarations(schema: type[TemporalGraph], declared: Iterable[Attribute]) -> tuple[Attribute, ...]:
    """A file's declarations as a schema will change them, for a stream, which cannot wait to see the values."""
    found = {(each.domain, each.name): each for each in declared}
    domains: tuple[Domain, ...] = ("node", "edge")
    for domain, types in zip(domains, _types(schema), strict=True):
        wanted: dict[str, set[str | None]] = {}
        for field in (field for member in types.members if (added := own_fields(member)) for field in added.fields):
            wanted.setdefault(field.attribute, set()).add(field.value_type)
        for name, kinds in wanted.items():
            old = found.get((domain, name)) or construct_unchecked(Attribute, name=name, domain=domain, type="any")
            if kinds != {family(old.type)} and (kinds != {None} or not item_type(old.type)):
                kind = (kinds.pop() if len(kinds) == 1 else None) or "any"
                old = replace_unchecked(old, type=kind, default=None, options=None)
            found[domain, name] = old
    return tuple(found.values())


def built(schema: type[G], fields: Mapping[str, Any], options: ReadOptions | None = None, *, bare: bool = False) -> G:
    """A graph of a class from the plain class's fields, with `nodes` as a sequence, or `ValidationError`.

    With `bare` it is a plain graph of checked elements, for the class's constructor, which validates the rest itself.
    """
    nodes, edges = fields["nodes"], fields["edges"]
    if not has_own_classes(schema, nodes, edges):
        return assemble_or_raise(fields, options)  # type: ignore[return-value]
    findings = Findings(options)
    check = SchemaCheck(schema, findings)
    plain = {"nodes": tuple(map(plain_element, nodes)), "edges": tuple(map(plain_element, edges))}
    classes = {*_classes(schema), *map(type, chain(nodes, edges))}
    plain["declarations"] = (*fields["declarations"], *_mixed_attributes(fields, classes))
    with stopping_at_fatal(findings):
        graph = check.over(assemble(findings, **{**fields, **plain}), nodes, edges)
        if bare:
            check.check_constraints(graph, schema, Place())
        graph = check.redeclared(graph) if bare else check.graph(graph, Place())
    if findings.error_count:
        raise validation_error(schema.__name__, findings)
    return with_report(graph, findings.report())  # type: ignore[return-value]


def rechecked(schema: type[G], graph: TemporalGraph) -> G:
    """What an operator has made of a graph of this class, which keeps the plain rules, as a graph of the class."""
    if not has_own_classes(schema, graph.nodes.values(), graph.edges):
        return graph  # type: ignore[return-value]
    findings = Findings()
    check = SchemaCheck(schema, findings)
    with stopping_at_fatal(findings):
        graph = check.graph(check.over(plain_graph(graph), graph.nodes.values(), graph.edges), Place())
    if findings.error_count:
        raise validation_error(schema.__name__, findings)
    return graph  # type: ignore[return-value]


def _mixed_attributes(fields: Mapping[str, Any], classes: Iterable[type[Element]]) -> Iterable[Attribute]:
    """Two classes may each have a field of one name, with types of their own. Its attribute then holds any value."""
    declared = {(each.domain, each.name) for each in fields["declarations"]}
    names = {name for model in classes if (added := own_fields(model)) for name in added.attributes}
    domains: tuple[tuple[Domain, Sequence[Element]], ...] = ("node", fields["nodes"]), ("edge", fields["edges"])
    for domain, elements in domains:
        for name in sorted(names):
            values = [value for each in elements if name in each.attributes for value in each.attributes[name].values()]
            if values and (domain, name) not in declared and infer_type(values) == "any":
                yield construct_unchecked(Attribute, name=name, domain=domain, type="any")

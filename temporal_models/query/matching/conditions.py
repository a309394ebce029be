"""Compiling labels, properties and WHERE to SQL. Names become aliases and literals parameters."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any, Final

from temporal_models.diagnostics.findings import Findings
from temporal_models.diagnostics.text import quote, suggestion
from temporal_models.model.elements import Edge, Node
from temporal_models.model.graph import TemporalGraph
from temporal_models.model.value_types import family
from temporal_models.query.engine import comparison, order_key
from temporal_models.query.matching.pattern import Column, Pattern, Variable, name_of, refusal, string_of
from temporal_models.query.matching.terms import Cell, Constant, Point, Test, all_of
from temporal_models.query.matching.times import SELECTORS, TimeTranslator
from temporal_models.query.states import FIELDS, LABEL, elements_of
from temporal_models.time.errors import TimeError
from temporal_models.time.history import History
from temporal_models.time.instants import EPOCH, parse_calendar, to_micros
from temporal_models.time.numbers import parse_number
from temporal_models.time.points import Time

_WORDS: Final = {"true": True, "false": False, "null": None, "nan": float("nan")}
_SAMPLES: Final[dict[str, object]] = {
    "string": "",
    "boolean": True,
    **dict.fromkeys(("long", "double", "bigdecimal"), 0),
    **dict.fromkeys(("date", "datetime"), EPOCH),
}
_LABEL_FIELDS: Final = {"node": ("label",), "edge": ("label", "kind")}


class Conditions:
    """Translates a pattern's labels, properties and WHERE clause into SQL conditions."""

    def __init__(
        self, graph: TemporalGraph, pattern: Pattern, where: Sequence[Any], now: Time, findings: Findings
    ) -> None:
        self.constants: list[Any] = []
        """The one at index *n* is the parameter `$c`*n*."""
        self.times = TimeTranslator(graph, now)
        self._graph = graph
        self._pattern = pattern
        self._findings = findings
        self._noted: set[str] = set()
        self.sql = [self._label(variable, label) for variable, label in pattern.labels]
        for variable, tree in pattern.properties:
            name, value = tree.children
            self.sql.append(self._compare(tree, self._select(variable, name), "=", self._term(value)).sql)
        self.sql += map(self._test, where)

    def _label(self, variable: Variable, label: str) -> str:
        columns = [Column(name, is_field=True) for name in _LABEL_FIELDS[variable.kind]]
        if LABEL in self._graph.declared(variable.kind):
            columns.append(Column(LABEL))
        elements = elements_of(self._graph, variable.kind)
        if label not in _labels(elements, columns):
            self._note(
                f"no {variable.kind} has the label {quote(label)}", suggestion(label, set(_labels(elements, columns)))
            )
        wanted = self._value(None, Constant(label))
        return f"({' OR '.join(f'{Cell(variable, column).sql} = {wanted}' for column in columns)})"

    def _note(self, message: str, hint: str | None, code: str = "unused-name") -> None:
        if message not in self._noted:
            self._noted.add(message)
            self._findings.add(code, message, hint=hint)

    def _test(self, tree: Any) -> str:
        term = self._term(tree)
        if isinstance(term, Cell) or (isinstance(term, Constant) and isinstance(term.value, bool)):
            term = self._compare(tree, term, "=", Constant(True))
        if not isinstance(term, Test):
            raise refusal(tree, "this is not a condition: compare it with something")
        return term.sql

    def _term(self, tree: Any) -> object:
        parts = tree.children
        match tree.data:
            case "all":
                return Test(all_of(*map(self._test, parts)))
            case "bracketed":
                return self._term(parts[0])
            case "any":
                self._check_brackets(parts)
                return Test(f"({' OR '.join(map(self._test, parts))})")
            case "odd":
                return Test(_odd([self._test(part) for part in parts]))
            case "negation":
                return Test(f"(NOT {self._test(parts[0])})")
            case "absence":
                return self._compare(tree, self._term(parts[0]), "<>" if parts[1] else "=", Constant(None))
            case "comparison":
                operator = "<>" if parts[1] == "!=" else str(parts[1])
                return self._compare(parts[1], self._term(parts[0]), operator, self._term(parts[2]))
            case "member":
                return self._member(self._term(parts[0]), parts[1])
            case "method":
                operands = [self._term(each) for each in (parts[0], *parts[2].children)]
                return self.times.method(parts[1], name_of(parts[1]), operands)
            case "call":
                return self.times.call(tree, name_of(parts[0]), [self._term(each) for each in parts[1].children])
            case "word":
                return self._word(parts[0])
        return _literal(tree)

    def _check_brackets(self, alternatives: Sequence[Any]) -> None:
        """Note AND or XOR beside OR without brackets. Gradoop takes OR first, so it would give another answer."""
        for tree in alternatives:
            if word := {"all": "AND", "odd": "XOR"}.get(tree.data):
                message = f"{word} is taken before OR, as in SQL and Cypher, but Gradoop takes OR first"
                self._note(message, None, "mixed-operators")

    def _word(self, token: Any) -> object:
        name, named = name_of(token), self._pattern.named
        if name in named:
            return named[name]
        if name in SELECTORS:
            return self.times.select(self._pattern.variables, name)
        if name.lower() == "now":
            return Constant(self.times.now)
        if name.lower() in _WORDS:
            return Constant(_WORDS[name.lower()])
        hint = suggestion(name, [*named, *SELECTORS]) or "put a text in quotes"
        raise refusal(token, f"the pattern has no variable {quote(name)}; {hint}")

    def _member(self, owner: object, token: Any) -> object:
        if isinstance(owner, Variable):
            return self._select(owner, token)
        if not isinstance(owner, Cell) or token not in ("val", "val_from", "val_to"):
            raise refusal(token, f"only a node or an edge has {quote(token)}")
        variable, column = owner
        dimension = "val" if column.is_field else variable.name_of(column)
        return self.times.select([variable], token.replace("val", dimension))

    def _select(self, variable: Variable, token: Any) -> object:
        if token in SELECTORS:
            return self.times.select([variable], str(token))
        name, declared = name_of(token), self._graph.declared(variable.kind)
        is_field = name not in declared and name in FIELDS[variable.kind]
        if name not in declared and not is_field:
            self._note(f"no {variable.kind} has the attribute {quote(name)}", suggestion(name, [*declared, *SELECTORS]))
        return Cell(variable, Column(name, is_field))

    def _compare(self, where: Any, left: object, operator: str, right: object) -> Test:
        if isinstance(left, Point) or isinstance(right, Point):
            return self.times.compare(where, left, operator, right)
        if isinstance(left, Variable) and isinstance(right, Variable):
            if operator not in ("=", "<>") or left.kind != right.kind:
                raise refusal(where, "two nodes, or two edges, can only be compared with = or !=")
            return Test(f"({left.alias}.element {operator} {right.alias}.element)")
        for null, other in ((left, right), (right, left)):
            if isinstance(null, Constant) and null.value is None and operator in ("=", "<>"):
                return Test(f"({self._value(where, other)} IS {'NOT ' if operator == '<>' else ''}NULL)")
        for cell, constant in ((left, right), (right, left)):
            if isinstance(cell, Cell) and isinstance(constant, Constant):
                self._check_kinds(cell, constant.value)
        return Test(comparison(self._value(where, left), operator, self._value(where, right)))

    def _check_kinds(self, cell: Cell, value: object) -> None:
        """Say so where a comparison is decided by the types alone, as that of an id with a number is."""
        name, kind = cell.column.name, cell.variable.kind
        declaration = self._graph.declared(kind).get(name)
        held = "string" if cell.column.is_field else "any" if declaration is None else family(declaration.type)
        if held in _SAMPLES and value is not None and order_key(_SAMPLES[held])[0] != order_key(value)[0]:
            message = f"the {kind} attribute {quote(name)} is of type {held}, so it never equals {value!r}"
            self._note(message, "write a text in quotes, and a number, a date, true or false without", "unlike-values")

    def _value(self, where: Any, term: object) -> str:
        if isinstance(term, Cell):
            return term.sql
        if not isinstance(term, Constant):
            raise refusal(
                where, "only values and times are compared like this; intervals have functions such as equals"
            )
        self.constants.append(term.value)
        return f"$c{len(self.constants) - 1}::BIGINT"


def _odd(tests: list[str]) -> str:
    """XOR as a balanced tree, since DuckDB limits the depth of an expression."""
    half = len(tests) // 2
    return f"({_odd(tests[:half])} <> {_odd(tests[half:])})" if half else tests[0]


def _labels(elements: Sequence[Node | Edge], columns: Sequence[Column]) -> Iterator[str]:
    for element, (name, is_field) in product(elements, columns):
        values = [element.__dict__[name]] if is_field else element.attributes.get(name, History()).values()
        yield from (value for value in values if isinstance(value, str))


def _literal(tree: Any) -> Constant:
    (token,) = tree.children
    if tree.data == "string":
        return Constant(string_of(token))
    try:
        if tree.data == "number":
            return Constant(parse_number(token.rstrip("lLfFdD")))
        moment = parse_calendar(str(token)).moment
        to_micros(moment)  # refuses an offset that puts it outside the calendar
    except TimeError as error:
        raise refusal(tree, f"{quote(token)} cannot be read: {error}") from None
    return Constant(moment)

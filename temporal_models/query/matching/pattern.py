"""From the text of a query to its tree and its variables, or to an error that says where and why."""

import re
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any, Final, NamedTuple

from temporal_models.diagnostics.extras import require
from temporal_models.diagnostics.text import quote
from temporal_models.query.errors import QueryError
from temporal_models.query.states import Kind

_DEEPEST: Final = 100
_CLAUSES: Final = (
    r"RETURN|WITH|ORDER\s+BY|LIMIT|SKIP|OPTIONAL\s+MATCH|UNION|UNWIND|CREATE|MERGE|DELETE|SET|CALL|CONSTRUCT"
    r"|IN|CONTAINS|STARTS\s+WITH|ENDS\s+WITH|LIKE|BETWEEN"
)
_CLAUSE: Final = re.compile(rf"(?:{_CLAUSES})\b", re.IGNORECASE)
_IN_PATTERNS: Final = {
    r"\*": "a path of variable length",
    r"\|": "a choice of labels",
    r":\s*\w+\s*[\]){:]": "a second label",
    r"\w*\s*(?::\s*\w+\s*)?(?:\{[^{}]*\}\s*)?\[\s*[(\]]": "a graph variable",
    r"\w+\s*=": "a path variable",
    r"(?i:MATCH)\b": "a second MATCH",
}
_IN_CONDITIONS: Final = {r"=~": "a regular expression", r"[-+*/%^]": "arithmetic", r":": "a label in WHERE"}
_ANYWHERE: Final = {r"\$": "a query parameter", r"\[[^\]]*\]\s*(?![-\s>])": "a list"}
_DESCRIBED: Final = {
    "NAME": "a name",
    "QUOTED_NAME": "a name",
    "STRING": "a value",
    "NUMBER": "a value",
    "INSTANT": "a value",
    "COMPARISON": "a comparison",
    "$END": "the end",
}
_ESCAPES: Final = {"n": "\n", "t": "\t", "r": "\r", "b": "\b", "f": "\f"}


@cache
def _parser() -> Any:
    grammar = files(__package__).joinpath("temporal_gdl.lark").read_text("utf-8")
    return require("lark", "query").Lark(grammar, parser="lalr", propagate_positions=True)


def parse(query: str) -> Any:
    """The syntax tree of a query, or a `QueryError` that says where it is faulty."""
    if not isinstance(query, str):
        raise TypeError(f"a query is a str, not {type(query).__name__}")
    lark = require("lark", "query")
    try:
        tree = _parser().parse(query)
    except lark.UnexpectedInput as error:
        raise _syntax_error(query, error) from None
    level = [tree]
    for _ in range(_DEEPEST):
        level = [child for parent in level for child in parent.children if isinstance(child, lark.Tree)]
    if level:
        raise refusal(level[0], f"the query is nested more than {_DEEPEST} deep")
    return tree


def _syntax_error(query: str, error: Any) -> QueryError:
    at_end = hasattr(error, "token") and error.token.type == "$END"
    offset = len(query.rstrip()) if at_end else error.pos_in_stream
    before, rest = query[:offset], query[offset:]
    line, column = before.count("\n") + 1, offset - before.rfind("\n")
    if construct := _unsupported(before, rest):
        return QueryError(f"{construct} is not supported", line, column)
    if rest[:1] in ("'", '"', "`") and rest[0] not in rest[1:]:
        return QueryError("the quote is never closed", line, column)
    found = "the query ends" if at_end else "found " + quote(re.findall(r"\w+|->|<-|.", rest)[0])
    expected = sorted({_describe(name) for name in error.interactive_parser.accepts()})
    return QueryError(f"{found}, but expected {' or '.join(expected)}", line, column)


def _unsupported(before: str, rest: str) -> str | None:
    if clause := _CLAUSE.match(rest):
        return " ".join(clause[0].upper().split())
    if (head := re.match("-?>", rest)) and re.search(r"<-\s*(?:\[[^\]]*\]\s*)?->$", before + head[0]):
        return "an edge with two arrowheads"
    local = _IN_CONDITIONS if re.search(r"\bWHERE\b", before, re.IGNORECASE) else _IN_PATTERNS
    return next((name for pattern, name in (local | _ANYWHERE).items() if re.match(pattern, rest)), None)


def _describe(terminal: str) -> str:
    if terminal in _DESCRIBED:
        return _DESCRIBED[terminal]
    pattern = _parser().get_terminal(terminal).pattern
    return quote(pattern.value) if pattern.type == "str" else terminal.lstrip("_")


def refusal(where: Any, message: str) -> QueryError:
    """An error at a tree or a token."""
    position = getattr(where, "meta", where)
    return QueryError(message, position.line, position.column)


def name_of(token: Any) -> str:
    return str(token[1:-1].replace("``", "`") if token.type == "QUOTED_NAME" else token)


def string_of(token: str) -> str:
    text = re.sub(r"\\(u[0-9a-fA-F]{4}|.)", _unescape, token[1:-1], flags=re.DOTALL)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "surrogatepass")  # joins an escaped pair


def _unescape(found: re.Match[str]) -> str:
    return chr(int(found[1][1:], 16)) if len(found[1]) > 1 else _ESCAPES.get(found[1], found[1])


_MOST_VARIABLES: Final = 64


class Column(NamedTuple):
    """An attribute, or a field such as the label."""

    name: str
    is_field: bool = False


@dataclass(eq=False)
class Variable:
    """A node or an edge of a pattern, and what the query needs to know of it."""

    alias: str
    """What SQL calls it. A user's name never reaches SQL."""
    name: str | None
    kind: Kind
    ends: tuple["Variable", "Variable"] | None = None
    either_way: bool = False
    columns: list[Column] = field(default_factory=list)
    dimensions: set[str] = field(default_factory=set)
    """The intervals that the query uses: "val", "tx", and by a column's name those over which its value holds."""

    def name_of(self, column: Column) -> str:
        """What SQL calls a column, which the variable's table will now have."""
        if column not in self.columns:
            self.columns.append(column)
        return f"c{self.columns.index(column)}"


class Pattern:
    """The variables of a MATCH clause, with the labels and properties that it asks of them."""

    def __init__(self, paths: Any) -> None:
        self.variables: list[Variable] = []
        self.named: dict[str, Variable] = {}
        self.labels: list[tuple[Variable, str]] = []
        self.properties: list[tuple[Variable, Any]] = []
        for path in paths.children:
            first, *rest = path.children
            left = self._variable("node", first, first.children)
            for arrow, node in zip(rest[::2], rest[1::2], strict=True):
                (body,) = arrow.children
                edge = self._variable("edge", arrow, body.children if body else [None] * 3)
                right = self._variable("node", node, node.children)
                edge.ends = (right, left) if arrow.data == "leftward" else (left, right)
                edge.either_way = arrow.data == "either_way"
                left = right

    def _variable(self, kind: Kind, tree: Any, parts: list[Any]) -> Variable:
        token, label, properties = parts
        name = token and name_of(token)
        variable = self.named.get(name)
        if variable is None:
            variable = Variable(f"v{len(self.variables)}", name, kind)
            self.variables.append(variable)
            if len(self.variables) > _MOST_VARIABLES:
                raise refusal(tree, f"a pattern has at most {_MOST_VARIABLES} nodes and edges")
            if name is not None:
                self.named[name] = variable
        elif variable.kind != kind:
            raise refusal(token, f"{quote(name)} names both a node and an edge")
        elif kind == "edge":
            raise refusal(token, f"using an edge variable twice is not supported: {quote(name)}")
        if label is not None:
            self.labels.append((variable, name_of(label)))
        if properties is not None:
            self.properties += [(variable, each) for each in properties.children]
        return variable

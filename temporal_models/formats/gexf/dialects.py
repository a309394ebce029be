"""How real writers bend GEXF's structure. The table of codes says who is known for each habit."""

import re
from dataclasses import replace
from typing import Final

from temporal_models.diagnostics.findings import Findings, Place
from temporal_models.diagnostics.text import quote
from temporal_models.formats.gexf.meanings import MEANINGS
from temporal_models.formats.gexf.names import VERSIONS, bindings
from temporal_models.xml.grammar import ChildRule, TypeRule, root_rule, type_rule
from temporal_models.xml.records import Record
from temporal_models.xml.structure import Vocabulary

_NEAR_NAMESPACE: Final = re.compile(
    r"https?:/+(?:www\.)?(?:gexf\.net|gephi\.org/gexf)(?:/(1\.[0-9])(?:draft)?)?(/viz)?/?", re.IGNORECASE
)

# (element, attribute as written): (code, the name that the rules know it by, or "" to drop it)
ATTRIBUTES: Final = {
    ("graph", "name"): ("dialect-graph-attribute", "label"),
    ("graph", "label"): ("dialect-graph-attribute", "label"),
    ("graph", "type"): ("dialect-graph-attribute", "type"),
    ("graph", "timetype"): ("dialect-spelling", "timeformat"),
    ("graph", "timeformat"): ("dialect-spelling", "timetype"),
    ("attributes", "type"): ("dialect-spelling", "mode"),
    ("attvalue", "id"): ("dialect-spelling", "for"),
    ("color", "alpha"): ("dialect-spelling", "a"),
}

# GEXF 1.0 has a DTD and no XSD. It is read by the schema of 1.1, with these names for its own ("" for a mere hint).
FIRST_VERSION: Final = "1.0"
_FIRST_NAMESPACE: Final = re.compile(r"https?:/+(?:www\.)?gephi\.org/gexf/?", re.IGNORECASE)
_CONVERT: Final = "convert it, which writes a current version"
_FIRST_NAMES: Final = {
    ("graph", "type"): "mode",
    ("graph", "edges"): "defaultedgetype",
    ("graph", "levels"): "",
    ("nodes", "level"): "",
    ("attributes", "classlevel"): "",
    ("attributes", "type"): "mode",
    ("attribute", "default"): "default",
    ("attvalue", "id"): "for",
    ("edge", "cardinal"): "weight",
    **{(tag, "datefrom"): "start" for tag in ("graph", "attributes", "node", "edge", "attvalue")},
    **{(tag, "dateto"): "end" for tag in ("graph", "attributes", "node", "edge", "attvalue")},
}
_FIRST_DIRECTIONS: Final = {
    **dict.fromkeys(("simple", "sim"), "undirected"),
    **dict.fromkeys(("double", "dou"), "mutual"),
    "dir": "directed",
}

# (element, child as written): the child that it stands for
CHILDREN: Final = {("edge", "size"): "thickness", ("node", "node-shape"): "shape", ("edge", "edge-shape"): "shape"}

_TIME_FORMATS: Final = {"long": "long", "int": "integer", "float": "double", "datetime": "dateTime"}
_TYPES: Final = {"int": "integer", "bool": "boolean", "character": "char"}

# (element, attribute): (code, {value as written, in lower case: what it stands for})
VALUES: Final = {
    ("graph", "defaultedgetype"): ("dialect-graph-attribute", {"mixed": "undirected"}),
    ("graph", "timeformat"): ("dialect-type-name", _TIME_FORMATS),
    ("graph", "timetype"): ("dialect-type-name", _TIME_FORMATS),
    ("attribute", "type"): ("dialect-type-name", _TYPES | {f"list{a}": f"list{b}" for a, b in _TYPES.items()}),
}

# An element that stands where its wrapper should: the wrapper.
WRAPPERS: Final = {"attvalue": "attvalues", "spell": "spells", "slice": "slices", "parent": "parents"}

# (element, attribute) that may be left out: (code, consequence)
OMISSIONS: Final = {
    ("edge", "id"): ("dialect-edge-without-id", "which GEXF requires before 1.3"),
    ("attribute", "title"): ("dialect-omitted-setting", "so it is named by its id"),
    ("attribute", "type"): ("missing-attribute", "so its values are read as strings"),
    ("attributes", "class"): ("missing-attribute", "so its values are read as strings"),
}


def choose_version(namespace: str, attributes: dict[str, str], findings: Findings, where: Place) -> str:
    """The namespace decides the version. Without a telling one, the version attribute does."""
    near, written = _NEAR_NAMESPACE.match(namespace), attributes.get("version", "").strip()
    version = next((each for each in (near and near[1], written[:3]) if each in VERSIONS), None)
    if version is None and (FIRST_VERSION in (near and near[1], written) or _FIRST_NAMESPACE.fullmatch(namespace)):
        findings.add("dialect-namespace", "the document is GEXF 1.0, which has no XML schema", where, hint=_CONVERT)
        return FIRST_VERSION
    version = version or ("1.3" if near or written else "1.2")
    proper = root_rule(bindings(version).Gexf).namespace
    if namespace != proper:
        has = f"the namespace {quote(namespace)}" if namespace else "no namespace"
        findings.add("dialect-namespace", f"the root has {has}, where GEXF {version} has {quote(proper)}", where)
    return version


def schema_version(version: str) -> str:
    """The version whose schema and rules a document is read by."""
    return "1.1" if version == FIRST_VERSION else version


class GexfDialects(Vocabulary):
    """Excuses the habits of GEXF's writers, and the spellings of one version in another."""

    meanings = MEANINGS

    def __init__(self, version: str, root_namespace: str, findings: Findings) -> None:
        self._schema = schema_version(version)
        super().__init__(root_rule(bindings(self._schema).Gexf), findings)
        self.version: str = version
        self._is_first = version == FIRST_VERSION
        self._viz = f"{self.root.namespace}/viz"
        self._namespaces = {root_namespace: self.root.namespace, self.root.namespace: self.root.namespace}
        self._namespaces[self._viz] = self._viz
        if self._is_first:
            self._namespaces[f"{root_namespace.rstrip('/')}/viz"] = self._viz
        self._reported: set[str] = set()

    def namespace(self, written: str, wanted: str | None, where: Place) -> str | None:
        if written not in self._namespaces:
            near = _NEAR_NAMESPACE.fullmatch(written)
            # Other tools find viz by its prefix, so its namespace is often a near miss or even a bare word.
            if written.rstrip("/").endswith("viz") and (near or wanted == self._viz):
                self._namespaces[written] = self._viz
            elif near or not written:
                self._namespaces[written] = self.root.namespace
            else:
                return None
            self._report_namespace(written, self._namespaces[written], where)
        ours = self._namespaces[written]
        # Inside an element of another version, `wanted` is of that version, and the element has had its finding.
        if wanted is not None and wanted.endswith("/viz") != (ours == self._viz):
            self._report_namespace(written, wanted, where)
        return wanted or ours

    def _report_namespace(self, written: str, proper: str, where: Place) -> None:
        if f"{written} {proper}" not in self._reported:
            self._reported.add(f"{written} {proper}")
            message = f"{where.element} is in the namespace {quote(written)}, not in {quote(proper)}"
            self.findings.add("dialect-namespace", message, where)

    def element(self, parent: Record, name: str, where: Place) -> ChildRule | None:
        tag = parent.shape.tag
        if _is_in_meta(parent):
            self.findings.add("dialect-meta", f"<meta> has the extra element <{name}>", where)
            return ChildRule(f"meta/{name}", self.root.namespace, bindings(self._schema).Creator, field="meta")
        if (tag, name) == ("graph", "meta"):
            self.findings.add("dialect-meta", "<meta> is inside <graph>, not before it", where)
            return replace(type_rule(self.root.binding).children[name], rank=-1, repeats=True)
        if (tag, name) == ("nodes", "edges") and self._is_first:
            return replace(type_rule(bindings(self._schema).Graph).children[name], rank=-1)
        if (meant := CHILDREN.get((tag, name))) is not None:
            self.findings.add("dialect-spelling", f"<{name}> stands for <{meant}>", where)
            return parent.shape.type.children[meant]
        for types in (parent.shape.type, *self._in_other_versions(parent)):
            if name in types.children and MEANINGS.reads_child(parent.shape.rule.binding, name):
                self.findings.add("dialect-spelling", f"<{name}> is not in GEXF {self.version}", where)
                return replace(types.children[name], rank=-1, repeats=True)
            if (wrapper := types.children.get(WRAPPERS.get(name, ""))) is not None:
                self.findings.add("dialect-missing-wrapper", f"<{name}> is not inside <{wrapper.name}>", where)
                return replace(type_rule(wrapper.binding).children[name], rank=-1)
        return None

    def misplaced(self, parent: Record, rule: ChildRule, where: Place) -> bool:
        if rule.name == "graph":
            return not parent.state
        if rule.name == "meta" and VERSIONS[self._schema].allows_meta_last:
            return True
        self.findings.add("dialect-order", f"<{rule.name}> is out of order or repeated in <{parent.shape.tag}>", where)
        return True

    def attribute(self, record: Record, name: str, value: str) -> str | None:
        tag = record.shape.tag
        if _is_in_meta(record):
            self.findings.add("dialect-meta", f"<{tag}> has the extra attribute {name}={quote(value)}", record)
            return name
        old = _FIRST_NAMES.get((tag, name))
        if (tag, name) == ("graph", "type") and value not in ("static", "dynamic"):
            old = None
            if value in ("directed", "undirected") and record.attributes.keys().isdisjoint(
                ("defaultedgetype", "edges")
            ):
                return self._excuse("dialect-graph-attribute", record, name, value, "defaultedgetype")
        if old is not None and (old == name or old not in record.attributes):
            if self._is_first:
                return old
            if (tag, name) not in ATTRIBUTES:
                return self._excuse("dialect-spelling", record, name, value, old)
        if (tag, name) in ATTRIBUTES:
            code, meant = ATTRIBUTES[tag, name]
            if meant != name and meant in record.attributes:
                return None if code == "dialect-spelling" else self._excuse(code, record, name, value, "")
            return self._excuse(code, record, name, value, meant)
        is_read = MEANINGS.reads_attribute(record.shape.rule.binding, name)
        if is_read and any(name in types.attributes for types in self._in_other_versions(record)):
            return self._excuse("dialect-spelling", record, name, value, name)
        return None

    def _excuse(self, code: str, record: Record, name: str, value: str, meant: str) -> str:
        self.findings.add(
            code, lambda: f"{record.describe()} has {name}={quote(value)}, which GEXF {self.version} lacks", record
        )
        return meant

    def choice(self, record: Record, name: str, value: str) -> str | None:
        if name == "version" and self._is_first:
            return self._schema
        if (record.shape.tag, name) in (("graph", "defaultedgetype"), ("edge", "type")) and value in _FIRST_DIRECTIONS:
            direction = _FIRST_DIRECTIONS[value]
            return direction if self._is_first else self._excuse("dialect-spelling", record, name, value, direction)
        if name == "version":
            message = f"the root says version={quote(value)}, but the document is read as GEXF {self.version}"
            self.findings.add("dialect-namespace", message, record)
            return self.version
        code, meanings = VALUES.get((record.shape.tag, name), ("dialect-spelling", {}))
        meant = meanings.get(value.lower())
        if meant is None and name == "type" and name in record.shape.type.attributes:  # Gephi reads these in any case
            choices = record.shape.type.attributes[name].choices or ()
            meant = next((choice for choice in choices if choice.lower() == value.lower()), None)
        if meant is None:
            names = ("timeformat", "timetype") if name.startswith("timet") else (name,)
            rules = [types.attributes.get(each) for types in self._in_other_versions(record) for each in names]
            if not any(rule and value in (MEANINGS.implemented(rule) or ()) for rule in rules):
                return None
            code, meant = "dialect-spelling", value
        return self._excuse(code, record, name, value, meant)

    def stray_text(self, record: Record, text: str, where: Place) -> None:
        if record.shape.tag == "meta":
            self.findings.add("dialect-meta", f"<meta> has the text {quote(text)}", where, repair="it is skipped")
        else:
            super().stray_text(record, text, where)

    def may_lack(self, record: Record, name: str) -> bool:
        return name == "version" or (record.shape.tag, name) in OMISSIONS

    def omission(self, record: Record, name: str) -> None:
        if name == "version":
            if not self._is_first:
                self.findings.add("dialect-namespace", f"the root has no version; it is read as {self.version}", record)
            return
        code, consequence = OMISSIONS[record.shape.tag, name]
        self.findings.add(code, lambda: f"{record.describe()} has no {name}, {consequence}", record)

    def _in_other_versions(self, record: Record) -> list[TypeRule]:
        name = record.shape.rule.binding.__name__
        others = (getattr(bindings(version), name, None) for version in VERSIONS if version != self._schema)
        return [type_rule(binding) for binding in others if binding is not None]


def _is_in_meta(record: Record) -> bool:
    """Whether an element is `meta`, one of its children, or something extra inside those."""
    is_child = record.shape.depth > 1 and record.parent.shape.tag == "meta"
    return is_child or record.shape.tag == "meta" or record.shape.rule.field == "meta"

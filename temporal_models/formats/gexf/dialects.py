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
    near = _NEAR_NAMESPACE.fullmatch(namespace)
    if namespace and near is None:
        findings.fail("unknown-format", f"the root <gexf> is in the unknown namespace {quote(namespace)}", where)
    written = attributes.get("version", "").strip()
    version = next((each for each in (near and near[1], written[:3]) if each in VERSIONS), None)
    if version is None:
        version = "1.1" if "1.0" in (near and near[1], written) else "1.3" if namespace or written else "1.2"
    proper = root_rule(bindings(version).Gexf).namespace
    if namespace != proper:
        has = f"the namespace {quote(namespace)}" if namespace else "no namespace"
        findings.add("dialect-namespace", f"the root has {has}, where GEXF {version} has {quote(proper)}", where)
    return version


class GexfDialects(Vocabulary):
    """Excuses the habits of GEXF's writers, and the spellings of one version in another."""

    meanings = MEANINGS

    def __init__(self, version: str, root_namespace: str, findings: Findings) -> None:
        super().__init__(root_rule(bindings(version).Gexf), findings)
        self.version: str = version
        self._viz = f"{self.root.namespace}/viz"
        self._namespaces = {root_namespace: self.root.namespace, self.root.namespace: self.root.namespace}
        self._namespaces[self._viz] = self._viz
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
        if wanted is not None and wanted != ours:
            self._report_namespace(written, wanted, where)
            return wanted
        return ours

    def _report_namespace(self, written: str, proper: str, where: Place) -> None:
        if f"{written} {proper}" not in self._reported:
            self._reported.add(f"{written} {proper}")
            message = f"{where.element} is in the namespace {quote(written)}, not in {quote(proper)}"
            self.findings.add("dialect-namespace", message, where)

    def element(self, parent: Record, name: str, where: Place) -> ChildRule | None:
        tag = parent.shape.tag
        if tag == "meta" or parent.shape.rule.field == "meta":
            self.findings.add("dialect-meta", f"<meta> has the extra element <{name}>", where)
            return ChildRule(f"meta/{name}", self.root.namespace, bindings(self.version).Creator, field="meta")
        if (tag, name) == ("edge", "size"):
            self.findings.add("dialect-spelling", "an edge has <size>, which stands for <thickness>", where)
            return parent.shape.type.children["thickness"]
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
        if rule.name == "meta" and VERSIONS[self.version].allows_meta_last:
            return True
        self.findings.add("dialect-order", f"<{rule.name}> is out of order or repeated in <{parent.shape.tag}>", where)
        return True

    def attribute(self, record: Record, name: str, value: str) -> str | None:
        tag = record.shape.tag
        if tag == "meta" or record.shape.rule.field == "meta":
            self.findings.add("dialect-meta", f"<{tag}> has the extra attribute {name}={quote(value)}", record)
            return name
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

    def may_lack(self, record: Record, name: str) -> bool:
        return name == "version" or (record.shape.tag, name) in OMISSIONS

    def omission(self, record: Record, name: str) -> None:
        if name == "version":
            self.findings.add("dialect-namespace", f"the root has no version; it is read as {self.version}", record)
            return
        code, consequence = OMISSIONS[record.shape.tag, name]
        self.findings.add(code, lambda: f"{record.describe()} has no {name}, {consequence}", record)

    def _in_other_versions(self, record: Record) -> list[TypeRule]:
        name = record.shape.rule.binding.__name__
        others = (getattr(bindings(version), name, None) for version in VERSIONS if version != self.version)
        return [type_rule(binding) for binding in others if binding is not None]

"""From the events of a document, or of XML that is held as text, to bindings."""

from typing import Any, NoReturn

from lxml import etree

from temporal_models.diagnostics.text import quote
from temporal_models.xml.capture import split_name
from temporal_models.xml.events import Listener, clark_name
from temporal_models.xml.grammar import ChildRule, foreign_rank, type_rule, wildcards_of
from temporal_models.xml.text import escape_attribute


class BindingListener(Listener):
    """Makes the binding of one element. What has no place in it is a `ValueError`."""

    def __init__(self, rule: ChildRule) -> None:
        self.result: Any = None
        self._first = rule
        self._open: list[tuple[ChildRule, dict[str, Any], list[Any]]] = []
        self.StartElementHandler, self.EndElementHandler = self._start, self._end
        self.CharacterDataHandler = lambda text: self._open[-1][2].append(text)

    def markup(self, text: str, namespace: str) -> None:
        parser = etree.XMLParser(resolve_entities=False, remove_comments=True, remove_pis=True, huge_tree=True)
        self.content(etree.fromstring(f'<wrapper xmlns="{escape_attribute(namespace)}">{text}</wrapper>', parser))

    def element(self, element: Any) -> None:
        """Take an element of lxml's."""
        self._start(etree.QName(element).localname, dict(element.attrib))
        self.content(element)
        self._end("")

    def content(self, parent: Any) -> None:
        """Take all that is inside an element of lxml's."""
        rule, arguments, texts = self._open[-1]
        texts += filter(None, [parent.text])
        for child in parent:
            if type_rule(rule.binding).content == "mixed":
                texts.append(_any_element(child))
                continue
            if is_own(child, parent):
                self.element(child)
            elif rule.binding is not str and foreign_rank(rule.binding) is not None:
                foreign = _any_element(child)
                foreign.tail = None
                arguments.setdefault(wildcards_of(rule.binding).elements or "content", []).append(foreign)
            else:
                _refuse(rule, "foreign XML")
            texts += filter(None, [child.tail])

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        rule = self._first
        if self._open:
            parent, local = self._open[-1][0], split_name(name)[1]
            rule = type_rule(parent.binding).children.get(local) or _refuse(parent, f"<{local}>")
        rules = type_rule(rule.binding)
        arguments: dict[str, Any] = {each.field: None for each in rules.attributes.values() if each.required}
        arguments |= {each.field: None for each in rules.children.values() if each.required}
        for written, text in attributes.items():
            name = clark_name(written)
            if known := rules.attributes.get(name):
                if text not in (known.choices or (text,)):
                    _refuse(rule, f"{name}={quote(text)}")
                arguments[known.field] = known.enum(text) if known.enum else text
            else:
                holder = (rule.binding is not str and wildcards_of(rule.binding).attributes) or _refuse(
                    rule, quote(name)
                )
                arguments.setdefault(holder, {})[name] = text
        self._open.append((rule, arguments, []))

    def _end(self, name: str) -> None:
        rule, arguments, texts = self._open.pop()
        content = type_rule(rule.binding).content
        if content == "mixed":
            arguments[wildcards_of(rule.binding).mixed or ""] = texts
        elif content == "text":
            arguments["value"] = "".join(texts)
        elif text := "".join(texts).strip():
            _refuse(rule, f"the text {quote(text)}")
        self.result = arguments["value"] if rule.binding is str else rule.binding(**arguments)
        if self._open:
            parent, siblings, _ = self._open[-1]
            if rule.repeats:
                siblings.setdefault(rule.field, []).append(self.result)
            elif siblings.get(rule.field) is None:
                siblings[rule.field] = self.result
            else:
                _refuse(parent, f"a second <{rule.name}>")


def is_own(child: Any, parent: Any) -> bool:
    """Whether an element is in its parent's namespace, or in one above or below that, as GEXF's viz is."""
    first, second = sorted(etree.QName(each).namespace or "" for each in (child, parent))
    return first == second or (bool(first) and second.startswith(f"{first}/"))


def _refuse(rule: ChildRule, what: str) -> NoReturn:
    raise ValueError(f"the binding of <{rule.name}> has no place for {what}")


def _any_element(element: Any) -> Any:
    """The form in which xsdata's serializer expects the content of a wildcard."""
    from xsdata.formats.dataclass.models.generics import AnyElement

    return AnyElement(
        qname=element.tag,
        text=element.text or "",
        tail=element.tail,
        children=list(map(_any_element, element)),
        attributes={str(name): str(value) for name, value in element.attrib.items()},
    )

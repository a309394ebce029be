"""From a parser's events to checked records. The common case costs a few dictionary look-ups an element."""

from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any, Final

from temporal_models.diagnostics.findings import Cost, Findings, Place
from temporal_models.diagnostics.text import nearest, quote, suggestion
from temporal_models.xml.capture import Capture, escape_text, split_name
from temporal_models.xml.grammar import ChildRule
from temporal_models.xml.lexical import read_simple
from temporal_models.xml.meanings import addition_markup, records_markup
from temporal_models.xml.records import FOREIGN, Form, Record, Shape, make_record
from temporal_models.xml.structure import Vocabulary, accepted_values, check_attributes, lost_names

ChooseVocabulary = Callable[[str, str, dict[str, str], Place], Vocabulary]
"""From the root's namespace, local name, attributes and place. It stops with a fatal finding if it knows none."""

_MOST_REMEMBERED: Final = 256
_KINDS: Final = {"attvalue": "value", "data": "value"} | {
    tag: tag for tag in ("node", "edge", "hyperedge", "port", "graph", "spell", "attribute", "key")
}
"""What to call the elements inside one that is skipped."""
_WRAPPERS: Final = frozenset({"nodes", "edges", "attvalues", "spells", "slices", "parents"})
_meant = lru_cache(_MOST_REMEMBERED)(nearest)


class Walker:
    """Sets the handlers of an expat parser, or of anything with the same handlers and its line and column."""

    def __init__(self, parser: Any, findings: Findings, choose: ChooseVocabulary) -> None:
        self.texts: list[str] = []
        self._parser = parser
        self._findings = findings
        self._limits = findings.options.limits
        self._choose = choose
        self._vocabulary: Vocabulary | None = None
        self._parts: list[Record] = []
        self._shapes: dict[tuple[Shape, ChildRule], Shape] = {}
        self._prefixes: dict[str, str] = {}
        self._measuring = False
        self._start, self._end, self.current = self._handlers()
        parser.CharacterDataHandler = self.texts.append
        parser.StartNamespaceDeclHandler = lambda prefix, uri: self._prefixes.__setitem__(prefix or "", uri or "")
        parser.EndNamespaceDeclHandler = lambda prefix: self._prefixes.clear()
        self._resume()

    def measure_values(self, measuring: bool) -> None:
        """Values are measured only while one could be past the limit, which the size of the input tells."""
        if measuring and not self._measuring:
            for shape in self._shapes.values():
                shape.forms.clear()
                shape.last_forms.clear()
        self._measuring = measuring

    def release(self) -> None:
        """Break the cycles through the handlers, so that what the rules kept is freed at once."""
        for shape in self._shapes.values():
            shape.open = shape.close = None
            shape.forms.clear()
            shape.last_forms.clear()
        if self._vocabulary is not None:
            self._vocabulary.opening, self._vocabulary.closing = {}, {}
        self._vocabulary = None
        self._parts.clear()
        self._parser.StartElementHandler = self._parser.EndElementHandler = None
        self._parser.StartNamespaceDeclHandler = self._parser.EndNamespaceDeclHandler = None
        self._parser.EntityDeclHandler = self._parser.AttlistDeclHandler = None
        del self._choose, self._start, self._end

    def _handlers(self) -> tuple[Callable[[str, dict[str, str]], None], Callable[[str], None], Callable[[], Record]]:
        # Closures, because these two run for every element and a local is the cheapest thing to read.
        parser, texts, parts = self._parser, self.texts, self._parts
        find_shape, admit, take_text = self._find_shape, self._admit, self._take_text
        longest = self._limits.value_length
        top = make_record(Shape(ChildRule("document", "", object), 0), {}, 0, None)

        def start(name: str, attributes: dict[str, str]) -> None:
            nonlocal top
            parent = top
            shape = parent.shape.children.get(name)
            if shape is None or shape.rank < parent.rank:
                shape = find_shape(parent, name, attributes)
                if shape is None:
                    return
            else:
                parent.rank = shape.next_rank
                if texts:
                    text = texts.pop()
                    if texts or not text.isspace():
                        texts.append(text)
                        take_text(parent)
            record = Record()
            record.shape = shape
            record.attributes = attributes
            record.line = parser.CurrentLineNumber
            record.position = parser.CurrentColumnNumber
            record.parent = parent
            record.text = ""
            record.is_markup = False
            record.foreign_attributes = None
            record.state = None
            record.rank = 0
            form = shape.last_forms.get(len(attributes))
            if form is not None:
                for key in form.order:
                    if key not in attributes:
                        form = None
                        break
            if form is not None and (not form.choices or form.accepts(attributes)):
                record.form = form
            elif not admit(record, name):
                return
            top = record
            if shape.close is None:
                parts.append(record)
            else:
                record.mark = len(parts)
                record.has_foreign = record.foreign_attributes is not None
            if shape.open is not None:
                shape.open(record)

        def end(name: str) -> None:
            nonlocal top
            record = top
            top = record.parent
            shape = record.shape
            if texts:
                text = texts.pop()
                if shape.has_text and not (texts or record.text or len(text) > longest):
                    record.text = text
                elif texts or shape.has_text or not text.isspace():
                    texts.append(text)
                    take_text(record)
            close = shape.close
            if close is not None:
                mark = record.mark
                if mark == len(parts):
                    close(record, [])
                else:
                    inside = parts[mark:]
                    del parts[mark:]
                    close(record, inside)

        return start, end, lambda: top

    def _take_text(self, record: Record) -> None:
        text = "".join(self.texts)
        self.texts.clear()
        if len(text) > self._limits.value_length and (record.shape.has_text or not text.isspace()):
            self._findings.exceed("value_length", f"the length of the text in <{record.shape.tag}>", self._here())
        if not record.shape.depth:
            return
        if record.shape.has_text:
            self._add_text(record, escape_text(text) if record.is_markup else text)
        elif text.strip() and self._vocabulary is not None:
            line = self._parser.CurrentLineNumber - text.lstrip().count("\n")
            self._vocabulary.stray_text(record, text.strip(), Place(max(line, record.line), record.describe()))

    def _add_text(self, record: Record, text: str) -> None:
        # Taking the only reference lets Python extend the string in place, so many pieces cost linear time.
        whole, record.text = record.text, ""
        whole += text
        record.text = whole
        if len(whole) > self._limits.value_length:
            self._findings.exceed("value_length", f"the length of the text in <{record.shape.tag}>", record)

    def _find_shape(self, parent: Record, name: str, attributes: dict[str, str]) -> Shape | None:
        """The shape of an element that is new or out of order here. `None` means that it is being kept or skipped."""
        if self.texts:
            self._take_text(parent)
        namespace, local, _ = split_name(name)
        here = self._here(f"<{local}>")
        if self._vocabulary is None:
            self._vocabulary = self._choose(namespace, local, attributes, here)
            return self._shape(parent, self._vocabulary.root)
        if parent.shape.type.content == "mixed":
            self._keep(name, attributes, lambda xml: self._add_markup(parent, xml))
            return None
        rule = parent.shape.type.children.get(local)
        ours = self._vocabulary.namespace(namespace, rule.namespace if rule else None, here)
        if ours is None and namespace:
            self._keep(name, attributes, lambda xml: self._add_foreign(parent, xml, here))
            return None
        if rule is None or ours != rule.namespace:
            excused = self._vocabulary.element(parent, local, here)
            if excused is not None:
                return self._shape(parent, excused)
            self._refuse(parent, name, attributes, here, "is not allowed in")
            return None
        shape = self._shape(parent, rule)
        replaces = local in self._vocabulary.replacing
        if rule.rank >= parent.rank and not (replaces and parent.rank > 1):
            parent.rank = shape.next_rank
        elif not self._vocabulary.misplaced(parent, rule, here):
            self._refuse(parent, name, attributes, here, "is repeated in")
            return None
        if len(parent.shape.children) < _MOST_REMEMBERED and not replaces:
            parent.shape.children[name] = shape
        return shape

    def _shape(self, parent: Record, rule: ChildRule) -> Shape:
        shape = self._shapes.get((parent.shape, rule))
        if shape is None:
            assert self._vocabulary is not None
            self._check_depth(parent.shape.depth + 1)
            shape = self._shapes[parent.shape, rule] = Shape(rule, parent.shape.depth + 1)
            above = parent.shape
            is_new = rule is above.type.children.get(rule.name) and not self._vocabulary.meanings.reads_child(
                above.rule.binding, rule.name
            )
            shape.is_added = above.is_added or is_new
            if shape.is_added:
                shape.close = None if above.is_added else self._close_addition
            else:
                shape.open = self._vocabulary.opening.get(rule.name)
                shape.close = self._close_typed_text if rule.simple_type else self._vocabulary.closing.get(rule.name)
        return shape

    def _admit(self, record: Record, name: str) -> bool:
        """Check attributes whose names are new here. False means that the element is being skipped."""
        assert self._vocabulary is not None
        shape, given = record.shape, record.attributes
        if (form := shape.forms.get(tuple(given))) and form.accepts(given):
            record.form = shape.last_forms[len(given)] = form
            return True
        self._check_lengths(given)
        skipping, flawless = check_attributes(record, self._vocabulary)
        if skipping is not None:
            self._keep(name, given, skipping)
            return False
        if not shape.is_added and self._take_additions(record):
            flawless = False
        if record.foreign_attributes:
            self._findings.count_steps(sum(map(len, record.foreign_attributes)) >> 7)
            if shape.close is None:
                _mark_foreign(record.parent)
        record.form = self._form(record, flawless and not self._measuring)
        return True

    def _form(self, record: Record, needs_no_check: bool) -> Form:
        shape, names = record.shape, tuple(record.attributes)
        if lost_names(record.attributes):  # what such an element lacks has a meaning of its own
            return Form(names)
        if not needs_no_check:
            forms, form = shape.repaired_forms, shape.repaired_forms.get(names) or Form(names)
        else:
            assert self._vocabulary is not None
            accepted = ((name, accepted_values(record, name, self._vocabulary)) for name in names)
            form = Form(names, tuple((name, values) for name, values in accepted if values is not None))
            forms = shape.forms
        if len(forms) < _MOST_REMEMBERED:
            forms[names] = form
        return form

    def _refuse(self, parent: Record, name: str, attributes: dict[str, str], here: Place, problem: str) -> None:
        local, known = split_name(name)[1], parent.shape.type.children
        self._findings.add(
            "unknown-element",
            lambda: f"the element {here.element} {problem} <{parent.shape.tag}>",
            here,
            hint=lambda: None if local in known else suggestion(local, known),
            repair="it is skipped",
        )
        if "id" in attributes and (meant := _meant(local[:100], tuple(known))):
            self._note_skipped(meant, attributes, self._findings.last_cost)
        self._keep(name, attributes, self._findings.last_cost)

    def _note_skipped(self, tag: str, attributes: dict[str, str], cost: Cost) -> None:
        if self._vocabulary is not None and "id" in attributes:
            self._vocabulary.skipped[tag, attributes["id"]] = cost

    def _keep(self, name: str, attributes: dict[str, str], done: Callable[[str], None] | Cost) -> None:
        """Hand the parser to a capture until this element ends. With a repair's cost for `done`, it is skipped."""
        capture = Capture((lambda xml: None) if isinstance(done, Cost) else done)
        depth = self.current().shape.depth

        def flush() -> None:
            if self.texts:
                capture.text(text := "".join(self.texts))
                self.texts.clear()
                self._check_lengths({"text": text})

        def start(name: str, attributes: dict[str, str]) -> None:
            flush()
            self._check_depth(depth + capture.depth + 1)
            self._check_lengths(attributes)
            capture.start(name, attributes, self._prefixes if capture.depth else {})
            self._prefixes.clear()
            if isinstance(done, Cost):
                self._note_skipped(tag := split_name(name)[1], attributes, done)
                if capture.depth > 1 and (attributes or tag not in _WRAPPERS):
                    done.add("skips {}", _KINDS.get(tag, "other element"))

        def end(name: str) -> None:
            flush()
            capture.end()
            if not capture.depth:
                self._resume()

        self._parser.StartElementHandler, self._parser.EndElementHandler = start, end
        start(name, attributes)

    def _resume(self) -> None:
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end

    def _add_markup(self, record: Record, xml: str) -> None:
        if not record.is_markup:
            record.text, record.is_markup = escape_text(record.text), True
        self._add_text(record, xml)

    def _add_foreign(self, parent: Record, xml: str, here: Place) -> None:
        record = make_record(FOREIGN, {}, here.line or 0, parent)
        self._findings.count_steps(len(xml) >> 7)  # each declares its namespace anew, however long that is
        record.text = xml
        self._parts.append(record)
        _mark_foreign(parent)

    def _take_additions(self, record: Record) -> bool:
        """Take out of a record the attributes that the schema has and no rule reads. Returns whether it had any."""
        assert self._vocabulary is not None
        shape, attributes, meanings = record.shape, record.attributes, self._vocabulary.meanings
        names = [
            n for n in attributes if n in shape.type.attributes and not meanings.reads_attribute(shape.rule.binding, n)
        ]
        added = {name: attributes.pop(name) for name in names}
        if added and self._keeps_additions(record):
            record.foreign_attributes = (record.foreign_attributes or {}) | added
        elif added:
            self._add_addition(record, added, "")
        return bool(added)

    def _close_addition(self, record: Record, parts: list[Record]) -> None:
        """An added element is kept only as a whole, so that it is valid when it is written again."""
        if all([self._has_valid_content(each, parts) for each in (record, *parts)]):  # noqa: C419 - each may report
            self._add_addition(record.parent, {}, records_markup(record, parts))

    def _close_typed_text(self, record: Record, parts: list[Record]) -> None:
        if self._has_valid_content(record, parts):
            self._parts += (record, *parts)

    def _has_valid_content(self, record: Record, parts: list[Record]) -> bool:
        if simple_type := record.shape.rule.simple_type:
            found = read_simple(record.text, simple_type, None, self._findings, record, may_be_null=False)
            record.text = found[1] if found else ""
            return found is not None
        for name, rule in record.shape.type.children.items():
            if rule.required and not any(part.parent is record and part.shape.tag == name for part in parts):
                self._findings.add("bad-value", f"{record.describe()} has no <{name}>", record, repair="it is skipped")
                return False
        return True

    def _keeps_additions(self, record: Record) -> bool:
        assert self._vocabulary is not None
        read = self._vocabulary.meanings.of(record.shape.rule.binding)
        return read is not None and read.keeps_additions

    def _add_addition(self, host: Record, attributes: dict[str, str], inside: str) -> None:
        """Give added attributes or an added child to the nearest element that keeps such things."""
        assert self._vocabulary is not None
        keeper, between = host, []
        while keeper.shape.depth and not self._keeps_additions(keeper):
            if keeper.shape.close is not None and not (keeper is host and attributes):  # that one has no mark yet
                between.append(keeper)
            keeper = keeper.parent
        record = make_record(FOREIGN, {}, host.line, keeper)
        record.state = partial(addition_markup, keeper, host, attributes, inside)  # the host's text is yet to come
        if not keeper.shape.depth:
            self._vocabulary.root_additions.append(record)
            return
        self._parts.insert(between[-1].mark if between else len(self._parts), record)
        for each in between:
            each.mark += 1
        _mark_foreign(keeper)

    def _check_depth(self, depth: int) -> None:
        if depth > self._limits.depth:
            self._findings.exceed("depth", "the nesting of elements", self._here())

    def _check_lengths(self, values: dict[str, str]) -> None:
        for name, value in values.items():
            if len(value) > self._limits.value_length:
                self._findings.exceed("value_length", f"the length of {quote(split_name(name)[1])}", self._here())

    def _here(self, element: str | None = None) -> Place:
        return Place(self._parser.CurrentLineNumber, element, position=self._parser.CurrentColumnNumber + 1)


def _mark_foreign(record: Record) -> None:
    """Tell the element that will be given the parts here that some of them are foreign."""
    while record.shape.close is None and record.shape.depth:
        record = record.parent
    record.has_foreign = True

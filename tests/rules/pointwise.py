"""What a GEXF or GraphML document means, worked out one time at a time. It shares no code with the product.

Documents have whole-number times, so the whole numbers and the halves between them tell any two lifetimes apart. A
lifetime is the set of those samples at which an element is alive.
"""

from collections import Counter
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

from lxml import etree


class Interval(NamedTuple):
    times: frozenset
    has_start: bool
    has_end: bool


class Thing:
    """An element of the document, the intervals that it states, and each thing that it depends on with its code."""

    def __init__(self, model, xml):
        self.model, self.xml = model, xml
        self.intervals = model.intervals(xml)
        self.declared = frozenset().union(*(each.times for each in self.intervals))

    @cached_property
    def depends(self):
        return [(code, self.model.thing(xml)) for code, xml in self.model.depends(self.xml)]

    @cached_property
    def lifetime(self):
        return self.declared.intersection(*(other.lifetime for _, other in self.depends))

    @cached_property
    def excused(self):
        """One fault gives one finding, so others may state any time that a faulty element meant to have."""
        if self.model.is_reversed(self.xml):
            return self.model.always
        if self.code is not None and self.code.startswith("outside-"):
            return self.declared
        return self.declared.intersection(*(other.excused for _, other in self.depends))

    @cached_property
    def code(self):
        crosses_gap = False
        for code, other in self.depends:
            for times, has_start, has_end in self.intervals:
                if not times:
                    continue
                if (has_start and min(times) not in other.excused) or (has_end and max(times) not in other.excused):
                    return code
                if has_start and has_end and not times <= other.excused:
                    if not self.model.allows_gaps:
                        return code
                    crosses_gap = True
        return "spans-gap" if crosses_gap else None


class Model:
    """`elements` has the lifetime and values of each element by its name, and `findings` counts codes with lines.

    A finding about several values or spells has the line of their owner.
    """

    def __init__(self, text, last):
        self.root = etree.fromstring(text)
        for xml in self.root.iter():
            xml.tag = etree.QName(xml).localname
        self.always = frozenset(half / 2 for half in range(-2, 2 * last + 6))
        self.nodes = {xml.get("id"): xml for xml in self.root.iter("node")}
        self.findings = Counter()
        self._things = {}
        self.elements = {name: (self.thing(xml).lifetime, self._values(xml)) for name, xml in self.named()}
        for xml in self.root.iter(*self.timed):
            if code := self.thing(xml).code:
                self.findings[code, xml.sourceline] += 1

    def thing(self, xml):
        if xml not in self._things:
            self._things[xml] = Thing(self, xml)
        return self._things[xml]

    def between(self, start, end, left, right):
        after = {t for t in self.always if start is None or t > start or (left and t == start)}
        times = frozenset(t for t in after if end is None or t < end or (right and t == end))
        return Interval(times, start is not None, end is not None)

    def is_reversed(self, xml):
        return False

    def _values(self, owner):
        alive, values = self.thing(owner).lifetime, {}
        for name, key, default, default_time, written in self.keys_of(owner):
            entries = self.entries(written)
            if any(self.compete(a, b) and a & b & alive for (a, _), (b, _) in combinations(entries, 2)):
                self.findings["competing-data", owner.sourceline] += 1
            history = {}
            for t in alive & self.thing(key).lifetime:
                if covering := [entry for entry in entries if t in entry[0]]:
                    history[t] = self.winner(covering)
                elif default is not None and t in default_time:
                    history[t] = default
            if history:
                values[name] = history
        return values


class Gexf(Model):
    timed = ("node", "edge", "attvalue")
    allows_gaps = True

    @cached_property
    def graph(self):
        return self.root.find("graph")

    def named(self):
        yield ("graph", None), self.graph
        for xml in self.root.iter("node", "edge"):
            yield (xml.tag, xml.get("id")), xml
            times = [each.times for each in self.thing(xml).intervals]
            if any(a & b and not self.share_an_endpoint(a, b) for a, b in combinations(times, 2)):
                self.findings["overlapping-spells", xml.sourceline] += 1

    def step(self, n):
        return frozenset({n, n + 0.5} if self.graph.get("timeformat") == "integer" else {n})

    def written(self, xml):
        """The start and end of each spell, and whether each is included."""
        if xml.get("intervals"):
            pairs = [each.strip(" []").split(",") for each in xml.get("intervals").strip("<>").split(";")]
            return [(int(start), int(end), True, True) for start, end in pairs]
        if xml.get("timestamps"):
            return [(int(t), int(t), True, True) for t in xml.get("timestamps").strip("<[]>").split(",")]
        found = []
        for spell in xml.findall("spells/spell") or [xml]:
            start, end = (
                spell.get(name, spell.get(f"{name}open", spell.get("timestamp"))) for name in ("start", "end")
            )
            is_closed = "startopen" not in spell.attrib, "endopen" not in spell.attrib
            found.append((start and int(start), end and int(end), *is_closed))
        return found

    def is_reversed(self, xml):
        return sum(None not in (start, end) and start > end for start, end, _, _ in self.written(xml))

    def intervals(self, xml):
        if count := self.is_reversed(xml):
            self.findings["reversed-interval", xml.sourceline] += count
        return [
            self.between(
                start if start is None or left else max(self.step(start)),
                end if end is None or not right else max(self.step(end)),
                left,
                right,
            )
            for start, end, left, right in self.written(xml)
        ]

    def depends(self, xml):
        if xml.tag in ("node", "edge"):
            yield "outside-parent", self.graph  # and never the node around it
        if xml.tag == "edge":
            yield from (("outside-endpoints", self.nodes[xml.get(end)]) for end in ("source", "target"))
        if xml.tag == "attvalue":
            owner = xml.getparent().getparent()
            yield "value-clipped", owner
            yield "value-clipped", self.graph.find(f"attributes[@class='{owner.tag}']")

    def keys_of(self, owner):
        for key in self.graph.findall(f"attributes[@class='{owner.tag}']/attribute"):
            written = owner.findall(f"attvalues/attvalue[@for='{key.get('id')}']")
            yield key.get("title"), key.getparent(), key.findtext("default"), self.always, written

    def entries(self, written):
        """Of the entries with a start and no end, only the one that started last holds at any time."""
        things = [self.thing(xml) for xml in written]
        log = [each for each in things if each.intervals[0].has_start and not each.intervals[0].has_end]
        log.sort(key=lambda each: min(each.declared))
        later = {each: [other.declared for other in log[index + 1 :]] for index, each in enumerate(log)}
        return [(each.declared.difference(*later.get(each, ())), each.xml.get("value")) for each in things]

    def is_point(self, times):
        return bool(times) and times == self.step(min(times) // 1)

    def share_an_endpoint(self, a, b):
        return self.is_point(a & b) and any(
            max(first) in a & b and min(second) in a & b for first, second in ((a, b), (b, a))
        )

    def compete(self, a, b):
        return a == b or not self.share_an_endpoint(a, b)

    def winner(self, covering):
        """A point wins over later neighbours that only end or start there."""
        for index, (times, value) in enumerate(covering):
            later = [other for other, _ in covering[index + 1 :]]
            if not later or (self.is_point(times) and not any(self.compete(times, other) for other in later)):
                return value
        return None


class Graphml(Model):
    timed = ("key", "default", "graph", "node", "port", "edge", "hyperedge", "endpoint", "data")
    allows_gaps = False

    def named(self):
        for xml in self.root.iter("graph", "node", "edge", "hyperedge", "endpoint", "port"):
            yield (xml.tag, xml.get("id", xml.get("name"))), xml

    def flag(self, xml, side, default):
        flags = (each.get(f"time.{side}.inclusive") for each in (xml, *xml.iterancestors()))
        return next((flag == "true" for flag in flags if flag is not None), default)

    def intervals(self, xml):
        def numbers(name):
            return [int(text) for text in xml.get(f"time.{name}", "").split()]

        found = [self.between(t, t, True, True) for t in numbers("point") + numbers("points")]
        for prefix in ("interval", "intervals"):
            starts, ends, lengths = (numbers(f"{prefix}.{name}") for name in ("start", "end", "length"))
            for index in range(max(len(starts), len(ends))):
                start, end = starts[index] if starts else None, ends[index] if ends else None
                is_backwards = bool(lengths) and lengths[index] < 0
                if lengths:
                    start, end = sorted((start, start + lengths[index]))
                left, right = self.flag(xml, "left", not is_backwards), self.flag(xml, "right", is_backwards)
                if start == end:
                    found.append(self.between(start, end, True, True))
                elif None not in (start, end) and start > end:
                    found += [self.between(None, end, left, right), self.between(start, None, left, right)]
                else:
                    found.append(self.between(start, end, left, right))
        return found or [Interval(self.always, False, False)]

    def depends(self, xml):
        if xml.getparent() is not None:
            yield "outside-parent", xml.getparent()
        for node, port in (("source", "sourceport"), ("target", "targetport"), ("node", "port")):
            if node in xml.attrib:
                end = self.nodes[xml.get(node)]
                yield "outside-endpoints", end.find(f".//port[@name='{xml.get(port)}']") if xml.get(port) else end
        if xml.tag == "data":
            key = self.root.find(f"key[@id='{xml.get('key')}']")
            if self.thing(key).declared != self.always:  # else it has the root's time, as the owner's ancestors do
                yield "outside-key", key

    def keys_of(self, owner):
        for key in self.root.findall("key"):
            if key.get("for") in (owner.tag, "all"):
                default = key.find("default")
                when = None if default is None else self.thing(default).lifetime
                written = owner.findall(f"data[@key='{key.get('id')}']")
                yield key.get("attr.name"), key, key.findtext("default"), when, written

    def entries(self, written):
        return [(self.thing(xml).declared, xml.text) for xml in written]

    def compete(self, a, b):
        return True

    def winner(self, covering):
        return covering[-1][1]

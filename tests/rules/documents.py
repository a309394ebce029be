"""Random GEXF and GraphML documents that fit their schemas and may break any rule about time.

Each timed element starts a line of its own, so a finding's line says which element it is about.
"""

from itertools import count


def element(tag, attributes, *inside, text=""):
    written = "".join(f' {name}="{value}"' for name, value in attributes.items() if value is not None)
    start = "" if tag in ("spells", "spell", "attvalues") else "\n"
    return f"{start}<{tag}{written}>{text}{''.join(inside)}</{tag}>"


class Writer:
    """Times run from 0 to `last`. In a long document, elements have many spells, which the rules treat apart."""

    def __init__(self, random):
        self.random = random
        self.last = random.choice([5, 8, 8, 12, 12, 80])
        self.untimed = random.choice([0.15, 0.5, 0.8])
        self.numbers = count()
        self.used = []

    def chance(self, probability):
        return self.random.random() < probability

    def some(self, most, least=0):
        return range(self.random.randint(least, most))

    def name(self, prefix):
        return f"{prefix}{next(self.numbers)}"

    def interval(self, depth):
        """Deeper elements tend to be shorter, and many repeat an earlier interval, so that they often fit."""
        if self.used and self.chance(0.25):
            return self.random.choice(self.used)
        start, end = sorted(self.random.randint(0, self.last) for _ in "se")
        if self.chance(0.9 / (depth + 1)):
            start, end = self.random.randint(0, depth), self.last - self.random.randint(0, min(depth, 2))
        if depth and self.chance(0.04):
            return end, start
        return (None, end) if self.chance(0.15) else (start, None) if self.chance(0.2) else (start, end)

    def spells(self):
        """Two or more intervals, most often apart and in order."""
        number = self.random.choice([2, 5, 18, 24]) if self.last > 50 else self.random.randint(2, self.last // 2)
        times = range(self.last + 1)
        bounds = (self.random.sample if self.chance(0.7) else lambda *_, k: self.random.choices(times, k=k))(
            times, k=2 * number
        )
        bounds.sort()
        spells = list(zip(bounds[::2], bounds[1::2], strict=True))
        self.used += spells[:6]
        if self.chance(0.2):
            spells[self.random.randrange(number)] = tuple(self.random.choices(times, k=2))
        if self.chance(0.15):
            self.random.shuffle(spells)
        return spells


class GexfWriter(Writer):
    def document(self):
        self.version = self.random.choice(["1.2", "1.3"])
        self.has_stamps = self.version == "1.3" and self.chance(0.2)
        settings = {"mode": "dynamic", "timeformat": self.random.choice(["integer", "double"])}
        if self.has_stamps:
            settings["timerepresentation"] = "timestamp"
        elif self.chance(0.5):
            settings |= self.bounds(self.interval(0))
        self.ids = []
        nodes = [self.node() for _ in self.some(4, 2)]
        edges = [self.edge() for _ in self.some(6, 1)]
        graph = element(
            "graph",
            settings,
            *map(self.keys, ("node", "edge")),
            element("nodes", {}, *nodes),
            element("edges", {}, *edges),
        )
        namespace = "http://gexf.net/1.3" if self.version == "1.3" else "http://www.gexf.net/1.2draft"
        return element("gexf", {"xmlns": namespace, "version": self.version}, graph).lstrip().encode()

    def keys(self, domain):
        limits = self.bounds(self.interval(0)) if self.version == "1.2" and self.chance(0.3) else {}
        keys = [
            element("attribute", {"id": id, "title": id, "type": "string"}, "<default>d</default>" * self.chance(0.4))
            for id in "xy"
        ]
        return element("attributes", {"class": domain, "mode": "dynamic"} | limits, *keys)

    def bounds(self, interval):
        if self.has_stamps:
            return {"timestamp": interval[0] or interval[1] or 0}
        is_open = self.version == "1.2" and self.chance(0.3)
        names = (name + "open" * (is_open and self.chance(0.6)) for name in ("start", "end"))
        return dict(zip(names, interval, strict=True))

    def time(self, depth):
        """The XML attributes, and the spells."""
        if self.chance(self.untimed):
            return {}, ""
        if self.chance(0.5):
            return self.bounds(self.interval(depth)), ""
        spells = self.spells()
        if self.version == "1.3" and self.chance(0.4):
            if self.has_stamps:
                return {"timestamps": f"&lt;{[start for start, _ in spells]}>"}, ""
            return {"intervals": f"&lt;{'; '.join(str(list(spell)) for spell in spells)}>"}, ""
        if self.chance(0.15):
            spells[0] = None, spells[0][1]
        if self.chance(0.15):
            spells[-1] = spells[-1][0], None
        return {}, element("spells", {}, *(element("spell", self.bounds(spell)) for spell in spells))

    def values(self):
        times = [self.interval(3) for _ in self.some(4)] if self.chance(0.7) else self.spells()[:4]
        if self.chance(0.25):
            times = [(start, None) for start, _ in times]
        if times and self.chance(0.3):
            point = self.random.choice(self.random.choice(times))
            times.insert(self.random.randint(0, len(times)), (point, point))
        values = [
            element(
                "attvalue",
                {"for": self.random.choice("xxxy"), "value": self.name("v")}
                | ({} if self.chance(self.untimed / 2) else self.bounds(time)),
            )
            for time in times
        ]
        return element("attvalues", {}, *values) if values else ""

    def node(self):
        self.ids.append(id := self.name("n"))
        time, spells = self.time(1)
        nested = element("nodes", {}, self.node()) if self.chance(0.15) else ""
        return element("node", {"id": id} | time, spells, self.values(), nested)

    def edge(self):
        id, (time, spells) = self.name("e"), self.time(2)
        own = {"id": id, "source": self.random.choice(self.ids), "target": self.random.choice(self.ids)}
        kind = {"kind": id} if self.version == "1.3" else {}
        return element("edge", own | kind | time, spells, self.values() if self.chance(0.5) else "")


class GraphmlWriter(Writer):
    def document(self):
        self.ends = []
        self.has_late_nodes = False
        """Whether an edge that holds a graph may come before its nodes, which a stream cannot read."""
        self.keys = {"x": "all", "y": "node", "z": "edge"}
        keys = [self.key(id, domain) for id, domain in self.keys.items()]
        own = {"xmlns": "http://graphml.graphdrawing.org/xmlns"} | (self.time(0) if self.chance(0.3) else {})
        return element("graphml", own, *keys, self.graph(0)).lstrip().encode()

    def key(self, id, domain):
        default = element("default", self.time(2), text="d") if self.chance(0.4) else ""
        own = {"id": id, "for": domain, "attr.name": id, "attr.type": "string"}
        return element("key", own | (self.time(1) if self.chance(0.4) else {}), default)

    def time(self, depth):
        flags = {f"time.{side}.inclusive": self.random.choice(["true", "false"]) for side in ("left", "right")}
        flags = {name: flag for name, flag in flags.items() if self.chance(0.06)}
        if self.chance(self.untimed):
            return flags
        if depth and self.chance(0.1):
            points = self.random.choices(range(self.last + 1), k=self.random.randint(1, 3))
            time = {"time.points": " ".join(map(str, points))} if points[1:] else {"time.point": points[0]}
            return time | (self.time(depth) if self.chance(0.2) else flags)
        is_listed = self.chance(0.35)
        starts, ends = zip(*(self.spells() if is_listed else [self.interval(depth)]), strict=True)
        lists = {"start": starts, "end": ends}
        if None not in starts + ends and self.chance(0.3):
            lists = {"start": starts, "length": [end - start for start, end in zip(starts, ends, strict=True)]}
        prefix = "time.intervals" if is_listed else "time.interval"
        return flags | {
            f"{prefix}.{name}": " ".join(map(str, each)) for name, each in lists.items() if None not in each
        }

    def data(self, tag):
        keys = [id for id, domain in self.keys.items() if domain in (tag, "all")]
        return "".join(
            element("data", {"key": self.random.choice(keys)} | self.time(3), text=self.name("v"))
            for _ in self.some(4 if tag in ("node", "edge") and self.chance(0.6) else 1)
        )

    def graph(self, level):
        own = {"id": self.name("g"), "edgedefault": "directed"} | self.time(min(level, 1))
        members = [self.node(level) for _ in (self.some(2, 1) if level else self.some(3, 2))]
        is_shuffled = self.chance(0.3)
        members += [self.edge(level, is_shuffled or level) for _ in self.some(1 if level else 5)]
        if self.chance(0.2):
            endpoints = [
                element(
                    "endpoint", {"id": self.name("t")} | self.end("node", "port") | self.time(2), self.data("endpoint")
                )
                for _ in self.some(2, 1)
            ]
            members.append(
                element("hyperedge", {"id": self.name("h")} | self.time(1), self.data("hyperedge"), *endpoints)
            )
        if is_shuffled:
            self.random.shuffle(members)
        return element("graph", own, self.data("graph"), *members)

    def node(self, level):
        id = self.name("n")
        self.ends.append((id, None))
        ports = self.port(id) if self.chance(0.3) else ""
        nested = self.graph(level + 1) if level < 2 and self.chance(0.15) else ""
        return element("node", {"id": id} | self.time(1), self.data("node"), ports, nested)

    def port(self, node):
        self.ends.append((node, name := self.name("p")))
        return element(
            "port", {"name": name} | self.time(2), self.data("port"), self.port(node) if self.chance(0.3) else ""
        )

    def end(self, *names):
        return dict(zip(names, self.random.choice(self.ends), strict=True))

    def edge(self, level, may_be_early):
        own = {"id": self.name("e")} | self.end("source", "sourceport") | self.end("target", "targetport")
        nested = self.graph(level + 1) if level < 2 and self.chance(0.15) else ""
        self.has_late_nodes |= bool(nested and may_be_early)
        return element("edge", own | self.time(2), self.data("edge") if self.chance(0.5) else "", nested)

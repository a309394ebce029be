"""Valid graphs in the shapes that real writers give them. Scale 1 is 10 to 20 MB."""

import random
from collections.abc import Callable, Iterable, Iterator
from datetime import date, timedelta
from pathlib import Path

GEXF_13 = '<gexf xmlns="http://gexf.net/1.3" xmlns:viz="http://gexf.net/1.3/viz" version="1.3">'
GEXF_12 = '<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">'


def pairs(nodes: int, degree: int) -> Iterator[tuple[int, int, int]]:
    for index in range(nodes * degree):
        source = index % nodes
        yield index, source, (source + 1 + index // nodes) % nodes


def day(number: int) -> date:
    return date(2015, 1, 1) + timedelta(days=number)


def gephi(scale: float, rng: random.Random) -> Iterator[str]:
    """A dynamic export of Gephi: indented, with viz, spells and a weight over time."""
    nodes = int(8000 * scale)
    yield GEXF_13
    yield '  <graph defaultedgetype="directed" timeformat="date" timerepresentation="interval" mode="dynamic">'
    yield '    <attributes class="node" mode="static"><attribute id="group" title="Group" type="integer"/></attributes>'
    yield '    <attributes class="edge" mode="dynamic">'
    yield '      <attribute id="weight" title="Weight" type="double"/></attributes>'
    yield "    <nodes>"
    for i in range(nodes):
        yield f"""      <node id="{i}" label="Person {i}" start="{day(rng.randrange(100))}">
        <attvalues>
          <attvalue for="group" value="{rng.randrange(12)}"/>
        </attvalues>
        <viz:size value="{rng.uniform(4, 40):.6f}"/>
        <viz:position x="{rng.uniform(-900, 900):.5f}" y="{rng.uniform(-900, 900):.5f}"/>
        <viz:color r="{rng.randrange(256)}" g="{rng.randrange(256)}" b="{rng.randrange(256)}"/>
      </node>"""
    yield "    </nodes>\n    <edges>"
    for i, source, target in pairs(nodes, 5):
        first = 100 + rng.randrange(2000)
        spells = [f'start="{day(first + 40 * k)}" end="{day(first + 40 * k + rng.randrange(30))}"' for k in range(2)]
        yield f'      <edge id="{i}" source="{source}" target="{target}">\n        <spells>'
        yield from (f"          <spell {spell}/>" for spell in spells)
        yield "        </spells>\n        <attvalues>"
        yield from (f'          <attvalue for="weight" value="{rng.randrange(1, 9)}.0" {spell}/>' for spell in spells)
        yield "        </attvalues>\n      </edge>"
    yield "    </edges>\n  </graph>\n</gexf>"


def contacts(scale: float, rng: random.Random) -> Iterator[str]:
    """Proximity sensors: few nodes with many spells each, in epoch seconds."""
    nodes, epoch = max(int(400 * scale), 3), 1_600_000_000
    degree = min(60, (nodes - 1) // 2)  # no pair twice

    def spells(hours: Iterable[int], start: Callable[[], int], length: Callable[[], int]) -> str:
        times = (epoch + 3600 * hour + start() for hour in hours)
        return "<spells>" + "".join(f'<spell start="{t}" end="{t + length()}"/>' for t in times) + "</spells>"

    yield GEXF_12
    yield '<graph defaultedgetype="undirected" mode="dynamic" timeformat="integer"><nodes>'
    for i in range(nodes):
        present = spells(range(150), lambda: 20 * rng.randrange(5), lambda: 3000 + 20 * rng.randrange(5))
        yield f'<node id="{i}" label="{i}">{present}</node>'
    yield "</nodes><edges>"
    for i, source, target in pairs(nodes, degree):
        hours = sorted(rng.sample(range(150), rng.randrange(1, 16)))
        met = spells(hours, lambda: 20 * rng.randrange(5, 100), lambda: 20 * rng.randrange(1, 20))
        yield f'<edge id="{i}" source="{source}" target="{target}" weight="{len(hours)}">{met}</edge>'
    yield "</edges></graph></gexf>"


def events(scale: float, rng: random.Random) -> Iterator[str]:
    """Messages as timestamps."""
    nodes = int(8000 * scale)
    yield GEXF_13
    yield '<graph defaultedgetype="directed" mode="dynamic" timeformat="double" timerepresentation="timestamp">'
    yield '<attributes class="edge" mode="static"><attribute id="0" title="words" type="integer"/></attributes><nodes>'
    yield from (f'<node id="u{i}" label="User {i}"/>' for i in range(nodes))
    yield "</nodes><edges>"
    for i, source, target in pairs(nodes, 5):
        times = sorted(rng.sample(range(10**7), rng.randrange(1, 10)))
        spells = "".join(f'<spell timestamp="{t}.0"/>' for t in times)
        values = f'<attvalue for="0" value="{rng.randrange(400)}"/>'
        head = f'<edge id="{i}" source="u{source}" target="u{target}">'
        yield f"{head}<spells>{spells}</spells><attvalues>{values}</attvalues></edge>"
    yield "</edges></graph></gexf>"


def streets(scale: float, rng: random.Random) -> Iterator[str]:
    """Static GraphML with many values on each element, as OSMnx writes it."""
    nodes = int(20000 * scale)
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for domain, names in (("node", "x y count"), ("edge", "way name road oneway length")):
        yield from (
            f'  <key id="{name}" for="{domain}" attr.name="{name}" attr.type="string"/>' for name in names.split()
        )
    yield '  <graph edgedefault="directed">'

    def data(**values: object) -> str:
        return "".join(f'      <data key="{key}">{value}</data>\n' for key, value in values.items())

    for i in range(nodes):
        values = data(x=f"{rng.uniform(8, 9):.7f}", y=f"{rng.uniform(50, 51):.7f}", count=rng.randrange(1, 5))
        yield f'    <node id="{10**8 + i}">\n{values}    </node>'
    for _, source, target in pairs(nodes, 2):
        length = f"{rng.uniform(1, 400):.3f}"
        values = data(way=rng.randrange(10**8), name=f"Street {source // 9}", road="minor", oneway=False, length=length)
        yield f'    <edge source="{10**8 + source}" target="{10**8 + target}" id="0">\n{values}    </edge>'
    yield "  </graph>\n</graphml>"


def panel(scale: float, rng: random.Random) -> Iterator[str]:
    """GraphML-Time that leans on inheritance: a bounded graph, values that compete, edges with one bound or none."""
    nodes = int(15000 * scale)
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" time.point.type="xs:int" time.duration.type="xs:int">'
    yield '<key id="s" for="node" attr.name="score" attr.type="int"/>'
    yield '<key id="w" for="edge" attr.name="weight" attr.type="double"><default>1</default></key>'
    yield '<graph edgedefault="directed" time.interval.start="1" time.interval.length="40">'
    for i in range(nodes):
        waves = "".join(f'<data key="s" time.point="{10 + 5 * k}">{rng.randrange(5)}</data>' for k in range(4))
        yield f'<node id="n{i}" time.interval.start="{rng.randrange(1, 9)}"><data key="s">0</data>{waves}</node>'
    for i, source, target in pairs(nodes, 5):
        time = f' time.interval.start="{rng.randrange(9, 20)}"' if i % 2 else ""
        value = f'<data key="w" time.interval.start="{rng.randrange(20, 39)}">{rng.randrange(2, 9)}</data>'
        yield f'<edge source="n{source}" target="n{target}"{time}>{value}</edge>'
    yield "</graph></graphml>"


SHAPES = {"gephi": gephi, "contacts": contacts, "events": events, "streets": streets, "panel": panel}
SUFFIXES = {"gephi": ".gexf", "contacts": ".gexf", "events": ".gexf", "streets": ".graphml", "panel": ".graphml"}


def write(shape: str, scale: float, path: Path) -> None:
    with path.open("w", encoding="utf-8") as out:
        out.write('<?xml version="1.0" encoding="UTF-8"?>\n')
        out.writelines(f"{line}\n" for line in SHAPES[shape](scale, random.Random("1")))

"""The short cuts for plain elements give what the full rules give."""

from random import Random
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import temporal_models as tm
from temporal_models.formats.gexf import elements as gexf_elements
from temporal_models.formats.gexf import reader as gexf_reader
from temporal_models.formats.gexf.bounds import Bounds
from temporal_models.formats.gexf.spells import Spells
from temporal_models.formats.graphml import elements as graphml_elements
from temporal_models.formats.graphml import reader as graphml_reader
from temporal_models.formats.graphml.timing import TimeParser

ODD_TIMES = [
    "",
    ".",
    "1.2.3",
    "5.",
    ".5",
    "007",
    "INF",
    "-INF",
    "1e1",
    "٣",
    "2020-01-01T24:00:00Z",
    "2020-02-30T00:00:00Z",
]
SPELLINGS = {
    "double": "{}.5".format,
    "integer": str,
    "date": lambda n: f"2020-01-{n + 1:02}",
    "dateTime": lambda n: f"2020-01-01T{n:02}:00:00Z",
}


class Writer:
    """Writes documents that are mostly plain, with each kind of doubt now and then."""

    def __init__(self, random, kind):
        self.random, self.kind = random, kind

    def seldom(self, usual, *others):
        return self.random.choice(others) if self.random.random() < 0.06 else usual

    def time(self, n):
        return self.seldom(SPELLINGS[self.kind](max(0, min(23, n + self.seldom(0, -3, -1, 1, 3)))), *ODD_TIMES)

    def intervals(self, start, end, most):
        """A few in order, which may touch."""
        bounds = sorted(self.random.randint(start, end) for _ in range(2 * self.random.randint(1, most)))
        return list(zip(bounds[::2], bounds[1::2], strict=True))

    def values(self, write, start, end):
        written = []
        for key in self.random.sample("abd", self.random.randint(0, 3)):
            for when in self.random.choice([[None], self.intervals(start, end, 3)]):
                text = self.seldom(self.random.choice("12"), "x", "", "NaN", "<b/>" if write == self.data else "9")
                written.append(write(self.seldom(key, "a", "?"), text, when))
        return "".join(written)

    def members(self, node, edge):
        nodes = [node(self.seldom(id, "n"), self.random.choice([(0, 20), (2, 18), None])) for id in "nmop"]
        edges = [
            edge(self.seldom(number, 0), *(self.seldom(self.random.choice("nmop"), "q") for _ in "st"))
            for number in range(6)
        ]
        return "\n".join(nodes), "\n".join(edges)

    def bounds(self, when, start="start", end="end"):
        if when is None:
            return ""
        first, last = f' {start}="{self.time(when[0])}"', f' {end}="{self.time(when[1])}"'
        return self.seldom(first + last, first, last)

    def attvalue(self, key, text, when):
        return f'<attvalue for="{key}" value="{text}"{self.bounds(when)}/>'

    def gexf_node(self, id, when):
        return f'<node id="{id}"{self.bounds(when)}><attvalues>{self.values(self.attvalue, 2, 18)}</attvalues></node>'

    def gexf_edge(self, id, source, target):
        spells = "".join(f"<spell{self.bounds(when)}/>" for when in self.intervals(2, 18, 3))
        values = f"<attvalues>{self.values(self.attvalue, 4, 16)}</attvalues>"
        inside = self.random.choice(
            ["", "", f"<spells>{spells}</spells>", values, f"<spells>{spells}</spells>{values}"]
        )
        when = self.seldom(None, (4, 16)) if "spell" in inside else self.random.choice([(4, 16), (2, 18), (5, 5), None])
        extra = self.random.choice(["", ' weight="2"', ' type="undirected"', self.seldom(' kind="k"', ' weight="x"')])
        return f'<edge id="{id}" source="{source}" target="{target}"{extra}{self.bounds(when)}>{inside}</edge>'

    def gexf(self):
        default = self.random.choice(["", "<default>1</default>"])
        declared = "".join(
            f'<attributes class="{domain}" mode="{self.seldom("dynamic", "static")}">'
            f'<attribute id="a" title="a" type="double"/><attribute id="b" title="b" type="string"/>'
            f'<attribute id="d" title="{self.seldom("d", "weight")}" type="integer">{default}</attribute></attributes>'
            for domain in ("node", "edge")
        )
        nodes, edges = self.members(self.gexf_node, self.gexf_edge)
        graph = f'mode="{self.seldom("dynamic", "static")}" timeformat="{self.kind}" defaultedgetype="directed"'
        return (
            f'<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph {graph}{self.bounds(self.seldom(None, (1, 19)))}>'
            f"{declared}<nodes>\n{nodes}</nodes><edges>\n{edges}</edges></graph></gexf>"
        )

    def interval(self, when):
        return self.bounds(when, "time.interval.start", "time.interval.end")

    def data(self, key, text, when):
        point = f' time.point="{self.time(when[0])}"' if when else ""
        return f'<data key="{key}"{self.random.choice([self.interval(when), point])}>{text}</data>'

    def graphml_node(self, id, when):
        return f'<node id="{id}"{self.interval(when)}>{self.values(self.data, 2, 18)}</node>'

    def graphml_edge(self, id, source, target):
        starts, ends = (" ".join(map(self.time, each)) for each in zip(*self.intervals(2, 18, 3), strict=True))
        length = self.seldom("3" if self.kind in ("double", "integer") else "PT3H", "0", "-1", "P1M")
        when = self.random.choice(
            [
                "",
                self.interval((4, 16)),
                self.interval((2, 18)),
                f' time.interval.start="{self.time(4)}" time.interval.length="{length}"',
                f' time.intervals.start="{starts}" time.intervals.end="{ends}"',
                f' time.intervals.start="{starts}" time.intervals.length="{" ".join(length for _ in starts.split())}"',
            ]
        )
        return f'<edge id="{id}" source="{source}" target="{target}"{when}>{self.values(self.data, 4, 16)}</edge>'

    def graphml(self):
        default = self.random.choice(["", "<default>1</default>"])
        keys = (
            f'<key id="a" attr.type="double"{self.interval(self.seldom(None, (3, 9)))}/><key id="b"/>'
            f'<key id="d" attr.type="int">{default}</key>'
        )
        settings = self.seldom("", ' time.explicit="true"', ' time.right.inclusive="true"', self.interval((1, 19)))
        nodes, edges = self.members(self.graphml_node, self.graphml_edge)
        return (
            f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{keys}'
            f'<graph edgedefault="directed"{settings}>\n{nodes}\n{edges}</graph></graphml>'
        )


def outcome(document, discrete):
    graph = tm.load(document, "lenient", discrete=discrete)
    return tm.validate(document, discrete=discrete), graph.report, graph, graph.declarations


@pytest.mark.parametrize("format", ["gexf", "graphml"])
@settings(max_examples=max(300, settings().max_examples))
@given(st.integers(0, 2**32), st.sampled_from(sorted(SPELLINGS)), st.sampled_from(["interval", "instant"]))
def test_a_document_means_the_same_without_them(format, seed, kind, discrete):
    document = getattr(Writer(Random(seed), kind), format)().encode()
    with (
        mock.patch.object(gexf_reader, "form_of", return_value=0),
        mock.patch.object(graphml_reader, "form_of", return_value=0),
        mock.patch.object(Bounds, "quiet_span", return_value=None),
        mock.patch.object(Spells, "quietly_stated", return_value=None),
        mock.patch.object(TimeParser, "plain_cuts", return_value=None),
    ):
        expected = outcome(document, discrete)
    assert outcome(document, discrete) == expected


@pytest.mark.parametrize(("format", "module"), [("gexf", gexf_elements), ("graphml", graphml_elements)])
@pytest.mark.parametrize(("method", "each"), [("node", 4), ("edge", 6)])
def test_those_documents_take_both_ways(format, module, method, each):
    with mock.patch.object(
        module.Elements, method, autospec=True, side_effect=getattr(module.Elements, method)
    ) as full:
        for seed in range(100):
            tm.validate(getattr(Writer(Random(seed), "double"), format)().encode())
    assert 0.1 < full.call_count / (100 * each) < 0.9

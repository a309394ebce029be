"""Files that other tools wrote, through each writer."""

import csv
import io

import pytest
from lxml import etree

import temporal_models as tm
from tests.formats.writing.support import exact, valid
from tests.schemas.validators import official
from tests.support import SHARED, needs_shared

pytestmark = needs_shared


def readable_files():
    if not SHARED.is_dir():
        return []
    with (SHARED / "corpus/index.tsv").open(encoding="utf-8") as index:
        return [row["file"] for row in csv.DictReader(index, delimiter="\t") if row["nodes"].isdigit()]


@pytest.mark.parametrize("name", readable_files())
def test_a_file_survives_its_own_format_and_graphml(name):
    for graph in tm.load_all(SHARED / "corpus" / name, mode="lenient"):
        own = graph.origin.format.replace("1.1", "1.2")
        exact(
            graph,
            own,
            dialect=not {"dialect-extra-attribute", "dialect-shared-edge-id"}.isdisjoint(graph.report.counts),
        )
        if own != "graphml":
            assert tm.load(tm.dumps(tm.load(tm.dumps(graph, "graphml")), own)) == graph


@pytest.mark.parametrize("name", [name for name in readable_files() if name.endswith(".graphml")])
def test_graphml_becomes_valid_gexf_with_every_node_and_edge(name):
    for graph in tm.load_all(SHARED / "corpus" / name, mode="lenient"):
        tm.dump(graph, buffer := io.BytesIO(), "gexf", allow_loss=True)
        official("gexf-1.3").assertValid(etree.fromstring(buffer.getvalue()))
        again = valid(buffer.getvalue(), "gexf")
        assert list(again.nodes) == list(graph.nodes)
        assert [(edge.source, edge.target) for edge in again.edges] == [(e.source, e.target) for e in graph.edges]

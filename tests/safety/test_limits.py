import json
import subprocess
import sys
from dataclasses import fields

import pytest

import temporal_models as tm
from tests.support import ROOT
from tests.xml_samples import attribute, attvalues, codes, gexf, graphml, key, spells

capped = pytest.importorskip("tests.safety.capped", reason="needs the resource module")
needs_caps = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces a cap on address space")


def read_capped(name):
    done = subprocess.run([sys.executable, "-m", capped.__name__, name], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr[-2000:]
    return json.loads(done.stdout)


@needs_caps
@pytest.mark.parametrize("name", capped.WITHIN_LIMITS)
def test_nothing_is_quadratic(name):
    assert read_capped(name)["errors"] == []


@needs_caps
@pytest.mark.parametrize("name", capped.PAST_LIMITS)
def test_past_a_limit_reading_stops(name):
    result = read_capped(name)
    assert result["counts"]["limit-exceeded"] == 1
    assert f'the limit "{name.partition(":")[0]}"' in result["errors"][0]


@needs_caps
@pytest.mark.parametrize("name", capped.BAD_TIMES)
def test_a_time_past_a_limit_is_a_bad_time(name):
    assert read_capped(name)["counts"] == {"bad-time": 1}


@needs_caps
def test_a_decompressor_that_runs_out_of_memory_is_a_finding():
    assert read_capped("xz dictionary")["counts"] == {"limit-exceeded": 1}


def test_every_limit_on_work_is_tried():
    tried = {name.partition(":")[0] for name in capped.PAST_LIMITS}
    assert tried == {field.name for field in fields(tm.Limits)} - {"listed", "seconds"}


def valued(type, text):
    return gexf(f"""<node id="a">{attvalues(f'value="{text}"')}</node>""", declare=attribute(type))


@pytest.mark.parametrize(
    ("limit", "needed", "data"),
    [
        ("size", len(gexf()), gexf()),
        ("depth", 5, gexf('<node id="a"><x:b/></node>')),
        ("value_length", 100, gexf(f'<node id="a"/><node id="{"b" * 100}"/>')),
        ("value_length", 100, graphml(f'<node id="a"><data key="k">{"b" * 100}</data></node>', keys=key())),
        ("digits", 5, valued("long", "12345")),
        ("exponent", 30, valued("bigdecimal", "1e30")),
        ("pieces", 3, gexf(f'<node id="a">{spells((1, 2), (3, 4), (5, 6))}</node>')),
        ("pieces", 3, graphml('<node id="a" time.points="1 2 3"/>')),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_limit_is_exact(limit, needed, data):
    assert codes(data, limits=tm.Limits(**{limit: needed})) == []
    assert codes(data, limits=tm.Limits(**{limit: needed - 1})) == ["limit-exceeded"]


def test_defaults_count_as_inherited_once_they_are_many():
    keys = "".join(key("int", "<default>1</default>", id=number, name=number) for number in range(300))
    data = graphml("".join(f'<node id="{number}"/>' for number in range(10)), keys=keys)
    with pytest.raises(tm.InvalidDocumentError, match="inherited_pieces"):
        tm.load(data, limits=tm.Limits(inherited_pieces=3000))


def test_the_deepest_nesting_needs_no_recursion():
    inward = "".join(f'<node id="{number}"><graph edgedefault="directed">' for number in range(5000))
    graph = tm.load(graphml(inward + "</graph></node>" * 5000, root='time.point="1"'), limits=tm.Limits(depth=20_000))
    assert str(graph.nodes["4999"].lifetime) == "{[1,1]}"

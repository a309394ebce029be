import io
import subprocess
import sys
from datetime import datetime

import pytest

import temporal_models as tm

pytest.importorskip("matplotlib")


def graph_of(*lifetimes, **fields):
    return tm.TemporalGraph(nodes=[tm.Node(id=str(n), lifetime=each, **fields) for n, each in enumerate(lifetimes)])


def marks(figure):
    return {line.get_label(): list(line.get_xdata()) for line in figure.axes[0].lines}


def row_labels(figure):
    return [label.get_text() for label in figure.axes[0].get_yticklabels()]


def test_open_closed_and_missing_bounds_have_their_own_marks():
    drawn = marks(tm.plot(graph_of("{[0,3),(4,6],[7,7],(8,)}")))
    assert drawn["bound included"] == [0, 6, 7, 7]
    assert drawn["bound excluded"] == [3, 4, 8]
    assert drawn["goes on"][0] > 8


def test_a_window_does_not_look_like_a_bound():
    figure = tm.plot(graph_of("[0,9)", "[2,4)", "[20,30)"), window=(2, 5))
    assert row_labels(figure) == ["0", "1"]
    lines = [(line.get_label(), *line.get_xdata()) for line in figure.axes[0].lines]
    assert lines == [("since earlier", 2), ("goes on", 5), ("bound included", 2), ("bound excluded", 4)]


def test_attributes_get_a_row_if_they_change_or_are_named():
    graph = graph_of("[0,9)", attributes={"age": 4, "mood": {"[0,4)": "sad", "[4,9)": "glad"}})
    figure = tm.plot(graph)
    assert row_labels(figure) == ["0", "mood"]
    assert [text.get_text() for text in figure.axes[0].texts] == ["sad", "glad"]
    assert row_labels(tm.plot(graph, attributes=["age"])) == ["0", "age"]
    with pytest.raises(ValueError, match='no attribute "size"'):
        tm.plot(graph, attributes=["size"])


def test_a_large_graph_is_drawn_as_counts_in_which_points_show():
    graph = graph_of(*["[0,5)"] * 70, "[2,2]", "[4,)")
    xs, counts = tm.plot(graph).axes[0].lines[0].get_data()
    assert list(xs[1:-1]) == [0, 2, 2, 4, 5]
    assert list(counts) == [0, 70, 71, 70, 71, 1, 1]
    with pytest.raises(ValueError, match="at most 500 rows"):
        tm.plot(graph_of(*["[0,5)"] * 501), kind="timeline")


def test_times_that_floats_cannot_tell_apart_are_drawn_from_the_first():
    figure = tm.plot(graph_of((2**62, 2**62 + 3)))
    assert marks(figure) == {"bound included": [0], "bound excluded": [3]}
    assert str(2**62) in figure.axes[0].get_xlabel()


@pytest.mark.parametrize("kind", ["timeline", "counts"])
@pytest.mark.parametrize(
    "lifetimes",
    [
        (),
        ("(,)", "{}"),
        (5,),
        ((datetime.min, datetime.max),),
        (datetime(2024, 1, 1),),
        (("2024-01-01", "2024-01-01T00:00:00.01"),),
    ],
)
@pytest.mark.filterwarnings("error")
def test_any_span_of_time_can_be_drawn(kind, lifetimes):
    picture = io.BytesIO()
    tm.plot(graph_of(*lifetimes), picture, "png", kind=kind)
    assert picture.getvalue().startswith(b"\x89PNG")


def test_text_is_never_a_formula(tmp_path):
    broken = r"$\nosuch{$"
    graph = graph_of("[0,9)", label=f"{broken}\x1b", attributes={broken: {"[0,5)": broken}})
    tm.plot(graph, tmp_path / "a.SVG", title=broken)
    svg = (tmp_path / "a.SVG").read_text(encoding="utf-8")
    assert svg.count(broken) == 4
    assert "\x1b" not in svg


def test_an_unknown_format_writes_nothing(tmp_path):
    with pytest.raises(ValueError, match="png, svg"):
        tm.plot(graph_of(1), tmp_path / "a.jpg")
    assert not list(tmp_path.iterdir())


def test_pyplot_is_never_imported(tmp_path):
    code = "import sys, temporal_models as tm; tm.plot(tm.TemporalGraph(), 'a.png')"
    code += "; print('matplotlib.pyplot' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True).strip() == "False"


def test_an_endless_recurrence_needs_a_window():
    graph = graph_of(tm.Lifetime((0, 1)).recur(3))
    with pytest.raises(tm.NeedsWindowError):
        tm.plot(graph)
    assert marks(tm.plot(graph, window=(2, 8)))["bound included"] == [3, 6]


def test_nodes_that_share_a_label_are_told_apart():
    a, b = (f"5db060a0d5be07251883938{n}" for n in (1, 2))
    nodes = [tm.Node(id=a, label="Person"), tm.Node(id=b, label="Person"), tm.Node(id="c", label="Forum")]
    figure = tm.plot(tm.TemporalGraph(nodes=nodes, edges=[tm.Edge(source=a, target=b)]))
    assert row_labels(figure) == [f"Person {a}", f"Person {b}", "Forum", "Person …8839381 → Person …8839382"]


ONLY_VALUES = {"state": {"{[1,3)}": "well", "{[3,9)}": "ill"}}


def test_counts_show_the_times_of_values_where_no_element_has_any():
    axes = tm.plot(graph_of(*["{(,)}"] * 70, attributes=ONLY_VALUES)).axes[-1]
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("time", "values that change")
    assert sorted(line[1].tolist() for line in axes.collections[0].get_segments()) == [[1, 70], [3, 70], [9, 70]]


def test_the_graphs_own_values_have_rows():
    figure = tm.plot(tm.TemporalGraph(nodes=[tm.Node(id="a")], attributes=ONLY_VALUES))
    assert (row_labels(figure), figure.axes[0].get_xlabel()) == (["graph", "state", "a"], "time")

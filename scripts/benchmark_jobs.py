"""One measured job, in a process of its own: benchmark_jobs.py JOB FILE. It prints its CPU seconds and peak megabytes.

A job's function does the imports and the preparation, and returns the call that is timed.
"""

import json
import resource
import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Annotated, Any

Timed = Callable[[], object]
TWO_HOPS = "MATCH (a)-[e1]->(b)-[e2]->(c) WHERE e1.val.precedes(e2.val)"


def _product() -> Any:
    """The package, with the modules that reading needs already imported, as every peer's are."""
    import temporal_models as tm

    tm.dumps(tm.load(Path(tm.__file__).parent / "examples" / "contacts.gexf"), "gexf")
    tm.load(tm.dumps(tm.TemporalGraph(), "graphml"))
    return tm


def validate(path: Path, **reading: Any) -> Timed:
    import temporal_models as tm

    tm.validate(f"<{path.suffix[1:]}><graph/></{path.suffix[1:]}>".encode(), **reading)

    def run() -> None:
        if not (report := tm.validate(path, **reading)).ok:
            raise SystemExit(str(report))

    return run


def validate_with_schema(path: Path) -> Timed:
    """The gephi shape, against a user's own types."""
    from pydantic import Field, PositiveFloat

    import temporal_models as tm

    class Person(tm.Node):
        group: Annotated[int, Field(ge=0, alias="Group")]

    class Knows(tm.Edge):
        source: Annotated[str, tm.Ref(Person)]
        target: Annotated[str, tm.Ref(Person)]
        weight: Annotated[tm.History[PositiveFloat], tm.Throughout()]

    class Friends(tm.TemporalGraph[Person, Knows]): ...

    return validate(path, schema=Friends)


def load(path: Path) -> Timed:
    tm = _product()
    if path.suffix not in (".gexf", ".graphml"):
        tm.load(path.with_stem("small"))  # its reader's imports

    def run() -> object:
        graph = tm.load(path)
        return graph, [edge.lifetime for edge in graph.edges]

    return run


def convert(path: Path) -> Timed:
    """Write a file's graph beside it in each other form, and a small graph likewise."""
    tm = _product()

    def run() -> None:
        small = tm.TemporalGraph(nodes=[tm.Node(id="a")], edges=[tm.Edge(source="a", target="a", lifetime=(1, 2))])
        for graph, target in ((tm.load(path), path), (small, path.with_stem("small"))):
            for suffix, format in {".json": "json", ".parquet": "parquet", ".tables": "csv"}.items():
                tm.dump(graph, target.with_suffix(suffix), format, allow_loss=True)
            target.with_suffix(".dump").write_text(graph.model_dump_json(), encoding="utf-8")

    return run


def model_validate_json(path: Path) -> Timed:
    model = _product().TemporalGraph
    model.model_validate_json(path.with_stem("small").read_bytes())
    return lambda: model.model_validate_json(path.read_bytes())


def normalize(path: Path) -> Timed:
    tm = _product()
    tm.gexf.Document.read(tm.dumps(tm.TemporalGraph(), "gexf")).normalize()
    return lambda: tm.gexf.Document.read(path).normalize()


def dump(path: Path) -> Timed:
    tm = _product()
    graph = tm.load(path)
    return lambda: tm.dump(graph, path.with_stem("written"))


def snapshot(path: Path) -> Timed:
    tm = _product()
    graph = tm.load(path)
    middle = graph.edges[0].lifetime.start
    return lambda: graph.snapshot(tm.AsOf(middle))


def match(path: Path) -> Timed:
    tm = _product()
    tm.match(tm.TemporalGraph(), TWO_HOPS)
    graph = tm.load(path)
    return lambda: len(tm.match(graph, TWO_HOPS))


def networkx(path: Path) -> Timed:
    read = getattr(import_module("networkx"), f"read_{path.suffix[1:]}")
    # networkx imports numpy on its first read.
    import_module("numpy")
    return lambda: read(path)


def networkx_write(path: Path) -> Timed:
    graph = networkx(path)()
    write = getattr(import_module("networkx"), f"write_{path.suffix[1:]}")
    import_module("lxml.etree")
    return lambda: write(graph, path.with_stem("written"))


def igraph(path: Path) -> Timed:
    from igraph import Graph

    return lambda: Graph.Read_GraphML(str(path))


def rustworkx(path: Path) -> Timed:
    from rustworkx import read_graphml

    return lambda: read_graphml(str(path))


def xsdata(path: Path) -> Timed:
    from xsdata.formats.dataclass.parsers import XmlParser

    from temporal_models_bindings.gexf_1_3 import Gexf
    from temporal_models_bindings.graphml_time import Graphml

    return lambda: XmlParser().parse(str(path), Gexf if path.suffix == ".gexf" else Graphml)


def libxml2(path: Path) -> Timed:
    """Well-formedness alone: no tree, and no Python object."""
    from lxml import etree

    class Nothing:
        def close(self) -> None:
            pass

    return lambda: etree.parse(str(path), etree.XMLParser(target=Nothing()))  # type: ignore[arg-type]


def expat(path: Path) -> Timed:
    """The least that a reader in Python pays: each element is handed to a function that does nothing."""
    from xml.parsers.expat import ParserCreate

    parser = ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    parser.StartElementHandler = lambda name, attributes: None
    parser.EndElementHandler = lambda name: None
    parser.CharacterDataHandler = len

    def run() -> None:
        with path.open("rb") as file:
            while chunk := file.read(1 << 16):
                parser.Parse(chunk)

    return run


JOBS: dict[str, Callable[[Path], Timed]] = {
    job.__name__: job
    for job in (
        validate,
        validate_with_schema,
        load,
        convert,
        model_validate_json,
        normalize,
        dump,
        snapshot,
        match,
        networkx,
        networkx_write,
        igraph,
        rustworkx,
        xsdata,
        libxml2,
        expat,
    )
}

if __name__ == "__main__":
    timed = JOBS[sys.argv[1]](Path(sys.argv[2]))
    start = time.process_time()
    result = timed()  # kept, so that freeing it is not timed
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    if (status := Path("/proc/self/status")).exists():  # on Linux the figure above starts at the parent's
        peak = 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])
    print(json.dumps({"seconds": seconds, "megabytes": peak / 1e6}))

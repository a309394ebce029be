"""Measure temporal-models beside its peers, and hold it to its targets. It prints Markdown tables.

Every run is a fresh process, the jobs take turns, and each figure is a median. Time is CPU time, except for start-up.
"""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from importlib import metadata
from pathlib import Path
from statistics import geometric_mean, median
from typing import NamedTuple

import real_shapes
import workloads

HERE = Path(__file__).resolve().parent
PARTS = ("reading", "formats", "schema", "peers", "writing", "queries", "scaling", "start-up")
SUFFIXES = {"GEXF": ".gexf", "GraphML": ".graphml"}
SHAPES = ("gexf-numeric", "graphml-numeric", *real_shapes.SHAPES)
FULL_SCALE = 20_000
"""The nodes of a workload at which the real shapes have scale 1."""
ONE_MODEL = "import pydantic, lxml.etree\nclass Model(pydantic.BaseModel):\n    field: int"


class Figures(NamedTuple):
    seconds: float
    megabytes: float


class Bench:
    def __init__(self, folder: Path, nodes: int, runs: int, shapes: Sequence[str] = SHAPES) -> None:
        self.folder, self.nodes, self.runs, self.chosen = folder, nodes, runs, shapes
        self.missed = 0
        # Installed packages have their bytecode cached, whatever this shell says.
        self.environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}

    def workload(self, suffix: str, kind: str, nodes: int | None = None) -> Path:
        path = self.folder / f"{kind}-{nodes or self.nodes}{suffix}"
        if not path.exists():
            workloads.write(nodes or self.nodes, path, kind)
        return path

    def workloads(self) -> Iterator[tuple[str, Path, Path]]:
        """Each with its name, and the file that networkx gets."""
        for name, suffix in SUFFIXES.items():
            for kind in workloads.KINDS:
                path = theirs = self.workload(suffix, kind)
                if (name, kind) == ("GEXF", "dateTime"):  # networkx refuses that format, and keeps a date as text
                    theirs = path.with_stem("date")
                    theirs.write_bytes(path.read_bytes().replace(b'timeformat="dateTime"', b'timeformat="date"'))
                yield f"{name}, {kind}", path, theirs

    def shapes(self) -> Iterator[tuple[str, Path, Path]]:
        """The chosen shapes, each with its name and the file that networkx gets."""
        for name in self.chosen:
            if name not in real_shapes.SHAPES:
                path = self.workload("." + name.removesuffix("-numeric"), "numeric")
            elif not (path := self.folder / f"{name}{real_shapes.SUFFIXES[name]}").exists():
                real_shapes.write(name, self.nodes / FULL_SCALE, path)
            theirs = path
            if name == "events":  # networkx reads no timestamps, so it gets each as an interval
                theirs = path.with_stem("intervals")
                theirs.write_bytes(re.sub(rb'timestamp=("[^"]*")', rb"start=\1 end=\1", path.read_bytes()))
            yield name, path, theirs

    def measure(self, *jobs: tuple[str, Path]) -> list[Figures]:
        rounds = [[self.run(job, path) for job, path in jobs] for _ in range(self.runs)]
        return [Figures(*map(median, zip(*runs, strict=True))) for runs in zip(*rounds, strict=True)]

    def against(self, ratio: float, target: float) -> str:
        self.missed += ratio > target
        return f"{ratio:.2f}" if ratio <= target else f"**{ratio:.2f}**"

    def run(self, job: str, path: Path) -> Figures:
        command = [sys.executable, str(HERE / "benchmark_jobs.py"), job, str(path)]
        done = subprocess.run(command, env=self.environment, capture_output=True, text=True, check=False)
        if done.returncode:
            sys.exit(f"error: {job} failed on {path.name}:\n{done.stderr}")
        return Figures(**json.loads(done.stdout))


Rows = Iterator[Sequence[str]]


def both(figures: Figures) -> str:
    return f"{figures.seconds:.2f} s, {figures.megabytes:.0f} MB"


def reading(bench: Bench) -> Rows:
    yield "shape", "networkx", "`validate`", "time ≤ 1.5", "memory ≤ 0.45", "`load`", "time ≤ 2.2", "memory ≤ 1"
    targets = (1.5, 0.45, 2.2, 1.0)
    table = []
    for name, path, theirs in bench.shapes():
        peer, *ours = bench.measure(("networkx", theirs), ("validate", path), ("load", path))
        ratios = [mine / other for figures in ours for mine, other in zip(figures, peer, strict=True)]
        table.append(ratios)
        cells = list(map(bench.against, ratios, targets))
        yield name, both(peer), both(ours[0]), *cells[:2], both(ours[1]), *cells[2:]
    columns = list(zip(*table, strict=True))
    cells = list(map(bench.against, map(geometric_mean, columns), (1.0, 0.45, 1.4, 1.0)))
    yield "geometric mean (time ≤ 1 and ≤ 1.4)", "", "", *cells[:2], "", *cells[2:]
    cells = [f"{max(column):.2f}" for column in columns]
    yield "worst shape", "", "", *cells[:2], "", *cells[2:]


def formats(bench: Bench) -> Rows:
    """Other ways to get a graph, each against loading it from GEXF."""
    ways = {
        "JSON": ("load", ".json", 1.5),
        "Parquet": ("load", ".parquet", 1.5),
        "CSV": ("load", ".tables", 2.0),
        "`model_validate_json`": ("model_validate_json", ".dump", 3.0),
        "`Document.read(x).normalize()`": ("normalize", ".gexf", 4.0),
    }
    yield "shape", "`load`, GEXF", *(f"{name} ≤ {target:g}" for name, (_, _, target) in ways.items())
    table = []
    for name, path, _ in bench.shapes():
        if path.suffix == ".gexf":
            bench.run("convert", path)
            base, *others = bench.measure(
                ("load", path), *((job, path.with_suffix(to)) for job, to, _ in ways.values())
            )
            table.append([each.seconds / base.seconds for each in others])
            yield name, f"{base.seconds:.2f} s", *map(bench.against, table[-1], (way[2] for way in ways.values()))
    if table:
        yield "geometric mean", "", *(f"{geometric_mean(column):.2f}" for column in zip(*table, strict=True))


def schema(bench: Bench) -> Rows:
    yield "shape", "`validate`", "with a schema", "ratio ≤ 2"
    for name, path, _ in bench.shapes():
        if name == "gephi":
            without, typed = bench.measure(("validate", path), ("validate_with_schema", path))
            yield name, both(without), both(typed), bench.against(typed.seconds / without.seconds, 2)


def peers(bench: Bench) -> Rows:
    yield "reader", *(cell for name in SUFFIXES for cell in (f"{name}, numeric", "against networkx"))
    readers = ("networkx", "validate", "load", "igraph", "rustworkx", "xsdata", "libxml2", "expat")
    measured: list[Mapping[str, Figures]] = []
    for suffix in SUFFIXES.values():
        able = [job for job in readers if suffix == ".graphml" or job not in ("igraph", "rustworkx")]
        figures = bench.measure(*((job, bench.workload(suffix, "numeric")) for job in able))
        measured.append(dict(zip(able, figures, strict=True)))
    for job in readers:
        cells = [job]
        for each in measured:
            has = job in each
            cells += [both(each[job]), f"{each[job].seconds / each['networkx'].seconds:.2f}"] if has else ["", ""]
        yield cells


def writing(bench: Bench) -> Rows:
    yield "workload", "networkx's writer", "`dump`", "time ≤ 1"
    for name, path, theirs in bench.workloads():
        peer, ours = bench.measure(("networkx_write", theirs), ("dump", path))
        yield name, f"{peer.seconds:.2f} s", f"{ours.seconds:.2f} s", bench.against(ours.seconds / peer.seconds, 1)


def queries(bench: Bench) -> Rows:
    yield "workload", "`load`", "snapshot", "of the load ≤ 0.25", "two-hop match", "of the load ≤ 1"
    for name, suffix in SUFFIXES.items():
        path = bench.workload(suffix, "numeric")
        load, *ours = bench.measure(("load", path), ("snapshot", path), ("match", path))
        cells = [f"{name}, numeric", f"{load.seconds:.2f} s"]
        for figures, target in zip(ours, (0.25, 1.0), strict=True):
            cells += [f"{figures.seconds:.2f} s", bench.against(figures.seconds / load.seconds, target)]
        yield cells


def scaling(bench: Bench) -> Rows:
    yield "job", f"{bench.nodes:,} nodes", f"{bench.nodes * 10:,} nodes", "ratio ≤ 12"
    for name, suffix in SUFFIXES.items():
        for job in ("validate", "load", "dump"):
            small, large = bench.measure(*((job, bench.workload(suffix, "numeric", bench.nodes * n)) for n in (1, 10)))
            ratio = bench.against(large.seconds / small.seconds, 12)
            yield f"`{job}`, {name}", f"{small.seconds:.2f} s", f"{large.seconds:.2f} s", ratio


def start_up(bench: Bench) -> Rows:
    def seconds(*command: object) -> float:
        start = time.perf_counter()
        subprocess.run(list(map(str, command)), env=bench.environment, capture_output=True, check=True)
        return time.perf_counter() - start

    yield "small file", "pydantic, lxml and one model", "`temporal-models validate`", "ratio ≤ 2"
    program = Path(sys.executable).with_name("temporal-models")
    for name, suffix in SUFFIXES.items():
        path = bench.workload(suffix, "numeric", 40)
        rounds = [
            (seconds(sys.executable, "-c", ONE_MODEL), seconds(program, "validate", path))
            for _ in range(bench.runs * 4)
        ]
        base, ours = map(median, zip(*rounds, strict=True))
        yield name, f"{base:.3f} s", f"{ours:.3f} s", bench.against(ours / base, 2)


def print_table(rows: Iterable[Sequence[str]]) -> None:
    for index, row in enumerate(rows):
        print(f"| {' | '.join(row)} |", *(["|---" * len(row) + "|"] if index == 0 else []), sep="\n", flush=True)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(PARTS)}; all by default")
    parser.add_argument("--nodes", type=int, default=FULL_SCALE, help="nodes in a workload; the shapes scale with it")
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=SHAPES, help="for reading, formats and schema")
    parser.add_argument("--runs", type=int, default=5, help="runs behind each median")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {min(unknown)}")
    if arguments.nodes < 40 or arguments.runs < 1:
        parser.error("a workload needs 40 nodes, and a median one run")
    versions = (f"{name} {metadata.version(name)}" for name in ("networkx", "igraph", "rustworkx", "xsdata", "lxml"))
    print(f"Python {platform.python_version()}, {', '.join(versions)}; {os.cpu_count()} cores ({platform.machine()})")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), arguments.nodes, arguments.runs, arguments.shapes)
        for part, rows in zip(
            PARTS, (reading, formats, schema, peers, writing, queries, scaling, start_up), strict=True
        ):
            if part in (arguments.parts or PARTS):
                print(f"\n## {part.capitalize()}\n")
                print_table(rows(bench))
    print(f"\nTargets missed, in bold: {bench.missed}")
    return 0


if __name__ == "__main__":
    sys.exit(main())

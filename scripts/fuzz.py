"""Fuzz the parsers of times, durations, patterns, lists and lifetimes.

    pip install atheris
    python scripts/fuzz.py -max_total_time=60

Other arguments go to libFuzzer. A parser may refuse a text with its own error. A finding is any other exception, a
slow answer, or a value that does not survive being printed and read again. Its input is saved as `crash-*` or
`timeout-*`, and naming that file runs it again.
"""

import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Final
from xml.sax.saxutils import quoteattr

import temporal_models as tm

SEPARATOR: Final = "\n"
"""An input is the name of a check and its arguments, a line each."""
SEEDS: Final = (
    "time\n2020-02-29T24:00:00.000+14:00",
    "time\n0001-01-01 00:00:00.1234567-0100",
    "time\n-1.50e-3",
    "duration\n-P1Y2M3DT4H5M6.789S",
    "pattern\nEEE, d MMM yy 'at' hh:mm:ss.SSS a XXX\nWed, 4 Jul 01 at 12:08:56.235 PM -07:00",
    "pattern\nyyyyMMddkkmm\n999912312400",
    "pattern\ny'y' M/d H:m:s.S\n-1y 2/3 4:5:6.7",
    "lists\n[a, 'b\\'', \"c,d\"]",
    "lists\n<[1, 2); (3.5, INF]>",
    "lifetime\n{(,-1],[0.5,3),[5,5],(7,)}",
    "lifetime\n$1 = every(3; {[0,1)}) | every(7.5; {(1,2]}); {[0,99)} & ~$1",
    "lifetime\n{[2020-01-31,)} & every(P1M; [2020-01-31T00:00:00+01:00,P1D)) | every(PT5H; {[1970-01-01,1970-01-01]})",
    "lifetime\nevery(P1Y; (-P1M,0002-03-31T00:00:00-14:00])",
    "graphml\ninterval.start=9999-01-31T00:00:00-14:00\ninterval.length=P1M\nrecur=1\nrecur.interval=P1M",
    "graphml\nintervals.start=1 5\nintervals.end=2 7\nrecur.left=1\nrecur.interval=9\nexrecur.interval=1e2",
    "graphml\npoint=2020-01-31\nrecur=1\nrecur.interval=P1Y\nrecur.since=0001-01-01\nrecur.count=99999",
    "graphml\npoint.type=gDay\ninterval.start=---31+14:00\ninterval.end=---01\nexrecur.interval=P1Y",
    "graphml\npoint=3\noffset=0001-01-01T00:00:00-14:00\nunit=P1M\nright.inclusive=true\nexplicit=true",
    "graphml\npoint.pattern=HH:mm\npoints=10:00 23:59\nduration.pattern=H\ninterval.start=00:00\ninterval.length=2",
    "gexf\ndate\nAsia/Tokyo\nstart=0001-01-01\nend=9999-12-31",
    "gexf\ndateTime\n+02:00\nintervals=<[2020-01-01T00:00:00, 2021-01-01T00:00:00Z]>",
    "gexf\ninteger\nUTC\ntimestamps=<[1, 2, 3]>",
    "cell\n25 Mar 2024 3:04 pm",
    "cell\n31/12/9999 23:59:59,5 +01:00",
)


def check_time(text: str, *others: str) -> None:
    from temporal_models.time.instants import parse_calendar, parse_usual_instant, to_micros

    if (quick := parse_usual_instant(text)) is not None:
        assert quick == to_micros(parse_calendar(text).moment)
    with suppress(tm.TimeError):
        _check_printing(tm.Lifetime.point(text))


def check_duration(text: str, *others: str) -> None:
    from temporal_models.time.durations import parse_duration

    try:
        duration = parse_duration(text)[0]
    except tm.TimeError:
        return
    assert parse_duration(str(duration)) == (duration, False)


def check_pattern(pattern: str, text: str = "", *others: str) -> None:
    from temporal_models.time.patterns import DurationPattern, PointPattern

    for kind in (PointPattern, DurationPattern):
        with suppress(tm.TimeError):
            kind(pattern).read(text)


def check_lists(text: str, *others: str) -> None:
    from temporal_models.formats.gexf import lists

    lists.split_intervals(text)
    lists.split_timestamps(text)
    with suppress(ValueError):
        lists.split_items(text)


def check_lifetime(text: str, *others: str) -> None:
    try:
        lifetime = tm.Lifetime.parse(text)
    except (tm.TimeError, tm.NeedsWindowError):
        return
    _check_printing(lifetime)


def check_graphml(*lines: str) -> None:
    node = f'<node id="a"{_attributes(lines, "time.")}/>'
    root = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    _check_document(f'{root}<graph edgedefault="directed">{node}</graph></graphml>')


def check_gexf(format: str, zone: str = "UTC", *lines: str) -> None:
    graph = f'<graph mode="dynamic" timeformat={quoteattr(format)} timezone={quoteattr(zone)}>'
    nodes = f'<nodes><node id="a"{_attributes(lines, "")}/></nodes>'
    _check_document(f'<gexf xmlns="http://gexf.net/1.3" version="1.3">{graph}{nodes}</graph></gexf>')


def check_cell(*cells: str) -> None:
    _check_document("source\ttarget\ttime\n" + "".join(f"a\tb\t{cell}\n" for cell in cells), "csv")


CHECKS: Final[dict[str, Callable[..., None]]] = {
    name.removeprefix("check_"): check for name, check in globals().items() if name.startswith("check_")
}


def run(data: bytes) -> None:
    name, *arguments = data.decode(errors="replace").split(SEPARATOR)
    if name in CHECKS and arguments:
        CHECKS[name](*arguments)


def _attributes(lines: tuple[str, ...], prefix: str) -> str:
    pairs = {name: value for name, _, value in (line.partition("=") for line in lines)}
    return "".join(f" {prefix}{name}={quoteattr(value)}" for name, value in pairs.items())


def _check_document(text: str, format: tm.Format | None = None) -> None:
    try:
        graph = tm.load(text.encode(), "lenient", format=format)
    except tm.InvalidDocumentError:
        return
    for _, element in graph.elements():
        _check_printing(element.lifetime)


def _check_printing(lifetime: "tm.Lifetime") -> None:
    with suppress(tm.NeedsWindowError):
        again = tm.Lifetime.parse(lifetime._text())
        assert again == lifetime
        assert again.bounds == lifetime.bounds


def main() -> None:
    atheris = import_module("atheris")
    with atheris.instrument_imports(include=["temporal_models"]):  # the package imports its parts on first use
        for seed in SEEDS:
            run(seed.encode())
    with tempfile.TemporaryDirectory() as corpus:
        for number, seed in enumerate(SEEDS):
            Path(corpus, str(number)).write_text(seed, encoding="utf-8")
        is_replay = any(not argument.startswith("-") for argument in sys.argv[1:])
        defaults = ["-max_len=400", "-timeout=30", *([] if is_replay else [corpus])]
        atheris.Setup([sys.argv[0], *defaults, *sys.argv[1:]], run)
        atheris.Fuzz()


if __name__ == "__main__":
    main()

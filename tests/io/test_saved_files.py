"""Files as people save them give the clean file's graph, or a message that names the cause."""

import bz2
import codecs
import gzip
import io
import lzma
import re

import pytest

import temporal_models as tm
from tests.xml_samples import gexf, graphml, key

NODES = '\n<node id="é" label="Müller €"/>\n<node id="b" start="x"/>'
TEXTS = {
    "gexf": gexf(NODES).decode(),
    "graphml": graphml(
        '\n<node id="é"><data key="k">Müller\n€</data></node><node id="b" time.point="x"/>', keys=key()
    ).decode(),
}


def declared(text, encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>{text}'


def prefixed(text):
    return re.sub(r"<(/?)(?=\w)", r"<\1g:", text).replace("xmlns=", "xmlns:g=")


SAVINGS = {
    "UTF-8 with a mark": lambda text: declared(text, "UTF-8").encode("utf-8-sig"),
    "UTF-16": lambda text: declared(text, "UTF-16").encode("utf-16"),
    "UTF-16, big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "UTF-16 without a mark": lambda text: declared(text, "UTF-16").encode("utf-16-le"),
    "UTF-32": lambda text: text.encode("utf-32"),
    "UTF-16 declared as UTF-8": lambda text: declared(text, "UTF-8").encode("utf-16"),
    "UTF-8 declared as UTF-16": lambda text: declared(text, "UTF-16").encode(),
    "UTF-8 declared as Latin-1": lambda text: declared(text, "ISO-8859-1").encode(),
    "Windows-1252": lambda text: declared(text, "windows-1252").encode("cp1252"),
    "Windows-1252 declared as Latin-1": lambda text: declared(text, "ISO-8859-1").encode("cp1252"),
    "Latin-9": lambda text: declared(text, "ISO-8859-15").encode("iso8859-15"),
    "GB18030": lambda text: declared(text, "GB18030").encode("gb18030"),
    "ASCII with references": lambda text: declared(text, "US-ASCII").encode("ascii", "xmlcharrefreplace"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "prefixes": lambda text: prefixed(text).encode(),
    "a stylesheet and a comment": lambda text: f'<?xml-stylesheet href="a.xsl"?><!-- <html> -->{text}'.encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "gzip in two members": lambda text: gzip.compress(text[:50].encode()) + gzip.compress(text[50:].encode()),
    "gzip of UTF-16": lambda text: gzip.compress(text.encode("utf-16")),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
}


def outcome(source):
    graph = tm.load(source, "lenient")
    return graph, [found.line for found in graph.report.diagnostics if found.code == "bad-time"]


@pytest.mark.parametrize("format", TEXTS)
@pytest.mark.parametrize("saving", SAVINGS)
def test_the_graph_and_its_lines_stay_the_same(format, saving):
    assert outcome(SAVINGS[saving](TEXTS[format])) == outcome(TEXTS[format].encode())


def test_blank_lines_before_the_declaration_are_counted():
    assert outcome(("\n\n" + declared(TEXTS["gexf"], "UTF-8")).encode())[1] == [7]


@pytest.mark.parametrize("name", ["graph", "graph.graphml", "graph.csv", "graph.json", "graph.gexf.gz", "GRAPH.XML"])
def test_the_name_does_not_matter(name, tmp_path):
    (tmp_path / name).write_text(TEXTS["gexf"], encoding="utf-8")
    assert outcome(tmp_path / name) == outcome(TEXTS["gexf"].encode())


class Pipe(io.RawIOBase):
    def __init__(self, data):
        self._data = io.BytesIO(data)

    def read(self, size=-1):
        return self._data.read(min(size, 7))


def test_a_pipe_can_be_read_twice():
    data = gexf('<node id="a" start="1" end="2"/><node id="a" start="3" end="4"/>')
    assert str(tm.load(Pipe(data), "lenient").nodes["a"].lifetime) == "{[1,2],[3,4]}"


def labelled(label):
    return gexf('\n<node id="a" label="@"/>').replace(b"@", label)


@pytest.mark.parametrize(
    ("data", "line", "cause"),
    [
        (b"", 1, "empty"),
        (labelled(b"R & D"), 4, "ampersand"),
        (labelled(b"?a=1&b=2"), 4, "ampersand"),
        (labelled(b"a < b"), 4, "less-than"),
        (labelled(b"&nbsp;"), 4, 'entity "&nbsp;"'),
        (labelled(b"&#x110000;"), 4, "stands for no character"),
        (labelled(bytes(100)), 4, "zero bytes"),
        (labelled(b"M\xfcller"), 4, "0xFC is not valid in the encoding UTF-8"),
        (b'<?xml version="1.0" encoding="UTF-8"?>' + labelled(b"caf\xe9"), 4, "0xE9 is not valid"),
        (b'<?xml version="1.0" encoding="ascii"?>' + labelled(b"caf\xe9"), 4, "encoding ASCII"),
        (b'<?xml version="1.0" encoding="klingon"?>' + gexf(), 1, '"klingon" is not known'),
        (gexf("<node id='a'>"), 3, "end tag does not match <node> from line 3"),
        (gexf("<y:a/>"), 3, "prefix is not declared"),
        (gexf() + gexf(), 4, "more after the end"),
        (gexf()[:-3], 4, "truncated"),
        (gzip.compress(gexf())[:-3], None, "gzip data is truncated"),
        (lzma.compress(gexf())[:-3], None, "xz data is truncated"),
        (bytes(100), 1, "zero bytes"),
        (gzip.compress(gzip.compress(gexf())), 1, "compressed twice"),
        (b"PK\x03\x04\0\0", 1, "ZIP"),
    ],
)
def test_a_file_that_is_not_xml_has_its_cause_named(data, line, cause):
    (found,) = tm.validate(data, "lenient").errors
    assert (found.code, found.line) == ("not-xml", line)
    assert cause in found.message


@pytest.mark.parametrize(
    ("data", "cause"), [(b'{"error": "no such file"}', "JSON"), (b"<!DOCTYPE html><html><p>404<br></html>", "HTML")]
)
def test_another_kind_of_file_is_named(data, cause, tmp_path):
    (tmp_path / "graph.gexf").write_bytes(data)
    (found,) = tm.validate(tmp_path / "graph.gexf").errors
    assert cause in found.message


@pytest.mark.parametrize("build", [gexf, graphml])
def test_lines_are_right_past_65535(build):
    data = build("".join(f'<node id="{number}"/>\n' for number in range(70_000)) + '<node id="0"\n/>\n<nod/>')
    assert [(found.code, found.line) for found in tm.validate(data).errors] == [
        ("duplicate-id", 70_003),
        ("unknown-element", 70_005),
    ]


@pytest.mark.parametrize("source", [io.StringIO("<gexf/>"), "<gexf/>", 7])
def test_a_source_of_the_wrong_type_is_the_callers_error(source):
    with pytest.raises(TypeError):
        tm.validate(source)

"""The manual's upload endpoint, under uvicorn on a loopback socket of our own."""

import gzip
import re
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict

import pytest

import temporal_models as tm
from tests.support import ROOT
from tests.xml_samples import gexf

httpx, uvicorn = pytest.importorskip("httpx"), pytest.importorskip("uvicorn")
pytest.importorskip("fastapi")

MANUAL = (ROOT / "docs" / "services.md").read_text(encoding="utf-8")
CONTACTS = (ROOT / "temporal_models" / "examples" / "contacts.gexf").read_bytes()


@pytest.fixture(scope="module")
def client():
    service = {}
    exec(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1], service)
    server = uvicorn.Server(uvicorn.Config(service["app"], log_config=None))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}"
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        with httpx.Client(base_url=address, trust_env=False, timeout=60) as client:
            yield client
        server.should_exit = True
        thread.join()


def post(client, data, **query):
    return client.post("/graphs", files={"file": data}, params=query)


@pytest.mark.parametrize("data", [CONTACTS, gzip.compress(CONTACTS)], ids=["plain", "gzip"])
def test_a_valid_file_gets_a_summary(client, data):
    assert post(client, data).json() == {"graphs": [{"nodes": 4, "edges": 4}], "warnings": {}}


@pytest.mark.parametrize(
    "data", [CONTACTS[:-20], gexf('<node id="a" start="x"/>'), b"\xff"], ids=["cut", "time", "junk"]
)
def test_an_invalid_file_gets_422_and_the_report(client, data):
    response = post(client, data)
    assert (response.status_code, tm.Report.model_validate(response.json())) == (422, tm.validate(data))


def test_a_real_file_that_needs_repair(client, shared):
    data = (shared / "corpus" / "gexf.net" / "celegans.gexf").read_bytes()
    assert post(client, data).status_code == 422
    assert post(client, data, mode="lenient").json()["graphs"] == [{"nodes": 306, "edges": 2345}]


def test_an_upload_is_held_to_the_services_own_schema(client):
    assert client.post("/outbreaks", files={"file": CONTACTS}).json() == {"floors": [0, 1]}
    response = client.post("/outbreaks", files={"file": CONTACTS.replace(b'for="0" value="2"', b'for="0" value="-2"')})
    found = [(each["code"], each["element"]) for each in response.json()["diagnostics"]]
    assert (response.status_code, found) == (422, [("bad-value", 'node "d"')])


def test_a_client_cannot_choose_the_mode_of_a_document(client):
    body = tm.gexf.Document.read(CONTACTS).model_dump(mode="json", exclude_defaults=True)
    assert client.post("/documents", json=body).json() == {"nodes": 4}
    assert client.post("/documents", json=body | {"mode": "lenient"}).status_code == 422


def test_the_server_answers_while_it_reads(client, monkeypatch):
    reading, answered = threading.Event(), threading.Event()
    load_all = tm.load_all

    def wait(done, total):
        reading.set()
        assert answered.wait(30)

    monkeypatch.setattr(tm, "load_all", lambda *given, **options: load_all(*given, progress=wait, **options))
    with ThreadPoolExecutor(1) as pool:
        upload = pool.submit(post, client, CONTACTS)
        assert reading.wait(30)
        assert client.get("/openapi.json").status_code == 200
        answered.set()
        assert upload.result().status_code == 200


def test_the_manual_has_the_default_of_each_limit():
    assert dict(re.findall(r"(?m)^\| `(\w+)` \| ([\d,]+) \|", MANUAL)) == {
        name: f"{value:,}" for name, value in asdict(tm.Limits()).items() if value is not None
    }

import gc
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

import temporal_models as tm
from tests.conformance.check_cases import document
from tests.conformance.test_cases import CASES
from tests.support import ROOT
from tests.xml_samples import attribute, gexf, graphml

THREADS = 8


def outcome(data):
    try:
        graph = tm.load(data, "lenient")
    except tm.InvalidDocumentError as error:
        return error.report.model_dump_json()
    return repr((list(graph.nodes.values()), graph.edges)), graph.report.model_dump_json()


def race():
    documents = [document(case) for case in CASES.values()]
    barrier = Barrier(THREADS)

    def read_all(start):
        barrier.wait()
        return {data: outcome(data) for data in documents[start:] + documents[:start]}

    sys.setswitchinterval(1e-5)
    with ThreadPoolExecutor(THREADS) as pool:
        results = list(pool.map(read_all, range(0, len(documents), len(documents) // THREADS + 1)))
    assert results == [{data: outcome(data) for data in documents}] * THREADS
    assert gc.isenabled()


def test_threads_agree_even_while_the_package_is_being_imported():
    script = f"from {__name__} import race; race()"
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr[-3000:]


@pytest.fixture
def no_collector():
    gc.disable()
    yield
    gc.enable()


def test_a_collector_that_was_off_stays_off(no_collector):
    tm.load(gexf())
    assert not gc.isenabled()


def test_the_collector_resumes_after_an_exception():
    with pytest.raises(ZeroDivisionError):
        tm.load(gexf(), progress=lambda done, total: 1 / 0)
    assert gc.isenabled()


@pytest.mark.parametrize(
    "data",
    [*(gexf('<node id="a"/>', declare=attribute(type)) for type in ("liststring", "long")), graphml('<node id="a"/>')],
)
def test_a_graph_is_freed_without_the_collector(no_collector, data):
    node = weakref.ref(tm.load(data).nodes["a"])
    assert node() is None


def test_the_collector_runs_while_calls_overlap():
    inside, seen = Barrier(3), []

    def meet(done, total):
        inside.wait(30)
        seen.append(gc.isenabled())

    def read(_):
        waiting = [meet]
        return tm.validate(gexf(), progress=lambda *position: waiting and waiting.pop()(*position)).ok

    with ThreadPoolExecutor(3) as pool:
        assert all(pool.map(read, range(3)))
    assert seen == [True] * 3
    tm.validate(gexf(), progress=lambda done, total: seen.append(gc.isenabled()))
    assert (seen[-1], gc.isenabled()) == (False, True)

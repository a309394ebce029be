import os
from functools import partial

from temporal_models.cli.jobs import Outcome
from temporal_models.cli.running import Job, run_all


def test_a_process_that_dies_fails_only_its_own_job():
    jobs = [Job(name, partial(os._exit, 1) if name == "b" else partial(Outcome, name)) for name in "abcd"]
    ended = []
    outcomes = list(run_all(jobs, 2, lambda: ended.append(None)))
    assert [(each.name, each.status) for each in outcomes] == [("a", "ok"), ("b", "failed"), ("c", "ok"), ("d", "ok")]
    assert len(ended) == 4

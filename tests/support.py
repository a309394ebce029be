"""Places and small documents that many tests need."""

from pathlib import Path

import pytest
from hypothesis import Phase, given, settings

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
NO_SHARED = "needs ../shared, which holds other people's files and is no part of this repository"
NO_R = "needs Rscript on the path, with the package networkDynamic"
NO_POSTGRES = "needs the server programs of PostgreSQL 14 or later, such as initdb"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason=NO_SHARED)


def examples(strategy, count):
    """About `count` examples of a strategy, drawn all at once so that another program has to start only once."""
    drawn = []

    @settings(max_examples=count * settings.default.max_examples // 100, phases=[Phase.generate])
    @given(strategy)
    def collect(example):
        drawn.append(example)

    collect()
    return drawn

"""Hypothesis strategies for lifetimes, histories and valid graphs. They need the "hypothesis" extra.

>>> from hypothesis import find
>>> print(find(lifetimes(discrete=True), lambda lifetime: len(lifetime.intervals()) == 2).timeline)
numeric
"""

from temporal_models.diagnostics.extras import require

require("hypothesis", "hypothesis")

from temporal_models.strategies._graphs import graphs  # noqa: E402
from temporal_models.strategies._values import BASIC_TYPES, VALUE_TYPES, histories, lifetimes, times, values  # noqa: E402  # noqa: E402

__all__ = ["BASIC_TYPES", "VALUE_TYPES", "graphs", "histories", "lifetimes", "times", "values"]

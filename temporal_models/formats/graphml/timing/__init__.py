"""Reading the time attributes of GraphML-Time."""

from temporal_models.formats.graphml.timing.clock import TimeParser
from temporal_models.formats.graphml.timing.settings import Settings

__all__ = ["Settings", "TimeParser"]

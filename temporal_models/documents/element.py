"""Stored pickles of format models name this module."""

from temporal_models.xml.element import Run

__all__ = ["Run"]

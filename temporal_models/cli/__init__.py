"""The `temporal-models` command: arguments in, text out."""

from temporal_models.cli.program import main, script

__all__ = ["main", "script"]

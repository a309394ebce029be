"""The steps of scripts/regenerate.py: `bindings` from the XSDs, then `fields` from the bindings, then `meanings`."""


class GenerationError(Exception):
    """The code cannot be generated faithfully."""

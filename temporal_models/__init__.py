"""A typed, strict data model for networks that change over time.

The public surface is the names in `__init__.pyi`. Each is imported on first use, so the command starts quickly.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)

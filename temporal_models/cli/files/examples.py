"""The sample files that come with the package."""

from importlib.resources import files
from pathlib import Path
from typing import Final

from temporal_models.diagnostics.text import printable, quote

DEFAULT: Final = "contacts.gexf"


def example_names() -> list[str]:
    return sorted(entry.name for entry in (files("temporal_models") / "examples").iterdir() if entry.is_file())


def example_bytes(name: str) -> bytes:
    if name not in example_names():
        raise ValueError(printable(f"there is no example {quote(name)}: choose one of {', '.join(example_names())}"))
    return (files("temporal_models") / "examples" / name).read_bytes()


def save_example(name: str, path: Path) -> None:
    """An existing file is never replaced."""
    content = example_bytes(name)
    with path.open("xb") as file:
        file.write(content)

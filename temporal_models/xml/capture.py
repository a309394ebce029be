"""Keeping XML that is not ours as text."""

from collections.abc import Callable
from typing import Final

SEPARATOR: Final = "\x1f"
"""Between the namespace, the local name and the prefix in the parser's names. No document can contain it."""

TEXT_ESCAPES: Final = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
ATTRIBUTE_ESCAPES: Final = TEXT_ESCAPES | str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})


def split_name(name: str) -> tuple[str, str, str]:
    """The namespace, local name and prefix."""
    parts = name.split(SEPARATOR)
    return ("", name, "") if len(parts) == 1 else (parts[0], parts[1], parts[2] if len(parts) > 2 else "")


def escape_text(text: str) -> str:
    return text.translate(TEXT_ESCAPES)


class Capture:
    """Writes the parser's events for one element back out, declaring each namespace where it is first needed."""

    def __init__(self, done: Callable[[str], None]) -> None:
        self.pieces: list[str] = []
        self._done = done
        self._open: list[tuple[str, dict[str, str | None]]] = []
        self._bound: dict[str, str | None] = {"xml": "http://www.w3.org/XML/1998/namespace"}
        self._start_tag_end = -1

    @property
    def depth(self) -> int:
        return len(self._open)

    def start(self, name: str, attributes: dict[str, str], declared: dict[str, str]) -> None:
        """Write a start tag. `declared` has the prefixes bound on it, which values such as `y:Shape` may rely on."""
        namespace, local, prefix = split_name(name)
        tag = f"{prefix}:{local}" if prefix else local
        needed = {**declared, prefix: namespace}
        written = []
        for attribute, value in attributes.items():
            namespace, local, prefix = split_name(attribute)
            if prefix:
                needed[prefix] = namespace
            written.append((f"{prefix}:{local}" if prefix else local, value))
        new = {prefix: uri for prefix, uri in sorted(needed.items()) if self._bound.get(prefix) != uri}
        self._open.append((tag, {prefix: self._bound.get(prefix) for prefix in new}))
        self._bound.update(new)
        written[:0] = [(f"xmlns:{prefix}" if prefix else "xmlns", uri) for prefix, uri in new.items()]
        text = "".join(f' {attribute}="{value.translate(ATTRIBUTE_ESCAPES)}"' for attribute, value in written)
        self.pieces += (f"<{tag}{text}", ">")
        self._start_tag_end = len(self.pieces)

    def text(self, text: str) -> None:
        self.pieces.append(escape_text(text))

    def end(self) -> None:
        tag, shadowed = self._open.pop()
        self._bound.update(shadowed)
        if self._start_tag_end == len(self.pieces):
            self.pieces[-1] = "/>"
            self._start_tag_end = -1
        else:
            self.pieces.append(f"</{tag}>")
        if not self._open:
            self._done("".join(self.pieces))

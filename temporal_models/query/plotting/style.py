"""The colours and the text settings that the pictures share."""

from typing import Any, Final

from matplotlib.axes import Axes

from temporal_models.diagnostics.text import printable

WIDTH: Final = 9.0
COLOURS: Final = {"graph": "#2e7d4f", "node": "#1f5fa8", "edge": "#c2571a", "hyperedge": "#6b4c9a"}
VALUE_COLOURS: Final = ("#cfe3f5", "#fbd5b5", "#cdeac0", "#e4d4f2", "#fbe9a7", "#f7cdd6", "#c5e9e5", "#dedede")
MUTED: Final = "#555555"
AS_TEXT: Final[dict[str, Any]] = {"parse_math": False, "usetex": False}
"""For any text that comes from a graph, where a dollar sign is only a dollar sign."""


def fitted(text: str, length: int) -> str:
    text = printable(text[: length + 1])
    return text if len(text) <= length else f"{text[: length - 1]}…"


def fitted_name(text: str, length: int) -> str:
    """Loses its middle, since ids often differ at the end only."""
    text = printable(text if len(text) <= 2 * length else text[:length] + text[-length:])
    return text if len(text) <= length else f"{text[: length // 2]}…{text[length // 2 + 1 - length :]}"


def tidy(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="x", color="#e6e6e6", linewidth=0.8)
    axes.set_axisbelow(True)

"""The style sheet, and the looks of the data as keywords for matplotlib.

Colour never speaks alone: a shape or a dash goes with it.
"""

from pathlib import Path
from typing import Any

STYLE_SHEET = Path(__file__).with_name("faultbook.mplstyle")

INK = "#1b1f24"
GREY = "#5f6873"
GRID = "#e3e6ea"
BLUE = "#17548f"
MID_BLUE = "#9dbddd"
LIGHT_BLUE = "#b9d0e8"
PALE_BLUE = "#dce8f4"
ORANGE = "#c2500a"
PALE_ORANGE = "#fbe7d8"
GREEN = "#00795a"
PURPLE = "#a04f8b"

DASHED = (0, (5, 2.5))
LONG_DASHED = (0, (9, 2.5))
SHORT_DASHED = (0, (2.6, 1.6))
DOTTED = (0, (1.2, 1.8))
DASH_DOT = (0, (5, 1.8, 1.2, 1.8))

Look = dict[str, Any]

CURVE: Look = {"color": BLUE, "linewidth": 1.4}
TARGET: Look = {"color": ORANGE, "linewidth": 1.1, "linestyle": DASHED}
REFERENCE: Look = {"color": INK, "linewidth": 0.8, "linestyle": DOTTED}
LIMIT: Look = {"color": GREEN, "linewidth": 1.0, "linestyle": DASH_DOT}
# For curves that share an Axes.
SERIES: tuple[Look, ...] = (
    {"color": INK, "linewidth": 0.9},
    {"color": ORANGE, "linestyle": DASHED},
    {"color": GREEN, "linestyle": DASH_DOT},
    {"color": PURPLE, "linestyle": SHORT_DASHED},
    {"color": GREY, "linestyle": DOTTED},
    {"color": BLUE, "linestyle": LONG_DASHED},
)

# A point on the frame is drawn whole.
_MARKER: Look = {"linestyle": "none", "markeredgewidth": 0, "clip_on": False, "zorder": 3}
POINT: Look = _MARKER | {"color": BLUE, "marker": "o", "markersize": 4.6}
ALERT: Look = _MARKER | {"color": ORANGE, "marker": "D", "markersize": 5.2}
RING: Look = POINT | {"markersize": 3, "markerfacecolor": "white", "markeredgewidth": 0.8}

"""The look that all figures share. Colour never speaks alone: a shape or a dash goes with it."""

from dataclasses import dataclass
from typing import Literal

WIDTH = 240.0  # 85 mm: two fit across A4, and one across a phone
MARGIN = 4.0
BOUND_LENGTH = 8.0

INK = "#1b1f24"
GREY = "#5f6873"
RULE = "#9aa3ad"
GRID = "#e3e6ea"
WHITE = "#ffffff"
BLUE = "#17548f"
MID_BLUE = "#9dbddd"
PALE_BLUE = "#dce8f4"
ORANGE = "#c2500a"
PALE_ORANGE = "#fbe7d8"
GREEN = "#00795a"
PURPLE = "#a04f8b"

Dashes = tuple[float, ...]
DASHED: Dashes = (5, 2.5)
LONG_DASHED: Dashes = (9, 2.5)
DOTTED: Dashes = (1.2, 1.8)
DASH_DOT: Dashes = (5, 1.8, 1.2, 1.8)
SHORT_DASHED: Dashes = (2.6, 1.6)


@dataclass(frozen=True)
class Pen:
    colour: str
    width: float = 1.0
    dashes: Dashes = ()


@dataclass(frozen=True)
class Mark:
    """A point. The shapes "down", "up" and "left" are the arrows of a lone bound."""

    colour: str
    shape: Literal["dot", "diamond", "down", "up", "left"] = "dot"
    radius: float = 2.3
    hollow: bool = False


@dataclass(frozen=True)
class Fill:
    colour: str


Style = Pen | Mark | Fill

CURVE = Pen(BLUE, 1.4)
TARGET = Pen(ORANGE, 1.1, DASHED)
REFERENCE = Pen(INK, 0.8, DOTTED)
LIMIT = Pen(GREEN, 1.0, DASH_DOT)
AXIS = Pen(RULE, 0.6)
GRID_LINE = Pen(GRID, 0.5)
BAND = Fill(PALE_BLUE)
INNER_BAND = Fill("#b9d0e8")
POINT = Mark(BLUE)
ALERT = Mark(ORANGE, "diamond", 3.9)

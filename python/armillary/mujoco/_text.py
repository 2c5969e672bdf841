"""Text over a picture, where MuJoCo would put it and of that height, but in Armillary's own font."""

import itertools

import mujoco

from ._context import MjrContext, lettering
from ._framebuffer import Rect
from ._warnings import warn_once

Color = tuple[float, float, float]

BLACK: Color = (0, 0, 0)
GREY: Color = (0.7, 0.7, 0.7)
WHITE: Color = (1, 1, 1)
PLATE_ALPHA = 0.5
# Pixels around a plate and between its lines, before its text, and by which it is wider than that.
PADDING = 5
INDENT = 3
SPARE_WIDTH = 13
# Two columns' plates overlap by this many pixels.
OVERLAP = 2

# For each `mjtGridPos`, where a plate stands: 0 is the left or the bottom, and 1 the right or the top.
ANCHORS = [(0, 1), (1, 1), (0, 0), (1, 0), (0.5, 1), (0.5, 0), (0, 0.5), (1, 0.5)]


def _line_height(context: MjrContext, font: int) -> int:
    return context.charHeightBig if int(font) == int(mujoco.mjtFont.mjFONT_BIG) else context.charHeight


def _width(context: MjrContext, font: int, text: str) -> int:
    return int(lettering(text, _line_height(context, font)).shape[1])


def write(context: MjrContext, font: int, text: str, place: tuple[int, int], color: Color) -> None:
    """One line, from its bottom left corner."""
    warn_once("text is drawn in another font than MuJoCo's")
    coverage = lettering(text, _line_height(context, font))
    height, width = coverage.shape
    rect = Rect(place[0], place[1] + _line_height(context, font) - height, width, height)
    if int(font) == int(mujoco.mjtFont.mjFONT_SHADOW):
        for across, up in itertools.product((-1, 1), repeat=2):
            context.framebuffer.blend(Rect(rect.left + across, rect.bottom + up, width, height), BLACK, coverage)
    context.framebuffer.blend(rect, color, coverage)


def write_centred(context: MjrContext, font: int, text: str, within: Rect, color: Color) -> None:
    left = within.left + max(within.width - _width(context, font, text), 0) // 2
    bottom = within.bottom + (within.height - _line_height(context, font)) // 2
    write(context, font, text, (left, bottom), color)


def overlay(context: MjrContext, font: int, position: int, viewport: Rect, first: str, second: str) -> None:
    """One column of lines on a dark plate, or two side by side."""
    if not 0 <= position < len(ANCHORS):
        raise ValueError(f"mjr_overlay: {position} is not an mjtGridPos")
    columns = [(first, GREY), (second, WHITE)] if second else [(first, WHITE)]
    starts_at_the_left = position in (int(mujoco.mjtGridPos.mjGRID_TOPLEFT), int(mujoco.mjtGridPos.mjGRID_BOTTOMLEFT))
    across, up = ANCHORS[position]
    step = _line_height(context, font) + PADDING
    taken = 0
    for text, color in columns if starts_at_the_left else reversed(columns):
        lines = text[: mujoco.mjMAXOVERLAY].split("\n")
        width = max(_width(context, font, line) for line in lines) + SPARE_WIDTH
        height = len(lines) * step
        left = taken + PADDING if across == 0 else int((viewport.width - taken - width) * across) - 1 - PADDING
        bottom = PADDING if up == 0 else int((viewport.height - height) * up) - 1 - PADDING
        plate = Rect(viewport.left + left, viewport.bottom + bottom, width, height)
        context.framebuffer.blend(plate, BLACK, PLATE_ALPHA)
        for row, line in enumerate(reversed(lines)):
            write(context, font, line, (plate.left + INDENT, plate.bottom + row * step + PADDING), color)
        taken = width - OVERLAP

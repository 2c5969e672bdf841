"""The offscreen buffer of a context."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _native


class Rect(NamedTuple):
    """An `MjrRect`. Rows count from the bottom."""

    left: int
    bottom: int
    width: int
    height: int

    def is_empty(self) -> bool:
        return self.width <= 0 or self.height <= 0


Rows = tuple[slice, slice]


class Framebuffer:
    """Colours, and depths from 1 at the near plane to 0 at the far one. It is only as large as what has been drawn."""

    def __init__(self) -> None:
        self.rgb: NDArray[np.uint8] = np.zeros((0, 0, 3), np.uint8)
        self.depths: NDArray[np.float32] = np.zeros((0, 0), np.float32)

    def is_exactly(self, rect: Rect) -> bool:
        return rect == (0, 0, *self.depths.shape[::-1])

    def grow_to_hold(self, rect: Rect) -> None:
        height, width = self.depths.shape
        more_rows = min(rect.bottom + rect.height, _native.LARGEST_SIDE) - height
        more_columns = min(rect.left + rect.width, _native.LARGEST_SIDE) - width
        if more_rows > 0 or more_columns > 0:
            padding = (0, max(more_rows, 0)), (0, max(more_columns, 0))
            self.rgb = np.pad(self.rgb, (*padding, (0, 0)))
            self.depths = np.pad(self.depths, padding)

    def overlap(self, rect: Rect) -> tuple[Rows, Rows]:
        """What a rectangle shares with the buffer, as an index into the buffer and one into the rectangle."""
        height, width = self.depths.shape
        rows, own_rows = _overlap(rect.bottom, rect.height, height)
        columns, own_columns = _overlap(rect.left, rect.width, width)
        return (rows, columns), (own_rows, own_columns)

    def paste(self, rect: Rect, rgb: NDArray[np.uint8], depths: NDArray[np.float32] | None) -> None:
        self.grow_to_hold(rect)
        here, there = self.overlap(rect)
        self.rgb[here] = rgb[there]
        if depths is not None:
            self.depths[here] = depths[there]

    def blend(self, rect: Rect, color: tuple[float, float, float], alpha: float | NDArray[np.float32]) -> None:
        """Lays a colour over a rectangle, with one alpha or with one for each pixel."""
        if rect.is_empty():
            return
        self.grow_to_hold(rect)
        here, there = self.overlap(rect)
        shares = np.broadcast_to(np.clip(alpha, 0, 1), (rect.height, rect.width))[there][..., None]
        self.rgb[here] = np.rint(np.clip(color, 0, 1) * 255 * shares + self.rgb[here] * (1 - shares))


def _overlap(start: int, length: int, whole: int) -> tuple[slice, slice]:
    first = max(start, 0)
    end = max(min(start + length, whole), first)
    return slice(first, end), slice(first - start, end - start)

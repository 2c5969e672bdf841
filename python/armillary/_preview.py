"""Pictures of images, for a person to look at in a notebook."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

MOST_FRAMES = 16
SHEET_COLUMNS = 4
#: The grey of the furthest surface. The nearest is white.
FURTHEST_GREY = 48
#: 2^32 over the golden ratio, which takes neighbouring ids to colours that are far apart.
GOLDEN_MULTIPLIER = np.uint32(0x9E3779B9)


def picture(output: str, image: NDArray[Any]) -> NDArray[np.uint8]:
    """An (H, W, 3) picture of any output, which is black where nothing is. RGBA stays as it is."""
    if output in ("color", "rgba"):
        return image
    if output == "normals":
        levels = (image * 127.5 + 128) * image.any(axis=-1, keepdims=True)
    elif output == "flow":
        # Red is to the right and green is down, from grey for what is still.
        shifts = np.nan_to_num(image)
        levels = np.dstack([shifts * (127 / max(np.abs(shifts).max(), 1)), np.zeros(image.shape[:2])]) + 128
    elif output in ("ids", "instances"):
        levels = (image * GOLDEN_MULTIPLIER)[..., None] >> np.array([24, 16, 8], dtype=np.uint32) & 0xFF
    else:
        seen = image[image != 0]
        greys = np.interp(image, (seen.min(), seen.max()), (255, FURTHEST_GREY)) if seen.size else image
        levels = np.dstack([greys * (image != 0)] * 3)
    return np.ascontiguousarray(levels, dtype=np.uint8)


def contact_sheet(pictures: list[NDArray[np.uint8]]) -> NDArray[np.uint8]:
    """Pictures of one size, in rows."""
    columns = min(len(pictures), SHEET_COLUMNS)
    filled = pictures + [np.zeros_like(pictures[0])] * (-len(pictures) % columns)
    return np.vstack([np.hstack(filled[first : first + columns]) for first in range(0, len(filled), columns)])

"""Where MuJoCo draws the grid lines of a plane. Light is worked out where they cross, so they show in the picture."""

import math

import mujoco
import numpy as np
from numpy.typing import NDArray

MOST_CELLS: int = mujoco.mjMAXPLANEGRID
# An endless plane is this many times as wide as the far plane is distant, which takes it beyond the skybox.
ENDLESS_WIDTH = 2.1


def grid_lines(model: mujoco.MjModel, geom: int, axis: int) -> NDArray[np.float32]:
    """For each line across x or y, its place and its texture coordinate."""
    half_width = float(model.geom_size[geom, axis])
    if half_width > 0:
        places = _bounded(half_width, float(model.geom_size[geom, 2]))
        shares = (places + half_width) / (2 * half_width)
        coordinates = shares if axis == 0 else 1 - shares
    else:
        places = _endless(model, geom, axis)
        coordinates = places / 2 if axis == 0 else -places / 2
    return np.stack([places, coordinates], axis=1).astype(np.float32)


def _bounded(half_width: float, half_spacing: float) -> NDArray[np.float64]:
    """An even number of whole cells about the middle, and what is left over at either end."""
    half_spacing = max(half_spacing, half_width / (MOST_CELLS - 2))
    cells_each_way = math.floor(half_width / half_spacing) // 2
    inner = np.arange(-cells_each_way, cells_each_way + 1) * 2 * half_spacing
    return np.concatenate([[-half_width], inner, [half_width]])


def _endless(model: mujoco.MjModel, geom: int, axis: int) -> NDArray[np.float64]:
    """The scene moves such a plane along with the camera in steps, so it needs room for a step on either side."""
    width = ENDLESS_WIDTH * model.vis.map.zfar * model.stat.extent
    material = model.geom_matid[geom]
    repeat = float(model.mat_texrepeat[material, axis]) if material >= 0 else 0.0
    step = 2 / repeat if repeat > 0 else width / (MOST_CELLS - 2)
    half_width: float = width / 2 + step
    return np.linspace(-half_width, half_width, MOST_CELLS + 1, dtype=np.float64)

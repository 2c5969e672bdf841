"""Ways to make a 4x4 pose."""

import numpy as np

from . import _checks
from ._checks import ArrayLike, Floats

#: For each axis that can be up: that axis, and what is up the picture when a camera looks straight down.
UPWARDS = {"y": ((0, 1, 0), (0, 0, -1)), "z": ((0, 0, 1), (0, 1, 0))}
#: A gaze within this many radians of the vertical counts as vertical.
VERTICAL = 1e-9


def translation(x: float, y: float, z: float) -> Floats:
    """The pose that moves to (x, y, z), and does not turn."""
    pose = np.eye(4)
    pose[:3, 3] = _checks.number("x", x), _checks.number("y", y), _checks.number("z", z)
    return pose


def facing(position: Floats, gaze: Floats, up: str, argument: str) -> Floats:
    """The upright pose at a position with +Z along a gaze, in OpenCV's axes."""
    if not gaze.any():
        raise ValueError(f"{argument}: it gives no direction to face")
    ahead = _unit(gaze)
    zenith, beyond = UPWARDS[up]
    right = np.cross(ahead, zenith)
    if np.abs(right).max() < VERTICAL:
        right = np.cross(ahead, beyond)
    right = _unit(right)
    pose = np.eye(4)
    pose[:3] = np.column_stack([right, np.cross(ahead, right), ahead, position])
    return pose


def _unit(vector: ArrayLike) -> Floats:
    # Scaled first, so that no square overflows. Written out, since the last bit of a BLAS norm depends on the machine.
    x, y, z = np.divide(vector, np.abs(vector).max())
    return np.array([x, y, z], dtype=np.float64) / float(np.sqrt(x * x + y * y + z * z))

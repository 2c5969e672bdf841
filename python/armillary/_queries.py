"""Inverse kinematics and rays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import _checks
from ._base import EngineBase
from ._checks import ArrayLike, Floats

#: A target's axes may be this far from square and of unit length, as they are when typed to three places.
ROTATION_TOLERANCE = 2e-3


@dataclass(frozen=True, eq=False)
class Solution:
    """The nearest pose that `Engine.ik` found."""

    #: (J,), for `Engine.set_joints`. All are within their limits, and those that do not move the tip are as they were.
    joints: Floats
    #: Whether the tip is within 1e-6 m and 1e-5 rad of the target.
    reached: bool
    #: The distance that remains.
    position_error: float
    #: The angle that remains, or 0 if the target was a point.
    orientation_error: float


@dataclass(frozen=True, eq=False)
class Hits:
    """What each ray of `Engine.cast_rays` met. The arrays have the rays' own leading shape."""

    #: From the ray's origin, or infinite for a miss.
    distances: Floats
    #: The id of the node that was met, or 0.
    ids: NDArray[np.uint32]
    #: (..., 3) in the world, or 0.
    points: Floats
    #: (..., 3): the triangle's unit normal in the world, on the side that was met, or 0.
    normals: Floats


class Queries(EngineBase):
    """Questions, which change nothing."""

    def ik(self, tip: str, target: ArrayLike) -> Solution:
        """Finds the joint values that bring the node `tip` to a point (3,) or a pose (4, 4) in the world.

        It starts from the present values, and gives the same answer every time. It knows nothing of collisions. The
        engine is not moved: pass the solution's `joints` to `set_joints`.
        """
        goal = _checks.floats("target", target, (3,), (4, 4))
        has_attitude = goal.shape == (4, 4)
        if has_attitude:
            pose = _checks.poses("target", goal)
            axes = pose[:3, :3]
            is_square = np.abs(axes).max() < 2 and np.abs(axes.T @ axes - np.eye(3)).max() < ROTATION_TOLERANCE
            if not is_square or np.linalg.det(axes) < 0:
                raise ValueError("target: its upper left 3x3 must be a rotation")
        else:
            pose = np.eye(4)
            pose[:3, 3] = goal
        with self._lock:
            values, reached, distance, angle = self._world.solve(
                self._node(tip, "tip"), pose.ravel().tolist(), has_attitude
            )
        return Solution(np.array(values, dtype=np.float64), reached, distance, angle)

    def cast_rays(self, origins: ArrayLike, directions: ArrayLike) -> Hits:
        """Finds the nearest triangle that each ray in the world meets, from either side and whatever its colour.

        Both arrays are (3,) or (..., 3), and are broadcast, so a lidar needs only one origin. Directions may have any
        length but zero. Hidden nodes are passed through. It runs on all cores, and Ctrl-C interrupts it.
        """
        starts = _vectors("origins", origins)
        ways = _vectors("directions", directions)
        longest = np.abs(ways).max(axis=-1, keepdims=True)
        if not longest.all():
            raise ValueError("directions: none may be zero")
        try:
            rays = np.concatenate(np.broadcast_arrays(starts, ways / longest), axis=-1)
        except ValueError:
            raise ValueError(f"directions: the shape {ways.shape} does not fit `origins`, {starts.shape}") from None
        found = np.empty((*rays.shape[:-1], 7))
        ids = np.empty(rays.shape[:-1], dtype=np.uint32)
        with self._lock:
            self._world.cast(np.ascontiguousarray(rays), found, ids)
        return Hits(found[..., 0].copy(), ids, found[..., 1:4].copy(), found[..., 4:].copy())


def _vectors(argument: str, value: ArrayLike) -> Floats:
    vectors = _checks.floats(argument, value)
    if vectors.shape[-1:] != (3,):
        raise ValueError(f"{argument}: expected the shape (3,) or (..., 3), not {vectors.shape}")
    return vectors

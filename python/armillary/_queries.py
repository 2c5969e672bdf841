"""Inverse kinematics, and paths."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from . import _checks
from ._checks import ArrayLike, Floats
from ._joints import Joints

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


class Queries(Joints):
    """Questions, which change nothing."""

    def ik(self, tip: str, target: ArrayLike, *, avoid_collisions: bool = False) -> Solution:
        """Finds the joint values that bring the node `tip` to a point (3,) or a pose (4, 4) in the world.

        It starts from the present values, and gives the same answer every time. The engine is not moved: pass the
        solution's `joints` to `set_joints`.

        With `avoid_collisions`, it takes only a posture in which nothing that those joints move collides. If none of
        those reaches the target, it gives the nearest that it has found, or else the present posture.
        """
        is_careful = _checks.flag("avoid_collisions", avoid_collisions)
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
                self._node(tip, "tip"), pose.ravel().tolist(), has_attitude, is_careful
            )
            self._pass_on_warnings()
        return Solution(np.array(values, dtype=np.float64), reached, distance, angle)

    def plan(self, goal: ArrayLike | Mapping[str, float], *, seed: int = 0) -> Floats | None:
        """Finds a smooth path from the present joint values to `goal`, with no collision along any straight step.

        `goal` is (J,), or a dict by name for some joints. The path is (N, J), and the same `seed` gives the same one.
        The engine is not moved. It is None if something collides at the start or at the goal, which `collisions` can
        tell, or if no way was found. A joint that is at its goal may still move to make way, unless it is on another
        robot or drives a gripper's jaws.
        """
        number = _checks.whole("seed", seed, 0, 2**64 - 1)
        with self._lock:
            if isinstance(goal, Mapping):
                by_id = dict(zip(self._joint_ids.values(), self._world.joint_values(), strict=True))
                for name, value in goal.items():
                    if self._joint(name) not in by_id:
                        raise ValueError(f"goal: joint `{name}` mimics another, so give a value for that one")
                    by_id[self._joint(name)] = _checks.number(f"goal[{name!r}]", value)
                values = list(by_id.values())
            else:
                values = _checks.floats("goal", goal, (len(self._joint_ids),)).tolist()
            path = self._world.plan(values, number)
            self._pass_on_warnings()
        return None if path is None else np.array(path, dtype=np.float64).reshape(len(path), len(values))

"""An engine's joints."""

from collections.abc import Mapping

import numpy as np

from . import _checks
from ._base import EngineBase
from ._checks import ArrayLike, Floats
from ._errors import warn


class Joints(EngineBase):
    """Values are in radians or metres. A joint that mimics another follows it, and is in none of the lists."""

    @property
    def joint_names(self) -> list[str]:
        """The names of the J joints that can be set, in the order of their links in the file."""
        with self._lock:
            return list(self._joint_ids)

    @property
    def joint_limits(self) -> Floats:
        """(J, 2): the least and the greatest value of each joint, which are infinite if it has no limits."""
        with self._lock:
            return np.array([limits for *_, limits in self._world.joints()], dtype=np.float64).reshape(-1, 2)

    @property
    def joints(self) -> Floats:
        """(J,): a copy of the value of each joint."""
        with self._lock:
            return np.array(self._world.joint_values(), dtype=np.float64)

    def set_joints(self, joints: ArrayLike | Mapping[str, float]) -> None:
        """Holds joints at these values: a (J,) array for all of them, or a dict by name for some.

        A value beyond a joint's limits stops at the limit, with a `SceneWarning`.
        """
        with self._lock:
            if self._world.set_joints_if_plain(joints):
                return
            if isinstance(joints, Mapping):
                ids = [self._joint(name) for name in joints]
                values = [_checks.number(f"joints[{name!r}]", value) for name, value in joints.items()]
            else:
                ids = list(self._joint_ids.values())
                values = _checks.floats("joints", joints, (len(ids),)).tolist()
            self._warn_of_limits(ids, np.array(values, dtype=np.float64))
            self._world.set_joints(ids, values)

    def _joint(self, name: str) -> int:
        return self._joint_ids.get(name) or self._world.joint(_checks.text("joints", name))

    def _warn_of_limits(self, ids: list[int], values: Floats) -> None:
        name = self._world.beyond_limits(ids, values)
        if name is not None:
            # With the value left out, Python shows this once for each joint and not in every frame.
            warn(f"joints: a value of `{name}` is beyond its limits, so it stops at the limit")

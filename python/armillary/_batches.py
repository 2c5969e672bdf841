"""Drawing many frames in one call."""

import functools
import inspect
import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from . import _checks, _settings
from ._base import NodeSetting
from ._checks import ArrayLike, Color, Floats
from ._drawing import Drawing
from ._frame import Batch, Output
from ._joints import Joints
from ._journal import SCENE
from ._labels import DepthFaults, Snapshot
from ._looks import Looks, for_each
from ._pictures import PictureLike

#: For some keywords of a `set_` method, a value for each frame.
Columns = Mapping[str, Iterable[Any]]
#: The settings of each frame, by the argument that they come from.
Rows = dict[str, list[list[NodeSetting]]]
Checked = TypeVar("Checked")


class Changes(NamedTuple):
    """What differs from frame to frame of a batch. Nodes are given by id."""

    frames: int
    cameras: list[int | None]
    times: Floats | None
    joint_ids: list[int]
    joint_values: Floats
    poses: list[tuple[int, Floats]]
    #: Empty, or a list for each frame.
    settings: list[list[NodeSetting]]


class Batches(Drawing, Joints, Looks):
    """Each thread poses and restyles a copy of the engine."""

    def render_batch(
        self,
        camera: str | Sequence[str] | None = None,
        outputs: Output | Iterable[Output] = ("color",),
        *,
        joints: ArrayLike | Mapping[str, ArrayLike] | None = None,
        poses: Mapping[str, ArrayLike] | None = None,
        times: ArrayLike | None = None,
        materials: Mapping[str, Columns] | None = None,
        lights: Mapping[str, Columns] | None = None,
        lenses: Mapping[str, Columns] | None = None,
        environment: Columns | None = None,
        backgrounds: Iterable[Color | PictureLike] | None = None,
        effects: Columns | None = None,
        size: tuple[int, int] | None = None,
        samples: Literal[1, 4] = 4,
        shadows: bool = True,
        annotations: bool = False,
        since: Snapshot | None = None,
        depth_faults: DepthFaults | None = None,
    ) -> Batch:
        """Draws N frames across all cores, and leaves the engine as it was. Ctrl-C interrupts it.

        Each frame has the bytes that `render` gives after `set_time`, `set_joints` and `set_pose`, parents first, and
        then the other changes in the order of these arguments.

        Args:
            camera: One name for all frames, or a list of N.
            outputs: As for `render`.
            joints: An (N, J) array, or a dict of (N,) arrays by name.
            poses: A dict of (N, 4, 4) arrays by name: world from node. The camera can be among them.
            times: (N,) seconds.
            materials: By name, N values for keywords of `set_material`, as in `{"crate": {"roughness": [0.2, 0.7]}}`.
            lights: The same for `set_light`.
            lenses: The same for `set_lens`. Every frame is still drawn at one size.
            environment: N values for keywords of `set_environment`.
            backgrounds: N colours or pictures.
            effects: N values for keywords of `set_effects`.
            size: As for `render`. It is needed if the cameras differ in size.
            samples: As for `render`.
            shadows: As for `render`.
            annotations: As for `render`.
            since: Without it, each frame's flow is from the frame before, and the first's from the engine as it is.
            depth_faults: Each frame adds its number to the seed.
        """
        with self._lock:
            looks = self._node_rows(materials, lights, lenses) | self._scene_rows(environment, backgrounds, effects)
            changes = self._changes(camera, joints, poses, times, looks)
            style = samples, shadows, annotations
            request = self._request(changes.cameras, outputs, size, style, since, depth_faults, is_batch=True)
            batch = Batch(self._world.draw_batch(changes, request))
            self._pass_on_warnings()
            return batch

    def _node_rows(
        self,
        materials: Mapping[str, Columns] | None,
        lights: Mapping[str, Columns] | None,
        lenses: Mapping[str, Columns] | None,
    ) -> Rows:
        rows: Rows = {}
        for argument, name, columns in _by_name("materials", materials):
            each = _rows(argument, columns, _settings.material)
            rows[argument] = [self._for_meshes(name, settings) for settings in each]
        for argument, name, columns in _by_name("lights", lights):
            rows[argument] = [self._for_light(name, settings) for settings in _rows(argument, columns, _settings.light)]
        for argument, name, columns in _by_name("lenses", lenses):
            rows[argument] = _rows(argument, columns, functools.partial(self._for_lens, name))
        for argument, frames in rows.items():
            # A thread keeps a node's settings from frame to frame, so one that was left out would be another frame's.
            if len({tuple(topic for _, topic, _ in settings) for settings in frames}) > 1:
                raise ValueError(f"{argument}: a keyword cannot be None in only some frames")
        return rows

    def _scene_rows(
        self, environment: Columns | None, backgrounds: Iterable[Color | PictureLike] | None, effects: Columns | None
    ) -> Rows:
        rows: Rows = {}
        if environment is not None:
            each = _rows("environment", environment, _settings.environment)
            rows["environment"] = [self._for_environment(settings) for settings in each]
        if backgrounds is not None:
            each = _rows("backgrounds", {"color": backgrounds}, _settings.background)
            rows["backgrounds"] = [for_each([SCENE], settings) for settings in each]
        if effects is not None:
            rows["effects"] = [for_each([SCENE], settings) for settings in _rows("effects", effects, _settings.effects)]
        return rows

    def _changes(
        self,
        camera: str | Sequence[str] | None,
        joints: ArrayLike | Mapping[str, ArrayLike] | None,
        poses: Mapping[str, ArrayLike] | None,
        times: ArrayLike | None,
        looks: Rows,
    ) -> Changes:
        """Checks what a batch varies, and counts its frames."""
        counts: dict[str, int] = {}

        def counted(argument: str, rows: Floats) -> Floats:
            counts[argument] = len(rows)
            return rows

        if isinstance(camera, str) or not isinstance(camera, Iterable):
            cameras = [self._camera(camera)]
        else:
            cameras = [self._camera(name) for name in camera]
            counts["camera"] = len(cameras)

        joint_ids = []
        columns = []
        if isinstance(joints, Mapping):
            for name, values in joints.items():
                argument = f"joints[{name!r}]"
                joint_ids.append(self._joint(name))
                columns.append(counted(argument, _checks.floats(argument, values, ("N",))))
        elif joints is not None:
            joint_ids = list(self._joint_ids.values())
            columns.append(counted("joints", _checks.floats("joints", joints, ("N", len(joint_ids)))))

        if not isinstance(poses, Mapping | None):
            raise TypeError(f"poses: expected a dict of (N, 4, 4) arrays by name, not {type(poses).__name__}")
        moved = []
        for name, matrices in (poses or {}).items():
            argument = f"poses[{name!r}]"
            moved.append((self._node(name, "poses"), counted(argument, _checks.poses(argument, matrices, ("N", 4, 4)))))

        seconds = None if times is None else counted("times", _checks.floats("times", times, ("N",)))
        counts.update({argument: len(frames) for argument, frames in looks.items()})
        count = _agreed(counts)
        joint_values = np.ascontiguousarray(np.column_stack(columns)) if columns else np.empty((count, 0))
        self._warn_of_limits(joint_ids, joint_values)
        settings = [list(itertools.chain(*of_frame)) for of_frame in zip(*looks.values(), strict=True)]
        return Changes(count, cameras, seconds, joint_ids, joint_values, moved, settings)


def _by_name(argument: str, given: Mapping[str, Columns] | None) -> list[tuple[str, str, Columns]]:
    if not isinstance(given, Mapping | None):
        raise TypeError(f"{argument}: expected a dict by name, not {type(given).__name__}")
    return [(f"{argument}[{name!r}]", name, columns) for name, columns in (given or {}).items()]


def _rows(argument: str, columns: Columns, check: Callable[..., Checked]) -> list[Checked]:
    """What `check` makes of each frame's keywords."""
    if not isinstance(columns, Mapping) or not columns:
        raise TypeError(f"{argument}: expected a dict with a value for each frame under each keyword")
    lists = {}
    for keyword, values in columns.items():
        _checks.choice(argument, keyword, inspect.signature(check).parameters)
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise TypeError(f"{argument}: expected a value for each frame, but `{keyword}` is {values!r}")
        lists[keyword] = list(values)
    rows = []
    for frame in range(_agreed({f"{argument}[{keyword!r}]": len(values) for keyword, values in lists.items()})):
        try:
            rows.append(check(**{keyword: values[frame] for keyword, values in lists.items()}))
        except (TypeError, ValueError, FileNotFoundError) as error:
            raise type(error)(f"{argument}: in frame {frame}: {error}") from None
    return rows


def _agreed(counts: dict[str, int]) -> int:
    """The number of frames that every argument has."""
    if not counts:
        raise ValueError("joints: a batch needs something to vary: `joints`, `poses`, `times`, a look or the camera")
    first, count = next(iter(counts.items()))
    for argument, own in counts.items():
        if own != count:
            raise ValueError(f"{argument}: it has {own} frames, but {first} has {count}")
    return count

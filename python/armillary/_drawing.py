"""Drawing one frame, or many."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Literal, NamedTuple

import numpy as np

from . import _checks, _native
from ._cameras import USUAL_SIZE
from ._checks import ArrayLike, Floats
from ._frame import OUTPUTS, Batch, Frame, Output
from ._joints import Joints

#: So many sets of checked arguments are remembered.
MOST_CHECKED_DRAWS = 64


class Changes(NamedTuple):
    """What differs from frame to frame of a batch. Nodes are given by id."""

    frames: int

    cameras: list[int | None]
    times: Floats | None
    joint_ids: list[int]
    joint_values: Floats
    poses: list[tuple[int, Floats]]


class Drawing(Joints):
    """Both methods release the interpreter's lock, and give the same bytes on any number of threads."""

    def render(
        self,
        camera: str | None = None,
        outputs: Output | Iterable[Output] = ("color",),
        *,
        size: tuple[int, int] | None = None,
        samples: Literal[1, 4] = 4,
        shadows: bool = True,
        annotations: bool = False,
    ) -> Frame:
        """Draws what a camera sees.

        Args:
            camera: Its name. The default is the scene's own view, or else the first camera. With no camera at all, the
                whole scene is framed as it now stands.
            outputs: Any of "color", "depth", "ids", "normals" and "points". Only these are worked out.
            size: The (width, height), over which a calibrated camera's view is stretched. The default is that
                camera's own, or else 640x480.
            samples: 4 smooths the edges in `color`, and 1 is faster. The other images are the same with either.
            shadows: False turns off those of every light, which makes small frames several times as fast.
            annotations: Whether a scene file's labels, caption and orbit lines are drawn.
        """
        # A loop gives the same arguments again and again, and checking them each time would add 4% to a small frame.
        key = _as_key(camera, outputs, size, samples, shadows, annotations)
        with self._lock:
            checked = self._checked_draws.get(key)
            if checked is None:
                node = self._camera(camera)
                checked = node, self._request([node], outputs, size, samples, shadows, annotations)
                if key is not None and len(self._checked_draws) < MOST_CHECKED_DRAWS:
                    self._checked_draws[key] = checked
            frame = Frame(self._world.draw(*checked))
            self._pass_on_warnings()
            return frame

    def render_batch(
        self,
        camera: str | Sequence[str] | None = None,
        outputs: Output | Iterable[Output] = ("color",),
        *,
        joints: ArrayLike | Mapping[str, ArrayLike] | None = None,
        poses: Mapping[str, ArrayLike] | None = None,
        times: ArrayLike | None = None,
        size: tuple[int, int] | None = None,
        samples: Literal[1, 4] = 4,
        shadows: bool = True,
        annotations: bool = False,
    ) -> Batch:
        """Draws N frames across all cores, and leaves the engine as it was. Ctrl-C interrupts it.

        Each frame has the bytes that `render` gives after `set_time`, `set_joints` and `set_pose`, parents first.

        Args:
            camera: One name for all frames, or a list of N.
            outputs: As for `render`.
            joints: An (N, J) array, or a dict of (N,) arrays by name.
            poses: A dict of (N, 4, 4) arrays by name: world from node. The camera can be among them.
            times: (N,) seconds.
            size: As for `render`. It is needed if the cameras differ in size.
            samples: As for `render`.
            shadows: As for `render`.
            annotations: As for `render`.
        """
        with self._lock:
            changes = self._changes(camera, joints, poses, times)
            request = self._request(changes.cameras, outputs, size, samples, shadows, annotations)
            batch = Batch(self._world.draw_batch(changes, request))
            self._pass_on_warnings()
            return batch

    def _camera(self, name: str | None) -> int | None:
        return None if name is None else self._world.camera(_checks.text("camera", name))

    def _request(
        self,
        cameras: list[int | None],
        outputs: Output | Iterable[Output],
        size: tuple[int, int] | None,
        samples: int,
        shadows: bool,
        annotations: bool,
    ) -> _native.Request:
        if size is None:
            sizes = {self._world.camera_size(camera) or USUAL_SIZE for camera in set(cameras)}
            if len(sizes) > 1:
                raise ValueError(f"size: it is needed, since the cameras' own differ: {sorted(sizes)}")
            size = sizes.pop() if sizes else USUAL_SIZE
        return _native.Request(
            _checks.image_size(size),
            _outputs(outputs),
            _checks.choice("samples", samples, (1, 4)),
            _checks.flag("shadows", shadows),
            _checks.flag("annotations", annotations),
        )

    def _changes(
        self,
        camera: str | Sequence[str] | None,
        joints: ArrayLike | Mapping[str, ArrayLike] | None,
        poses: Mapping[str, ArrayLike] | None,
        times: ArrayLike | None,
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
        count = _agreed(counts)
        joint_values = np.ascontiguousarray(np.column_stack(columns)) if columns else np.empty((count, 0))
        self._warn_of_limits(joint_ids, joint_values)
        return Changes(count, cameras, seconds, joint_ids, joint_values, moved)


def _as_key(camera: object, outputs: object, size: object, *others: object) -> Hashable:
    """Something that equals the same arguments later. None for any that could change, or be used up."""
    if not (isinstance(outputs, (str, tuple, list)) and (size is None or type(size) is tuple)):
        return None
    key = (camera, tuple(outputs) if type(outputs) is list else outputs, size, others)
    try:
        hash(key)
    except TypeError:
        return None
    return key


def _agreed(counts: dict[str, int]) -> int:
    """The number of frames that every argument has."""
    if not counts:
        raise ValueError("joints: a batch needs something to vary: `joints`, `poses`, `times` or a list of cameras")
    first, count = next(iter(counts.items()))
    for argument, own in counts.items():
        if own != count:
            raise ValueError(f"{argument}: it has {own} frames, but {first} has {count}")
    return count


def _outputs(given: Output | Iterable[Output]) -> list[bool]:
    """Whether each is wanted."""
    names = [given] if isinstance(given, str) or not isinstance(given, Iterable) else given
    wanted = {_checks.choice("outputs", name, OUTPUTS) for name in names}
    if not wanted:
        raise ValueError("outputs: name at least one")
    return [output in wanted for output in OUTPUTS]

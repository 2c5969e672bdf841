"""Drawing one frame, and labelling it."""

from collections.abc import Hashable, Iterable
from typing import Literal

import numpy as np

from . import _checks, _native
from ._cameras import USUAL_SIZE, Cameras
from ._frame import OUTPUTS, Frame, Output
from ._labels import Annotation, Cutout, DepthFaults, Snapshot

#: So many sets of checked arguments are remembered.
MOST_CHECKED_DRAWS = 64


class Drawing(Cameras):
    """These release the interpreter's lock, and give the same bytes on any number of threads."""

    def render(
        self,
        camera: str | None = None,
        outputs: Output | Iterable[Output] = ("color",),
        *,
        size: tuple[int, int] | None = None,
        samples: Literal[1, 4] = 4,
        shadows: bool = True,
        annotations: bool = False,
        since: Snapshot | None = None,
        depth_faults: DepthFaults | None = None,
    ) -> Frame:
        """Draws what a camera sees.

        Args:
            camera: Its name. The default is the scene's own view, or else the first camera. With no camera at all, the
                whole scene is framed as it now stands.
            outputs: Any of "color", "rgba", "depth", "sensor_depth", "ids", "instances", "normals", "points" and
                "flow". Only these are worked out.
            size: The (width, height), over which a calibrated camera's view is stretched. The default is that
                camera's own, or else 640x480.
            samples: 4 smooths the edges in `color`, and 1 is faster. The other images are the same with either.
            shadows: False turns off those of every light, which makes small frames several times as fast.
            annotations: Whether a scene file's labels, caption and orbit lines are drawn.
            since: The `snapshot` that "flow" is measured from.
            depth_faults: Those of "sensor_depth". The default is a Kinect's, with the seed 0.
        """
        # A loop gives the same arguments again and again, and checking them each time would add 4% to a small frame.
        style = samples, shadows, annotations
        key = _as_key(camera, outputs, size, style) if since is None and depth_faults is None else None
        with self._lock:
            checked = self._checked_draws.get(key)
            if checked is None:
                node = self._camera(camera)
                checked = node, self._request([node], outputs, size, style, since, depth_faults)
                if key is not None and len(self._checked_draws) < MOST_CHECKED_DRAWS:
                    self._checked_draws[key] = checked
            frame = Frame(self._world.draw(*checked))
            self._pass_on_warnings()
            return frame

    def snapshot(self) -> Snapshot:
        """Where every node, vertex and camera is now. Give it to `render` as `since`, for the flow from now to then."""
        with self._lock:
            return Snapshot(self._world)

    def annotate(
        self,
        camera: str | None = None,
        *,
        names: Iterable[str] | None = None,
        size: tuple[int, int] | None = None,
        beyond_edges: bool = False,
    ) -> list[Annotation]:
        """The masks, boxes and pose of each instance that shows, in the order of their ids.

        Args:
            camera: As for `render`.
            names: Labels these nodes in place of the instances. Each takes in all that is under it, up to the next of
                them. So a group can be one thing, and a robot's links can each be one.
            size: As for `render`.
            beyond_edges: Whether what the picture's edges cut off counts as hidden, as in BOP. The amodal box and area
                then go on for up to one more width or height of the picture.
        """
        is_widened = _checks.flag("beyond_edges", beyond_edges)
        with self._lock:
            node = self._camera(camera)
            sides = self._sides([node], size)
            only = None if names is None else self._nodes(names, "names")
            found = self._world.annotate(node, self._request([node], "ids", sides), only, is_widened)
            self._pass_on_warnings()
        annotations = []
        for instance, name, matrices, fraction, (visible, amodal) in found:
            pose, file_pose = np.reshape(matrices, (2, 4, 4))
            cutouts = Cutout(*visible, sides), Cutout(*amodal, sides)
            annotations.append(Annotation(instance, name, pose, file_pose, fraction, *cutouts))
        return annotations

    def _sides(self, cameras: list[int | None], size: tuple[int, int] | None) -> tuple[int, int]:
        if size is None:
            sizes = {self._size_of(camera) for camera in set(cameras)}
            if len(sizes) > 1:
                raise ValueError(f"size: it is needed, since the cameras' own differ: {sorted(sizes)}")
            size = sizes.pop() if sizes else USUAL_SIZE
        return _checks.image_size(size)

    def _request(
        self,
        cameras: list[int | None],
        outputs: Output | Iterable[Output],
        size: tuple[int, int] | None,
        style: tuple[int, bool, bool] = (1, False, False),
        since: Snapshot | None = None,
        depth_faults: DepthFaults | None = None,
        is_batch: bool = False,
    ) -> _native.Request:
        sides = self._sides(cameras, size)
        wanted = _outputs(outputs)
        samples, shadows, annotations = style
        checked_style = (
            _checks.choice("samples", samples, (1, 4)),
            _checks.flag("shadows", shadows),
            _checks.flag("annotations", annotations),
        )
        _check_goes_with("since", since, Snapshot, "flow", wanted)
        _check_goes_with("depth_faults", depth_faults, DepthFaults, "sensor_depth", wanted)
        if since is None and wanted["flow"] and not is_batch:
            raise ValueError("since: 'flow' needs an earlier `snapshot()` to be measured from")
        moment = None if since is None else since._of(self._world)
        return _native.Request(sides, wanted, checked_style, moment, depth_faults)


def _check_goes_with(argument: str, value: object, kind: type, output: Output, wanted: dict[Output, bool]) -> None:
    if value is None:
        return
    if not isinstance(value, kind):
        raise TypeError(f"{argument}: expected a {kind.__name__}, not {type(value).__name__}")
    if not wanted[output]:
        raise ValueError(f"{argument}: it is only for {output!r}, which is not among the `outputs`")


def _as_key(camera: object, outputs: object, size: object, style: object) -> Hashable:
    """Something that equals the same arguments later. None for any that could change, or be used up."""
    if not (isinstance(outputs, (str, tuple, list)) and (size is None or type(size) is tuple)):
        return None
    key = (camera, tuple(outputs) if type(outputs) is list else outputs, size, style)
    try:
        hash(key)
    except TypeError:
        return None
    return key


def _outputs(given: Output | Iterable[Output]) -> dict[Output, bool]:
    """Whether each is wanted."""
    names = [given] if isinstance(given, str) or not isinstance(given, Iterable) else given
    wanted = {_checks.choice("outputs", name, OUTPUTS) for name in names}
    if not wanted:
        raise ValueError("outputs: name at least one")
    if "points" in wanted:
        # They are worked out from depths.
        wanted.add("depth")
    return {output: output in wanted for output in OUTPUTS}

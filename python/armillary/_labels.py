"""What goes into labels, and what comes out of them."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from . import _checks, _native
from ._checks import Floats

#: The first column, the first row, the width and the height, in whole pixels.
Box = tuple[int, int, int, int]


class Snapshot:
    """Where everything in an engine was at one moment, from `Engine.snapshot`. It holds only for that engine."""

    def __init__(self, world: _native.World) -> None:
        self._world = world
        self._moment = world.snapshot()

    def _of(self, world: _native.World) -> _native.Snapshot:
        if world is not self._world:
            raise ValueError("since: it is a snapshot of another engine")
        return self._moment

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Snapshot holds only for its own engine, so it cannot be pickled; take one in each process")


@dataclass(frozen=True)
class DepthFaults:
    """How a structured-light camera errs, for `Frame.sensor_depth`.

    The noise and the steps grow with the square of the depth. The model, and the defaults for the first Kinect, are
    from Khoshelham and Oude Elberink, "Accuracy and Resolution of Kinect Depth Data for Indoor Mapping Applications",
    Sensors 12(2), 2012.
    """

    #: The same seed gives the same noise. Give each frame its own.
    seed: int = 0
    #: The standard deviation of the noise at one metre, in metres.
    noise: float = 1.425e-3
    #: From one depth that can be given to the next, at one metre. At 0 there are no steps.
    step: float = 2.85e-3
    #: How far the projector is to the right of the camera. What it cannot see is lost.
    baseline: float = 0.075
    #: A surface is lost if it is turned further than this from the camera or from the projector.
    steepest: float = math.radians(80)
    #: So is one that is nearer than this.
    nearest: float = 0.0
    #: And one that is further than this.
    furthest: float = math.inf

    def __post_init__(self) -> None:
        _checks.whole("seed", self.seed, 0, 2**64 - 1)
        _checks.number("noise", self.noise, 0)
        _checks.number("step", self.step, 0)
        _checks.number("baseline", self.baseline)
        _checks.number("steepest", self.steepest, 0, math.pi / 2)
        nearest = _checks.number("nearest", self.nearest, 0)
        if self.furthest != math.inf and _checks.number("furthest", self.furthest) <= nearest:
            raise ValueError(f"furthest: it must be beyond `nearest`, {nearest:g}, not {self.furthest:g}")


class Cutout(NamedTuple):
    """A mask, of which only the box is stored. That may reach beyond the picture."""

    box: Box
    pixels: NDArray[np.bool_]
    picture_size: tuple[int, int]

    def in_picture(self) -> NDArray[np.bool_]:
        """The mask, as large as the picture."""
        left, top, _, _ = self.box
        width, height = self.picture_size
        inside = self.pixels[max(-top, 0) : height - top, max(-left, 0) : width - left]
        mask = np.zeros((height, width), dtype=np.bool_)
        mask[max(top, 0) :, max(left, 0) :][: inside.shape[0], : inside.shape[1]] = inside
        return mask


@dataclass(frozen=True, eq=False)
class Annotation:
    """One instance as a camera sees it, from `Engine.annotate`. What is amodal ignores whatever hides it."""

    #: That of its node, which its pixels have in `Frame.instances`.
    id: int
    name: str
    #: (4, 4): camera from object, in OpenCV's axes. It is for the vertices that `Engine.mesh` gives.
    pose: Floats = field(repr=False)
    #: The same for the vertices as its file has them: see `Engine.file_pose`.
    file_pose: Floats = field(repr=False)
    #: `area` over `amodal_area`.
    visible_fraction: float
    _visible: Cutout = field(repr=False)
    _amodal: Cutout = field(repr=False)

    @property
    def box(self) -> Box:
        """(x, y, width, height) in whole pixels, as in COCO."""
        return self._visible.box

    @property
    def amodal_box(self) -> Box:
        """The same, if nothing hid it."""
        return self._amodal.box

    @property
    def mask(self) -> NDArray[np.bool_]:
        """(H, W): where it shows."""
        return self._visible.in_picture()

    @property
    def amodal_mask(self) -> NDArray[np.bool_]:
        """(H, W): where it would show if nothing hid it."""
        return self._amodal.in_picture()

    @property
    def area(self) -> int:
        """How many pixels it shows in."""
        return int(np.count_nonzero(self._visible.pixels))

    @property
    def amodal_area(self) -> int:
        """How many it would show in if nothing hid it."""
        return int(np.count_nonzero(self._amodal.pixels))

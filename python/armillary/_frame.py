"""The images that have been drawn."""

import operator
from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from . import _checks, _native, _preview
from ._checks import Floats, PathLike

Output = Literal["color", "depth", "ids", "normals", "points", "rgba", "instances", "flow", "sensor_depth"]
OUTPUTS: tuple[Output, ...] = get_args(Output)

#: The image for each of those, or None, and then the numbers of the pose and of the camera matrix in one row.
Arrays = tuple[Any, ...]
POSE_NUMBERS = 16


class Images:
    """What a `Frame` and a `Batch` have in common."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays = arrays

    def _image(self, output: Output) -> NDArray[Any]:
        image: NDArray[Any] | None = self._arrays[OUTPUTS.index(output)]
        if image is None:
            raise AttributeError(f"{output!r} was not drawn; name it among the `outputs`")
        return image

    @property
    def outputs(self) -> tuple[Output, ...]:
        """The names of the images that it has."""
        return tuple(output for output, image in zip(OUTPUTS, self._arrays, strict=False) if image is not None)

    @property
    def color(self) -> NDArray[np.uint8]:
        """(H, W, 3) uint8: red, green and blue, in sRGB."""
        return self._image("color")

    @property
    def depth(self) -> NDArray[np.float32]:
        """(H, W) float32: metres along the camera's +Z, or 0 where nothing is."""
        return self._image("depth")

    @property
    def ids(self) -> NDArray[np.uint32]:
        """(H, W) uint32: the id of the node that shows, or 0. `Engine.labels` has their names."""
        return self._image("ids")

    @property
    def normals(self) -> NDArray[np.float32]:
        """(H, W, 3) float32: unit normals in the world, or 0 where nothing is."""
        return self._image("normals")

    @property
    def points(self) -> Floats:
        """(H, W, 3) float64: positions in the world, or 0 where nothing is."""
        return self._image("points")

    @property
    def rgba(self) -> NDArray[np.uint8]:
        """(H, W, 4) uint8: sRGB and alpha, not premultiplied. The background, or a panorama, has an alpha of 0."""
        return self._image("rgba")

    @property
    def instances(self) -> NDArray[np.uint32]:
        """(H, W) uint32: the id that `add_model` or another `add_` method returned, for all of its parts, or 0."""
        return self._image("instances")

    @property
    def flow(self) -> NDArray[np.float32]:
        """(H, W, 2) float32: each visible point's (x, y) in pixels now, less where it was at the snapshot.

        It is 0 where nothing is, and NaN for a point that was behind the camera.
        """
        return self._image("flow")

    @property
    def sensor_depth(self) -> NDArray[np.float32]:
        """(H, W) float32: `depth` as a camera with `DepthFaults` measures it, or 0 where it measures none."""
        return self._image("sensor_depth")

    @property
    def pose(self) -> Floats:
        """(4, 4): world from camera, in OpenCV's axes."""
        return _matrices(self._arrays[-1][..., :POSE_NUMBERS], 4)

    @property
    def K(self) -> Floats:
        """(3, 3): OpenCV's camera matrix for an image of this size. It is all 0 for a parallel projection."""
        return _matrices(self._arrays[-1][..., POSE_NUMBERS:], 3)

    def _summary(self) -> str:
        first = self.outputs[0]
        height, width = self._image(first).shape[self.pose.ndim - 2 :][:2]
        return f"{width}x{height}: {', '.join(self.outputs)}"


def _matrices(numbers: Floats, side: int) -> Floats:
    return numbers.reshape(*numbers.shape[:-1], side, side).copy()


class Frame(Images):
    """The images of one camera at one moment, from `Engine.render`. It shows itself in a notebook.

    Each is a contiguous array of its own, which runs from the top left. All but `color` and `rgba` are taken at the
    centres of pixels, and are never blended. To ask for one that was not drawn raises AttributeError.
    """

    def _picture(self) -> NDArray[np.uint8]:
        first = self.outputs[0]
        return _preview.picture(first, self._image(first))

    def save(self, path: PathLike) -> None:
        """Writes `color`, or else `rgba`, as a PNG file. `numpy.save` keeps the other images exactly."""
        file = Path(_checks.path("path", path))
        if file.suffix.lower() != ".png":
            raise ValueError(f"path: expected a .png file, not {file.name!r}")
        is_cutout = "rgba" in self.outputs and "color" not in self.outputs
        file.write_bytes(_native.encode_png(self.rgba if is_cutout else self.color))

    def _repr_png_(self) -> bytes:
        return _native.encode_png(self._picture())

    def __repr__(self) -> str:
        return f"<armillary.Frame {self._summary()}>"


class Batch(Images):
    """N frames, from `Engine.render_batch`. It has the arrays of a `Frame`, each with N in front.

    `batch[i]` is one of them, and shares its memory. A notebook shows the first few.
    """

    def __len__(self) -> int:
        return len(self._arrays[-1])

    def __getitem__(self, index: int) -> Frame:
        number = operator.index(index)
        return Frame(tuple(None if array is None else array[number] for array in self._arrays))

    def __iter__(self) -> Iterator[Frame]:
        return (self[index] for index in range(len(self)))

    def _repr_png_(self) -> bytes | None:
        pictures = [self[index]._picture() for index in range(min(len(self), _preview.MOST_FRAMES))]
        return _native.encode_png(_preview.contact_sheet(pictures)) if pictures else None

    def __repr__(self) -> str:
        return f"<armillary.Batch of {len(self)} frames, {self._summary()}>"

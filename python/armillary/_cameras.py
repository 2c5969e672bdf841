"""Adding cameras to an engine, and changing their lenses."""

import math

import numpy as np

from . import _checks, _native
from ._base import NodeSetting
from ._building import Building
from ._checks import ArrayLike, PathLike
from ._contents import Recipe
from ._errors import warn

#: The size of a picture for which none is given.
USUAL_SIZE = (640, 480)


class Cameras(Building):
    """Cameras, as OpenCV describes them."""

    def add_camera(
        self,
        name: str,
        K: ArrayLike | None = None,
        size: tuple[int, int] | None = None,
        *,
        pose: ArrayLike | None = None,
        parent: str | None = None,
        distortion: ArrayLike | None = None,
        fisheye: bool | None = None,
        fov_y: float | None = None,
        calibration: PathLike | None = None,
        rectified: bool | None = None,
        near: float = 0.01,
        far: float = math.inf,
    ) -> int:
        """Adds a camera, and returns its id. Give one of `K`, `fov_y` and `calibration`.

        Args:
            name: A name that no node has yet.
            K: OpenCV's 3x3 camera matrix, which may have skew.
            size: The image's (width, height). It is needed with `K`, and is 640x480 with `fov_y`.
            pose: A 4x4 matrix in the parent's frame, in OpenCV's axes: +Z ahead, x right and y down.
            parent: The node that it is mounted on.
            distortion: OpenCV's 4, 5, 8, 12 or 14 coefficients, which start with k1, k2, p1, p2.
            fisheye: Whether they are the k1, k2, k3, k4 of `cv2.fisheye` instead.
            fov_y: The angle from the top of a centred pinhole's image to the bottom.
            calibration: A ROS `camera_info` YAML file, or an OpenCV calibration in YAML, JSON or XML.
            rectified: Whether to draw that file's rectified picture, by its R and P, and not the raw one.
            near: Nothing at a smaller depth shows.
            far: Nor does anything at a greater one.
        """
        if sum(given is not None for given in (K, fov_y, calibration)) != 1:
            raise ValueError("K: give exactly one of `K`, `fov_y` and `calibration`")
        lens = _lens(K, size, distortion, fisheye, fov_y, calibration, rectified)
        depths = _depths(near, far)
        if pose is not None and np.linalg.matrix_rank(_checks.poses("pose", pose)[:3, :3]) < 3:
            raise ValueError("pose: it is singular, so the camera would have no view")
        return self._add(name, pose, parent, Recipe("camera", (lens, depths)))

    def set_lens(
        self,
        name: str,
        K: ArrayLike | None = None,
        size: tuple[int, int] | None = None,
        *,
        distortion: ArrayLike | None = None,
        fisheye: bool | None = None,
        fov_y: float | None = None,
        calibration: PathLike | None = None,
        rectified: bool | None = None,
        near: float | None = None,
        far: float | None = None,
    ) -> None:
        """Changes a camera's lens. `add_camera` explains the arguments.

        What is left out stays, except that `fov_y` and `calibration` each give a whole new lens.
        """
        with self._lock:
            self._restyle(self._for_lens(name, K, size, distortion, fisheye, fov_y, calibration, rectified, near, far))
            self._checked_draws.clear()

    def _for_lens(
        self,
        name: str,
        /,
        K: ArrayLike | None = None,
        size: tuple[int, int] | None = None,
        distortion: ArrayLike | None = None,
        fisheye: bool | None = None,
        fov_y: float | None = None,
        calibration: PathLike | None = None,
        rectified: bool | None = None,
        near: float | None = None,
        far: float | None = None,
    ) -> list[NodeSetting]:
        node = self._world.camera(_checks.text("name", name))
        own, (own_near, own_far) = self._world.lens(node)
        new_lenses = sum(given is not None for given in (K, fov_y, calibration))
        if new_lenses > 1 or (new_lenses == 0 and own is None):
            raise ValueError("K: give exactly one of `K`, `fov_y` and `calibration`")
        rectification = None
        if own is not None and calibration is None:
            own_matrix, _, own_distortion, is_fisheye, own_rectification = own
            size = self._size_of(node) if size is None else size
            if fov_y is None:
                K = np.reshape(own_matrix, (3, 3)) if K is None else K
                fisheye = is_fisheye if fisheye is None else fisheye
                # The coefficients of one model mean nothing in the other.
                distortion = own_distortion if distortion is None and fisheye == is_fisheye else distortion
                rectification = own_rectification
        lens = _lens(K, size, distortion, fisheye, fov_y, calibration, rectified)
        lens = lens if rectification is None else (*lens[:4], rectification)
        depths = _depths(own_near if near is None else near, own_far if far is None else far)
        return [(node, "lens", (lens, depths))]

    def _size_of(self, camera: int | None) -> tuple[int, int]:
        """That of a camera's own pictures."""
        lens, _ = self._world.lens(camera)
        return USUAL_SIZE if lens is None else (int(lens[1][0] + 0.5), int(lens[1][1] + 0.5))


def _depths(near: float, far: float) -> tuple[float, float]:
    (nearest,) = _checks.lengths("near", near)
    furthest = math.inf if isinstance(far, float) and far == math.inf else _checks.number("far", far)
    if furthest <= nearest:
        raise ValueError(f"far: it must be beyond `near`, {nearest:g}, not {furthest:g}")
    return nearest, furthest


def _lens(
    K: ArrayLike | None,
    size: tuple[int, int] | None,
    distortion: ArrayLike | None,
    fisheye: bool | None,
    fov_y: float | None,
    calibration: PathLike | None,
    rectified: bool | None,
) -> "_native._Lens":
    sides = None if size is None else _checks.image_size(size)
    is_fisheye = None if fisheye is None else _checks.flag("fisheye", fisheye)
    if calibration is None:
        if rectified is not None:
            raise ValueError("rectified: it is only for a `calibration`")
        return _lens_of_numbers(K, fov_y, sides, distortion, bool(is_fisheye))
    if distortion is not None:
        raise ValueError("distortion: `calibration` has its own")
    is_rectified = None if rectified is None else _checks.flag("rectified", rectified)
    lens, doubts = _native.read_calibration(_checks.path("calibration", calibration), sides, is_fisheye, is_rectified)
    for doubt in doubts:
        warn(doubt)
    return lens


def _lens_of_numbers(
    K: ArrayLike | None, fov_y: float | None, size: tuple[int, int] | None, distortion: ArrayLike | None, fisheye: bool
) -> "_native._Lens":
    """What a calibration file would give."""
    if fov_y is not None:
        if distortion is not None or fisheye:
            raise ValueError("fov_y: it is for a pinhole; a lens that distorts needs `K`")
        size = size or USUAL_SIZE
        angle = _checks.number("fov_y", fov_y)
        if not 0 < angle < math.pi:
            raise ValueError(f"fov_y: expected radians between 0 and pi, not {angle:g}")
        focal = _native.focal_length(size[1], angle)
        K = np.array([[focal, 0, (size[0] - 1) / 2], [0, focal, (size[1] - 1) / 2], [0, 0, 1]])
    matrix = _checks.floats("K", K, (3, 3))
    if size is None:
        raise ValueError("size: it is needed with `K`, as (width, height)")
    # OpenCV gives its coefficients as one row or as one column.
    coefficients = _checks.floats("distortion", () if distortion is None else distortion, ("N",), (1, "N"), ("N", 1))
    return matrix.ravel().tolist(), list(size), coefficients.ravel().tolist(), fisheye, None

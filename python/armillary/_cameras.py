"""Adding cameras to an engine."""

import math

import numpy as np

from . import _checks, _native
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
        sides = None if size is None else _checks.image_size(size)
        is_fisheye = None if fisheye is None else _checks.flag("fisheye", fisheye)
        if calibration is not None:
            if distortion is not None:
                raise ValueError("distortion: `calibration` has its own")
            is_rectified = None if rectified is None else _checks.flag("rectified", rectified)
            path = _checks.path("calibration", calibration)
            lens, doubts = _native.read_calibration(path, sides, is_fisheye, is_rectified)
            for doubt in doubts:
                warn(doubt)
        elif rectified is not None:
            raise ValueError("rectified: it is only for a `calibration`")
        else:
            lens = _lens(K, fov_y, sides, distortion, bool(is_fisheye))
        (nearest,) = _checks.lengths("near", near)
        furthest = math.inf if isinstance(far, float) and far == math.inf else _checks.number("far", far)
        if furthest <= nearest:
            raise ValueError(f"far: it must be beyond `near`, {nearest:g}, not {furthest:g}")
        if pose is not None and np.linalg.matrix_rank(_checks.poses("pose", pose)[:3, :3]) < 3:
            raise ValueError("pose: it is singular, so the camera would have no view")
        return self._add(name, pose, parent, Recipe("camera", (lens, (nearest, furthest))))


def _lens(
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

"""Lenses, held against OpenCV."""

import cv2
import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import ALL, SIZE, K, assert_same, facing_camera, linear

import armillary
from armillary import translation

LENSES = {
    "pinhole": ([0, 0, 0, 0, 0], False),
    "barrel": ([-0.28, 0.09, 0.002, -0.003], False),
    "pincushion": ([0.15, -0.05, -0.004, 0.001, 0.02], False),
    "rational": ([0.52, -2.7, 0.0006, -0.0002, 1.55, 0.4, -2.52, 1.48], False),
    "fisheye": ([-0.04, 0.02, -0.01, 0.002], True),
}
EXACTLY = (cv2.TERM_CRITERIA_COUNT | cv2.TERM_CRITERIA_EPS, 1000, 1e-14)
NO_MOTION = np.zeros(3)
#: Each is a centre and whole sides, in the camera's axes. The pole is thinner than a pixel.
BOXES = {
    "wall": ((0, 0, 9), (90, 90, 2)),
    "near": ((-0.4, 0.2, 1.5), (0.5, 0.4, 0.3)),
    "far": ((1, -0.5, 4), (2, 1, 1)),
    "pole": ((0.9, 0, 2), (0.008, 3, 0.008)),
}


def opencv_rays(matrix, coefficients, fisheye, size=SIZE):
    """Each pixel's ray, with a z of 1."""
    pixels = np.stack(np.meshgrid(*map(np.arange, size)), axis=-1).reshape(-1, 1, 2).astype(np.float64)
    coefficients = np.array(coefficients, dtype=np.float64)
    if fisheye:
        flat = cv2.fisheye.undistortPoints(pixels, matrix, coefficients, criteria=EXACTLY)
    elif hasattr(cv2, "undistortPointsIter"):
        flat = cv2.undistortPointsIter(pixels, matrix, coefficients, None, None, EXACTLY)
    else:
        flat = cv2.undistortPoints(pixels, matrix, coefficients, criteria=EXACTLY)
    return np.dstack([flat.reshape(size[1], size[0], 2), np.ones(size[::-1])])


def opencv_pixels(points, coefficients, fisheye, matrix=K):
    project = cv2.fisheye.projectPoints if fisheye else cv2.projectPoints
    return project(points.reshape(-1, 1, 3), NO_MOTION, NO_MOTION, matrix, np.array(coefficients, float))[0][:, 0]


def depth_in_box(rays, centre, sides):
    """The slab test, for rays from the origin with a z of 1."""
    with np.errstate(divide="ignore"):
        ends = np.stack([(np.array(centre) + sign * np.array(sides) / 2) / rays for sign in (-1, 1)])
    enters, leaves = ends.min(axis=0).max(axis=-1), ends.max(axis=0).min(axis=-1)
    return np.where(enters <= leaves, enters, np.inf)


@pytest.mark.parametrize("lens", LENSES)
def test_each_pixel_holds_what_opencvs_ray_meets(lens):
    coefficients, fisheye = LENSES[lens]
    engine = armillary.Engine(up="z")
    pose = engine.look_at((3, 1, 2), (0, 0, 0))
    engine.add_camera("eye", K, SIZE, pose=pose, distortion=coefficients, fisheye=fisheye)
    ids = [engine.add_box(name, sides, pose=pose @ translation(*centre)) for name, (centre, sides) in BOXES.items()]
    frame = engine.render("eye", ALL)

    rays = opencv_rays(K, coefficients, fisheye)
    depths = np.stack([depth_in_box(rays, *box) for box in BOXES.values()])
    expected_ids = np.array(ids)[depths.argmin(axis=0)]
    assert set(np.unique(expected_ids)) == set(ids)
    agrees = frame.ids == expected_ids
    # The rasterizer snaps a pinhole's corners to 1/256 of a pixel. A lens's rays are exact.
    assert (~agrees).sum() <= (2 if lens == "pinhole" else 0)
    tolerance = 1e-4 if lens == "pinhole" else 1e-6
    assert_allclose(frame.depth[agrees], depths.min(axis=0)[agrees], rtol=tolerance)
    expected_points = (rays * depths.min(axis=0)[..., None]) @ pose[:3, :3].T + pose[:3, 3]
    assert_allclose(frame.points[agrees], expected_points[agrees], atol=10 * tolerance)

    in_camera = (frame.points - pose[:3, 3]) @ pose[:3, :3]
    pixels = opencv_pixels(in_camera, coefficients, fisheye).reshape(120, 160, 2)
    assert_allclose(pixels, np.stack(np.meshgrid(range(160), range(120)), axis=-1), atol=1e-6)


@pytest.mark.parametrize("lens", LENSES)
def test_the_dots_of_a_target_show_where_opencv_projects_them(lens):
    coefficients, fisheye = LENSES[lens]
    matrix = np.array([[400.0, 0, 322.3], [0, 405.0, 236.9], [0, 0, 1]])
    engine = armillary.Engine()
    engine.set_background("black")
    engine.add_camera("eye", matrix, (640, 480), distortion=coefficients, fisheye=fisheye)
    centres = np.array([(x, y, 1) for x in np.linspace(-0.6, 0.6, 9) for y in np.linspace(-0.45, 0.45, 7)])
    angles = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    rim = 0.012 * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])
    for number, centre in enumerate(centres):
        engine.add_mesh(f"dot{number}", centre + rim, [(0, n, n + 1) for n in range(1, 31)], color="white", unlit=True)

    # Edges are smoothed in linear light, as a sensor's are.
    light = linear(engine.render().color[..., 0])
    misses = []
    for x, y in opencv_pixels(centres, coefficients, fisheye, matrix):
        left, top = int(x) - 9, int(y) - 9
        moments = cv2.moments(light[top : top + 20, left : left + 20])
        misses.append(np.hypot(moments["m10"] / moments["m00"] + left - x, moments["m01"] / moments["m00"] + top - y))
    assert np.mean(misses) < 0.06
    assert max(misses) < 0.15


def test_a_smaller_picture_has_the_matrix_that_resizing_gives():
    coefficients, _ = LENSES["barrel"]
    engine = armillary.Engine()
    engine.add_camera("eye", K, SIZE, distortion=np.array([coefficients]))
    engine.add_box("wall", (90, 90, 2), pose=translation(0, 0, 3))
    frame = engine.render(outputs="points", size=(80, 40))
    assert_allclose(frame.K, [[60, 0, 78.7 / 2 - 0.5], [0, 41, 62.2 / 3 - 0.5], [0, 0, 1]])
    assert_allclose(frame.points, 2 * opencv_rays(frame.K, coefficients, False, (80, 40)), atol=1e-6)


def write_with_opencv(path, **fields):
    storage = cv2.FileStorage(str(path), cv2.FILE_STORAGE_WRITE)
    for name, value in fields.items():
        storage.write(name, value)
    storage.release()
    return path


def assert_same_camera(lens, **arguments):
    coefficients, fisheye = LENSES[lens]
    engine = facing_camera()
    engine.add_box("block", (1, 1, 1), pose=translation(0.8, 0.6, 2))
    engine.add_camera("written", K, SIZE, distortion=coefficients, fisheye=fisheye)
    engine.add_camera("read", **arguments)
    assert_same(engine.render("read", ALL), engine.render("written", ALL))


@pytest.mark.parametrize("suffix", ["yml", "xml", "json"])
@pytest.mark.parametrize("lens", ["rational", "fisheye"])
def test_what_opencv_writes_is_read(suffix, lens, tmp_path):
    coefficients, fisheye = LENSES[lens]
    file = write_with_opencv(
        tmp_path / f"camera.{suffix}",
        calibration_time="Sun Dec 20 2026",
        image_width=SIZE[0],
        image_height=SIZE[1],
        fisheye_model=int(fisheye),
        camera_matrix=K,
        distortion_coefficients=np.array(coefficients).reshape(-1, 1),
        extrinsic_parameters=np.ones((3, 6)),
    )
    assert_same_camera(lens, calibration=file)


def test_what_a_file_leaves_unsaid_is_asked_for(tmp_path):
    file = write_with_opencv(tmp_path / "camera.yml", cameraMatrix=K, distCoeffs=np.array([LENSES["fisheye"][0]]))
    with pytest.raises(ValueError, match=r"calibration: .*camera.yml.*size"):
        facing_camera().add_camera("read", calibration=file)
    with pytest.raises(ValueError, match="`fisheye`"):
        facing_camera().add_camera("read", calibration=file, size=SIZE)
    assert_same_camera("fisheye", calibration=file, size=SIZE, fisheye=True)

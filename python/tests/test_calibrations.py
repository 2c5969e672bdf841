"""Calibration files as OpenCV and PyYAML really write them, and the pictures that they give."""

import cv2
import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose
from support import SIZE, K

import armillary

TILTED = np.array([-0.2, 0.05, 0.002, -0.003, 0.01, 0.02, 0.01, 0.003, 0.01, -0.004, -0.008, 0.002, 0.03, -0.05])
SKEWED = K + np.array([[0, 9, 0], [0, 0, 0], [0, 0, 0]])
NO_MOTION = np.zeros(3)


def seen(**camera):
    """The point of a wall that each pixel sees, in the camera's frame, and that pixel."""
    engine = armillary.Engine()
    engine.add_box("wall", (50, 50, 1), pose=armillary.translation(0, 0, 3))
    engine.add_camera("eye", **camera)
    frame = engine.render("eye", outputs=["points"])
    height, width = frame.points.shape[:2]
    pixels = np.stack(np.meshgrid(np.arange(width), np.arange(height)), axis=-1)
    return frame.points.reshape(-1, 1, 3), pixels.reshape(-1, 1, 2)


def projected(points, matrix=K, coefficients=TILTED):
    return cv2.projectPoints(points, NO_MOTION, NO_MOTION, matrix, coefficients)[0]


@pytest.mark.parametrize("count", [12, 14])
def test_thin_prisms_and_tilted_sensors_are_opencvs(count):
    points, pixels = seen(K=K, size=SIZE, distortion=TILTED[:count])
    assert_allclose(projected(points, K, TILTED[:count]), pixels, atol=1e-3)


def test_a_fisheye_may_have_skew():
    coefficients = np.array([-0.04, 0.02, -0.01, 0.002])
    points, pixels = seen(K=SKEWED, size=SIZE, distortion=coefficients, fisheye=True)
    found, _ = cv2.fisheye.projectPoints(points, NO_MOTION, NO_MOTION, K, coefficients, alpha=9 / K[0, 0])
    assert_allclose(found, pixels, atol=1e-3)


@pytest.mark.parametrize("extension", ["yml", "json", "xml"])
@pytest.mark.parametrize("flags", [cv2.FILE_STORAGE_WRITE, cv2.FILE_STORAGE_WRITE_BASE64])
def test_what_opencv_writes(tmp_path, extension, flags):
    path = tmp_path / f"eye.{extension}"
    file = cv2.FileStorage(str(path), flags)
    file.writeComment("flags: +fix_aspectRatio [and more")
    file.write("image_width", SIZE[0])
    file.write("image_height", SIZE[1])
    file.write("camera_matrix", K)
    file.writeComment("as floats", True)
    file.write("distortion_coefficients", TILTED.astype(np.float32))
    file.release()
    points, pixels = seen(calibration=path)
    assert_allclose(projected(points), pixels, atol=1e-3)


@pytest.mark.parametrize("order", ["C", "F"])
def test_arrays_that_pyyaml_has_dumped(tmp_path, order):
    path = tmp_path / "eye.yaml"
    path.write_text(yaml.dump({"mtx": np.array(K, order=order), "dist": TILTED[None], "image_size": SIZE}))
    points, pixels = seen(calibration=path)
    assert_allclose(projected(points), pixels, atol=1e-3)


def camera_info(folder, **fields):
    usual = {"width": 160, "height": 120, "distortion_model": "rational_polynomial", "d": TILTED[:8].tolist()}
    path = folder / "eye.yaml"
    path.write_text(yaml.safe_dump(usual | {"k": K.ravel().tolist()} | fields, default_flow_style=None, width=30))
    return path


def test_a_region_that_is_binned_shows_those_pixels_of_the_sensor(tmp_path):
    region = {"x_offset": 30, "y_offset": 10, "width": 101, "height": 90, "do_rectify": False}
    points, pixels = seen(calibration=camera_info(tmp_path, roi=region, binning_x=2, binning_y=3))
    assert pixels[-1].tolist() == [[49, 29]]
    middles_of_the_bins = (30, 10) + pixels * (2, 3) + (0.5, 1)
    assert_allclose(projected(points, K, TILTED[:8]), middles_of_the_bins, atol=1e-3)


def test_the_rectified_picture_is_opencvs_and_must_be_asked_for(tmp_path):
    turn, _ = cv2.Rodrigues(np.array([0.02, -0.05, 0.03]))
    projection = np.array([[100.0, 0, 83, -12], [0, 100, 58, 0], [0, 0, 1, 0]])
    path = camera_info(tmp_path, r=turn.ravel().tolist(), p=projection.ravel().tolist())
    points, _ = seen(calibration=path, rectified=True)
    raw_pixels, _ = cv2.initUndistortRectifyMap(K, TILTED[:8], turn, projection[:, :3], SIZE, cv2.CV_32FC2)
    assert_allclose(projected(points, K, TILTED[:8]), raw_pixels.reshape(-1, 1, 2), atol=1e-3)

    with pytest.warns(armillary.SceneWarning, match="R and P are for the rectified picture"):
        raw, pixels = seen(calibration=path)
    assert_allclose(projected(raw, K, TILTED[:8]), pixels, atol=1e-3)
    assert np.array_equal(seen(calibration=path, rectified=False)[0], raw)

"""Each thing that MuJoCo draws, against its own renderer on llvmpipe."""

import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from mujoco_cases.draw import CASES

DRAW = Path(__file__).with_name("mujoco_cases") / "draw.py"
LLVMPIPE = {"ARMILLARY_MUJOCO": "0", "MUJOCO_GL": "egl", "EGL_PLATFORM": "surfaceless", "LIBGL_ALWAYS_SOFTWARE": "1"}

#: The mean difference in levels, and the percentage of pixels that differ by more than 16.
USUAL_LIMITS = 0.5, 0.5
#: `docs/mujoco.md` says how these differ.
OTHER_LIMITS = {"both_sides": (1, 3), "text": (8, 8)}


def drawn(folder, *, python=(), variables=None, cases=()):
    command = [sys.executable, "-B", *python, DRAW, folder / "out.npz", *cases]
    subprocess.run(command, cwd=folder, env=os.environ | (variables or {}), check=True)
    return dict(np.load(folder / "out.npz"))


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    return drawn(tmp_path_factory.mktemp("ours"), python=("-m", "armillary.mujoco"))


@pytest.fixture(scope="module")
def llvmpipe(tmp_path_factory):
    return drawn(tmp_path_factory.mktemp("llvmpipe"), variables=LLVMPIPE)


@pytest.mark.parametrize("case", sorted(CASES.keys() - {"wireframe"}))
def test_it_matches_llvmpipe(case, ours, llvmpipe):
    most_mean, most_percent = OTHER_LIMITS.get(case, USUAL_LIMITS)
    levels = np.abs(ours[f"{case}/rgb"].astype(int) - llvmpipe[f"{case}/rgb"])
    assert levels.mean() < most_mean
    assert 100 * (levels.max(axis=2) > 16).mean() < most_percent
    nearness = [1 - side[f"{case}/depth"] for side in (ours, llvmpipe)]
    assert np.isclose(*nearness, rtol=0.01, atol=2e-6).mean() > 0.998
    if "ids" in case:
        assert levels.any(axis=2).mean() < 0.001


def test_the_cases_differ_by_more_than_the_limits(llvmpipe):
    # Else a feature could be left out unnoticed.
    unchanged = {"plain", "changes_not_uploaded", "hulls"}
    for case in CASES.keys() - unchanged:
        levels = np.abs(llvmpipe[f"{case}/rgb"].astype(int) - llvmpipe["plain/rgb"])
        assert 100 * (levels.max(axis=2) > 16).mean() > USUAL_LIMITS[1], case


def test_a_wireframe_has_its_lines_where_mujoco_does(ours, llvmpipe):
    # The skybox is far behind every line.
    own, other = (side["wireframe/depth"] < np.float32(0.9995) for side in (ours, llvmpipe))
    assert 0.1 < own.mean() < 0.9
    assert (own & ~other).mean() < 0.02


def test_the_bytes_do_not_depend_on_the_threads(ours, tmp_path):
    cases = ("plain", "all_transparent", "skin")
    for threads in ("1", "5"):
        again = drawn(
            tmp_path, python=("-m", "armillary.mujoco"), variables={"RAYON_NUM_THREADS": threads}, cases=cases
        )
        for name, image in again.items():
            assert image.tobytes() == ours[name].tobytes()


@pytest.mark.skipif(not importlib.util.find_spec("robosuite"), reason="scripts/test-old-mujoco installs robosuite")
def test_robosuite_randomises_textures_lights_and_cameras(tmp_path):
    def pictures(python, variables):
        command = [sys.executable, "-B", *python, DRAW.with_name("randomized.py"), "out.npy"]
        subprocess.run(command, cwd=tmp_path, env=os.environ | variables, check=True)
        return np.load(tmp_path / "out.npy").astype(int)

    own, other = pictures(("-m", "armillary.mujoco"), {}), pictures((), LLVMPIPE)
    assert np.abs(own - other).mean() < 1
    assert np.abs(other[1] - other[0]).mean() > 5

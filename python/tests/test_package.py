"""The wheel, as it is installed."""

import importlib.metadata
import inspect
import io
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from support import ALL, ROOT, arm, arm_text, random_joints, run_python

import armillary

COMMAND = Path(sys.executable).with_name("armillary")


def test_it_is_one_installed_abi3_wheel_that_needs_only_numpy():
    distribution = importlib.metadata.distribution("armillary-engine")
    assert Path(armillary.__file__).is_relative_to(sys.prefix)
    assert "Tag: cp310-abi3-" in distribution.read_text("WHEEL")
    assert [re.split("[<>=]", need)[0] for need in distribution.requires] == ["numpy"]
    assert {"py.typed", "_native.pyi"} <= {file.name for file in distribution.files}
    assert run_python("-m", "armillary", "--version").split() == ["armillary", distribution.version]
    assert armillary.__version__ == distribution.version


@pytest.mark.skipif(sys.platform != "linux", reason="it asks ldd")
def test_it_links_only_the_c_runtime():
    listing = subprocess.run(["ldd", armillary._native.__file__], capture_output=True, text=True, check=True).stdout
    libraries = set(re.findall(r"^\s*(lib\w+)", listing, re.MULTILINE))
    assert "libc" in libraries
    assert libraries <= {"libc", "libm", "libgcc_s", "libpthread", "libdl", "librt", "libutil"}


def test_all_that_is_public_has_a_docstring():
    for name in armillary.__all__:
        item = getattr(armillary, name)
        assert inspect.getdoc(item), name
        for member in dir(item) if name in ("Engine", "Frame", "Batch", "Model", "BopWriter", "CocoWriter") else ():
            assert member.startswith("_") or inspect.getdoc(getattr(item, member)), member


USE = """import armillary
engine = armillary.Engine()
engine.add_camera("eye", [[525, 0, 319.5], [0, 525, 239.5], [0, 0, 1]], (640, 480))
engine.render(outputs=["colour"])
"""


def test_a_type_checker_finds_the_installed_types(tmp_path):
    (tmp_path / "use.py").write_text(USE)
    done = subprocess.run([sys.executable, "-m", "mypy", "use.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1
    assert re.findall(r"use.py:(\d): error", done.stdout) == ["4"]


def test_the_command_draws_what_python_does(tmp_path):
    (tmp_path / "arm.urdf").write_text(arm_text())
    words = "render arm.urdf --up z --size 96x64 --joint joint2=0.5si -o color.png --depth depth.npy --ids ids.npy"
    subprocess.run([COMMAND, *words.split()], cwd=tmp_path, check=True)
    engine = armillary.Engine.open(tmp_path / "arm.urdf", up="z")
    engine.set_joints({"joint2": 0.5})
    frame = engine.render(outputs=ALL, size=(96, 64))
    assert frame.ids.any()
    assert np.array_equal(frame.color, Image.open(tmp_path / "color.png").convert("RGB"))
    assert np.array_equal(frame.depth, np.load(tmp_path / "depth.npy"))
    assert np.array_equal(frame.ids, np.load(tmp_path / "ids.npy"))


@pytest.mark.parametrize(("words", "status", "phrase"), [("check no.urdf", 1, "no.urdf"), ("render", 2, "Usage")])
def test_the_command_exits_with_its_status(words, status, phrase, tmp_path):
    done = subprocess.run([COMMAND, *words.split()], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == status
    assert phrase in done.stderr


def test_frames_show_themselves_in_a_notebook(tmp_path):
    engine = arm()
    frame = engine.render("eye", ALL)
    assert np.array_equal(Image.open(io.BytesIO(frame._repr_png_())), frame.color)
    frame.save(tmp_path / "frame.png")
    assert np.array_equal(Image.open(tmp_path / "frame.png"), frame.color)
    for output in ALL[1:]:
        shown = np.asarray(Image.open(io.BytesIO(engine.render("eye", output)._repr_png_())))
        assert np.array_equal(shown.any(axis=-1), frame.ids != 0), output
    batch = engine.render_batch("eye", joints=random_joints(5))
    sheet = np.asarray(Image.open(io.BytesIO(batch._repr_png_())))
    assert np.array_equal(sheet[120:, :160], batch.color[4])
    assert repr(batch) == "<armillary.Batch of 5 frames, 160x120: color>"


def test_the_manuals_code_runs(tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)
    assert len(blocks[0].strip().splitlines()) <= 5
    # The manual reads the robot and the calibration that the page on robots has its reader save.
    robots = (ROOT / "docs/robots.md").read_text()
    for name, language in (("crane.urdf", "xml"), ("eye.yaml", "yaml")):
        (tmp_path / name).write_text(re.search(rf"```{language}\n(.*?)```", robots, re.DOTALL)[1])
    run_python("-W", "error", "-c", blocks[0], cwd=tmp_path)
    assert np.asarray(Image.open(tmp_path / "arm.png")).std() > 10
    run_python("-W", "error", "-c", "\n".join(blocks), cwd=tmp_path)
    run_python("-c", re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1], cwd=tmp_path)

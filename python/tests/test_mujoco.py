"""Standing in for MuJoCo's renderer: its clients, its workers, and its users' mistakes."""

import os
import subprocess
import sys
import textwrap
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import armillary.mujoco

armillary.mujoco.install()

import mujoco  # noqa: E402

#: A red box, lit evenly, whose top is 2 m under the camera and fills the middle third of a square picture.
BOX = """<mujoco>
  <visual><headlight ambient="1 1 1" diffuse="0 0 0" specular="0 0 0"/></visual>
  <worldbody>
    <camera pos="0 0 3" fovy="90"/>
    <geom name="box" type="box" size="0.6667 0.6667 1" rgba="0.8 0 0 1"/>
  </worldbody>
</mujoco>"""
RED = [204, 0, 0]


def opened(size=30, text=BOX):
    model = mujoco.MjModel.from_xml_string(text)
    data = mujoco.MjData(model)
    mujoco.mj_forward(model, data)
    renderer = mujoco.Renderer(model, size, size)
    renderer.update_scene(data, 0)
    return renderer


def assert_shows_the_box(picture):
    third = len(picture) // 3
    expected = np.zeros_like(picture)
    expected[third:-third, third:-third] = RED
    assert np.array_equal(picture, expected)


def run(folder, script, *words, variables=None):
    """Runs a user's script through the command, and returns what it prints."""
    (folder / "train.py").write_text(textwrap.dedent(script))
    command = [sys.executable, "-m", "armillary.mujoco", "train.py", *words]
    done = subprocess.run(
        command, cwd=folder, env=os.environ | (variables or {}), capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_the_renderer_gives_colour_depth_and_segments():
    with opened() as renderer:
        assert_shows_the_box(renderer.render())
        renderer.enable_depth_rendering()
        assert renderer.render()[15, 15] == pytest.approx(2, rel=1e-5)
        renderer.enable_segmentation_rendering()
        segments = renderer.render()
        assert segments[15, 15].tolist() == [0, int(mujoco.mjtObj.mjOBJ_GEOM)]
        assert segments[0, 0].tolist() == [-1, -1]


def test_contexts_of_several_sizes_draw_on_several_threads():
    renderers = [opened(size) for size in (12, 30, 300, 33)]
    with ThreadPoolExecutor(4) as pool:
        for pictures in pool.map(lambda renderer: [renderer.render() for _ in range(20)], renderers):
            for picture in pictures:
                assert_shows_the_box(picture)


def test_one_context_draws_viewports_of_any_size():
    renderer = opened()
    context = mujoco.MjrContext(renderer.model, 100)
    for left, size in ((0, 60), (0, 12), (7, 30), (0, 90)):
        viewport, picture = mujoco.MjrRect(left, left, size, size), np.ones((size, size, 3), np.uint8)
        mujoco.mjr_render(viewport=viewport, scn=renderer.scene, con=context)
        mujoco.mjr_readPixels(rgb=picture, depth=None, viewport=viewport, con=context)
        assert_shows_the_box(picture)


@pytest.mark.parametrize("backend", ["egl", "osmesa", "glfw", None])
def test_the_clients_load_no_opengl(tmp_path, backend):
    script = """
        import gymnasium, mujoco, pathlib
        from dm_control import suite

        env = gymnasium.make("InvertedPendulum-v5", render_mode="rgb_array", width=40, height=30)
        env.reset()
        pictures = [env.render(), suite.load("cartpole", "balance").physics.render(30, 40)]
        env.close()
        libraries = pathlib.Path("/proc/self/maps").read_text()
        print(*[picture.shape == (30, 40, 3) and picture.std() > 5 for picture in pictures])
        print(*[word for word in ("libEGL", "libGL.", "libGLX", "OSMesa", "libgallium") if word in libraries])
    """
    assert run(tmp_path, script, variables={"MUJOCO_GL": backend} if backend else {}) == ["True", "True"]


@pytest.mark.parametrize("method", ["fork", "spawn", "forkserver"])
def test_workers_draw_the_parents_bytes(tmp_path, method):
    script = """
        import sys
        import gymnasium

        def make():
            return gymnasium.make("Hopper-v5", render_mode="rgb_array", width=64, height=64)

        if __name__ == "__main__":
            # The parent has drawn already, and so has threads.
            env = make()
            env.reset(seed=3)
            own = env.render()
            workers = gymnasium.vector.AsyncVectorEnv([make, make], context=sys.argv[1])
            workers.reset(seed=[3, 3])
            print(own.std() > 5, *[(picture == own).all() for picture in workers.render()])
            workers.close()
    """
    assert run(tmp_path, script, method) == ["True"] * 3


def test_dm_control_goes_on_after_a_fork_and_on_another_thread(tmp_path):
    script = """
        import multiprocessing
        from concurrent.futures import ThreadPoolExecutor
        from dm_control import suite

        physics = suite.load("cartpole", "balance").physics
        def look():
            return physics.render(32, 32).tobytes()

        own = look()
        with multiprocessing.get_context("fork").Pool(1) as workers, ThreadPoolExecutor() as threads:
            print(workers.apply(look) == own, threads.submit(look).result() == own)
    """
    assert run(tmp_path, script) == ["True", "True"]


def test_it_can_be_installed_after_the_clients_are_imported():
    script = """
        from dm_control import suite
        import armillary.mujoco

        armillary.mujoco.install()
        armillary.mujoco.install()
        assert suite.load("cartpole", "balance").physics.render(30, 40).std() > 5
    """
    subprocess.run([sys.executable, "-c", textwrap.dedent(script)], check=True)


def test_the_command_passes_on_arguments_and_the_exit_status(tmp_path):
    (tmp_path / "beside.py").write_text("WORD = 'found'")
    script = "import sys, beside; print(__name__, beside.WORD, *sys.argv)"
    assert run(tmp_path, script, "-h", "x") == ["__main__", "found", "train.py", "-h", "x"]

    def command(*words):
        return subprocess.run(
            [sys.executable, "-m", "armillary.mujoco", *words], cwd=tmp_path, capture_output=True, text=True
        )

    (tmp_path / "failing.py").write_text("import sys; sys.exit(int(sys.argv[1]))")
    assert command("-m", "failing", "7").returncode == 7
    assert "gone.py: no such file" in command("gone.py").stderr
    assert "usage" in command().stderr


def test_what_is_not_covered_is_named():
    renderer = opened()
    context, viewport = mujoco.MjrContext(renderer.model, 100), mujoco.MjrRect(0, 0, 30, 30)
    with pytest.raises(NotImplementedError, match="mjr_figure"):
        mujoco.mjr_figure(viewport, mujoco.MjvFigure(), context)
    with pytest.raises(NotImplementedError, match="mjr_addAux"):
        mujoco._render.mjr_addAux(0, 8, 8, 0, context)
    with pytest.warns(armillary.mujoco.NotCoveredWarning, match="window"):
        mujoco.mjr_setBuffer(mujoco.mjtFramebuffer.mjFB_WINDOW, context)

    renderer.scene.geoms[0].type = 555
    with pytest.warns(armillary.mujoco.NotCoveredWarning, match="type 555"):
        renderer.render()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert not renderer.render().any()


def test_mistakes_raise_errors_that_name_the_call():
    renderer = opened()
    model, scene = renderer.model, renderer.scene
    context, viewport = mujoco.MjrContext(model, 100), mujoco.MjrRect(0, 0, 30, 30)
    with pytest.raises(ValueError, match=r"mjr_readPixels: `rgb` holds 30 numbers.*2700"):
        mujoco.mjr_readPixels(np.zeros(30, np.uint8), None, viewport, context)
    with pytest.raises(TypeError, match=r"`depth`.*float32"):
        mujoco.mjr_readPixels(None, np.zeros((30, 30)), viewport, context)
    with pytest.raises(mujoco.FatalError, match="mjr_uploadTexture: 2 is not an id"):
        mujoco.mjr_uploadTexture(model, context, 2)
    with pytest.raises(ValueError, match="beyond the limit"):
        mujoco.mjr_render(mujoco.MjrRect(0, 0, 10**6, 10**6), scene, context)
    with pytest.raises(TypeError, match="mjr_render: `con`"):
        mujoco.mjr_render(viewport, scene, None)

    scene.geoms[0].type, scene.geoms[0].dataid = mujoco.mjtGeom.mjGEOM_MESH, 4
    with pytest.raises(ValueError, match="geom 0 of the scene: its mesh is not in the model"):
        mujoco.mjr_render(viewport, scene, context)
    context.free()
    with pytest.raises(mujoco.FatalError, match="freed"):
        mujoco.mjr_render(viewport, scene, context)
    scene.ngeom = scene.maxgeom + 1
    with pytest.raises(ValueError, match="ngeom"):
        renderer.render()


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e30, 0, -1])
@pytest.mark.parametrize("field", ["pos", "mat", "size", "rgba"])
def test_a_geom_that_has_blown_up_does_not_stop_the_others(field, value):
    others = '<light pos="0 0 4" diffuse="0 0 0" specular="0 0 0"/><geom type="capsule" size="0.1 0.1" pos="0 0 -2"/>'
    renderer = opened(text=BOX.replace("</worldbody>", others + "</worldbody>"))
    getattr(renderer.scene.geoms[1], field)[:] = value
    assert renderer.render()[12, 12].tolist() == RED


def test_the_launcher_runs_a_script_as_python_does(tmp_path):
    script = """
        import atexit, os, pickle, sys

        class Policy:
            pass

        print(os.path.isabs(__file__), sys.argv[0], __name__, __spec__)
        atexit.register(lambda: print(type(pickle.loads(pickle.dumps(Policy()))).__name__))
    """
    expected = ["True", "train.py", "__main__", "None", "Policy"]
    assert run(tmp_path, script) == expected
    plain = subprocess.run([sys.executable, "train.py"], cwd=tmp_path, capture_output=True, text=True)
    assert plain.stdout.split() == expected
    command = [sys.executable, "-m", "armillary.mujoco", "-m", "train"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout.split()[-1] == "Policy"


def test_workers_of_any_launcher_draw_with_armillary(tmp_path):
    script = """
        import subprocess, sys
        import joblib

        def owner():
            import mujoco
            return mujoco.mjr_render.__module__

        print(*joblib.Parallel(2)(joblib.delayed(owner)() for _ in range(2)), flush=True)
        for first in ("mujoco", "dm_control.mujoco", "mujoco.egl", "armillary.mujoco as ours; ours.install()"):
            code = f"import {first}; import mujoco; print(mujoco.mjr_render.__module__)"
            subprocess.run([sys.executable, "-c", code], check=True)
        subprocess.run([sys.executable, "-c", "import sys; print('numpy' in sys.modules)"], check=True)
    """
    found = run(tmp_path, script, variables={"ARMILLARY_MUJOCO": "0", "MUJOCO_GL": "egl"})
    assert found == ["armillary.mujoco._calls"] * 6 + ["False"]


def test_what_programs_import_from_the_gl_modules_is_there(tmp_path):
    script = """
        import pathlib
        from mujoco.egl import egl_ext
        print("libEGL" in pathlib.Path("/proc/self/maps").read_text(), int(egl_ext.EGL_PLATFORM_DEVICE_EXT), flush=True)
        from mujoco.glfw import glfw
        print(glfw.KEY_SPACE)
    """
    assert run(tmp_path, script) == ["False", str(0x313F), "32"]


def test_a_context_has_every_field_of_mujocos():
    code = "import mujoco; print(*[name for name in dir(mujoco.MjrContext) if not name.startswith('_')])"
    variables = os.environ | {"ARMILLARY_MUJOCO": "0", "MUJOCO_GL": "disable"}
    names = subprocess.run([sys.executable, "-c", code], env=variables, capture_output=True, text=True).stdout.split()
    assert "offFBO" in names
    for context in (mujoco.MjrContext(), mujoco.MjrContext(opened().model, 100)):
        assert [name for name in names if not hasattr(context, name)] == []
        assert context.charWidth[ord("W")] > context.charWidth[ord("i")] > 0

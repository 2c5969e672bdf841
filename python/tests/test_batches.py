"""Batches, pickles, forks, threads and signals."""

import copy
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import trimesh
from support import ALL, SIZE, K, arm, arm_text, assert_same, forward, random_joints, run_python, square

import armillary
from armillary import translation

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
forks_with_threads = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


@pytest.fixture(autouse=True)
def _usual_threads():
    yield
    armillary.set_threads(None)


@pytest.mark.parametrize("threads", [1, 3])
def test_a_batch_has_the_bytes_of_single_calls_and_leaves_the_engine(threads):
    engine = arm()
    engine.add_plane("floor", (3, 3))
    engine.add_box("tray", (0.2, 0.2, 0.05), parent="link5")
    engine.add_sphere("part", 0.1, color="red", parent="tray")
    engine.add_camera("wide", K, SIZE, pose=engine.pose("eye"), distortion=(0.01, 0, 0, 0), fisheye=True)
    before = engine.render("eye", ALL)
    joints = random_joints(7)
    cameras = ["eye", "wide"] * 3 + ["eye"]
    trays = np.array([forward(values) for values in random_joints(7, seed=2)])
    parts = [translation(0.4, 0.05 * n, 0.3) for n in range(7)]
    eyes = [engine.look_at((1.5, 0.2 * n, 1), (0, 0, 0.4)) for n in range(7)]

    armillary.set_threads(threads)
    assert armillary.threads() == threads
    batch = engine.render_batch(cameras, ALL, joints=joints, poses={"part": parts, "tray": trays, "eye": eyes})
    assert batch.color.shape == (7, 120, 160, 3)
    assert len({frame.color.tobytes() for frame in batch}) == 7
    assert_same(engine.render("eye", ALL), before)

    armillary.set_threads(2)
    for n in reversed(range(7)):
        engine.set_joints(joints[n])
        engine.set_pose("tray", trays[n])
        engine.set_pose("part", parts[n])
        engine.set_pose("eye", eyes[n])
        assert_same(batch[n], engine.render(cameras[n], ALL))


@pytest.mark.parametrize("scene", [line.split()[0] for line in run_python("-m", "armillary", "list").splitlines()])
def test_every_built_in_scene_is_the_same_in_a_batch_and_from_a_pickle(scene):
    engine = armillary.Engine.open(scene)
    options = {"outputs": ("color", "ids"), "size": (200, 120), "annotations": True}
    batch = engine.render_batch(times=[0, 4.5, 7], **options)
    for frame, seconds in zip(batch, [0, 4.5, 7], strict=True):
        engine.set_time(seconds)
        assert_same(frame, engine.render(**options))
    assert_same(pickle.loads(pickle.dumps(engine)).render(**options), batch[-1])


def test_a_batch_takes_some_joints_by_name_and_may_be_empty_or_have_no_camera():
    engine = armillary.Engine.open(arm_text(), up="z")
    batch = engine.render_batch(joints={"joint2": [1.5, 0.1], "joint1": np.array([1, 2])}, size=SIZE)
    engine.set_joints({"joint2": 0.1, "joint1": 2})
    assert_same(batch[1], engine.render(size=SIZE))
    assert engine.render_batch(joints=np.empty((0, 7)), size=SIZE).color.shape == (0, 120, 160, 3)


def test_a_pickle_holds_every_change_and_needs_no_file(tmp_path):
    trimesh.creation.icosphere(radius=0.1).export(tmp_path / "ball.stl")
    visual = (
        '<link name="flange"><visual><geometry><mesh filename="package://parts/ball.stl"/></geometry></visual></link>'
    )
    (tmp_path / "arm.urdf").write_text(arm_text().replace('<link name="flange"/>', visual))
    engine = armillary.Engine.open(tmp_path / "arm.urdf", up="z", packages={"parts": tmp_path})
    engine.add_camera("eye", K, SIZE, pose=engine.look_at((2, -1, 1), (0, 0, 0.4)), distortion=(-0.1, 0, 0, 0))
    engine.add_model("twin", arm_text(), pose=translation(0, 0.6, 0))
    engine.add_model("gone", tmp_path / "ball.stl")
    engine.add_light("first", color="yellow")
    engine.add_light("second", "point", shadows=True, pose=translation(1, 0, 2))
    engine.add_mesh("sheet", *square(depth=0), color=(0, 1, 0, 0.5))
    engine.add_points("cloud", [(0.5, 0, 0.5)], color="red")
    for name in ("twin/link6", "gone", "first"):
        engine.remove(name)
    engine.add_light("first", color="cyan", intensity=0.3)
    engine.add_cone("twin/link6", 0.1, 0.2, parent="twin/link5")
    engine.set_color("twin", "orange")
    engine.set_color("twin/link2", "blue")
    engine.hide("twin/link4")
    engine.hide("link3")
    engine.show("link3")
    engine.set_joints({"joint2": 0.7, "twin/joint1": 1})
    engine.set_pose("link5", translation(0.2, 0, 0.8))
    engine.set_background("white")
    engine.set_ambient((0.2, 0.2, 0.2))
    frame = engine.render("eye", ALL)
    assert (frame.ids == engine.id_of("flange")).any()

    pickled = pickle.dumps(engine)
    for file in tmp_path.iterdir():
        file.unlink()
    for other in (pickle.loads(pickled), copy.copy(engine), copy.deepcopy(engine)):
        assert_same(other.render("eye", ALL), frame)
        assert (other.labels, other.names, other.joint_names) == (engine.labels, engine.names, engine.joint_names)
        assert other.add_node("next") == copy.copy(engine).add_node("next")
        other.remove("twin")
    assert_same(engine.render("eye", ALL), frame)
    assert_same(pickle.loads(pickle.dumps(frame)), frame)


def test_a_pickle_has_the_same_light_whichever_of_ambient_and_background_came_last(tmp_path):
    (tmp_path / "sky.ron").write_text("Scene(environment: (visible: true), nodes: [(mesh: Sphere)])")
    engine = armillary.Engine.open(tmp_path / "sky.ron")
    engine.set_ambient("black")
    engine.set_background("navy")
    engine.set_ambient("gray")
    assert_same(pickle.loads(pickle.dumps(engine)).render(size=SIZE), engine.render(size=SIZE))


def test_a_pickle_does_not_grow_as_an_engine_is_used():
    engine = arm()
    model = armillary.Model(arm_text())
    sizes = []
    for joints in random_joints(200):
        engine.set_joints(joints)
        engine.set_pose("eye", forward(joints))
        engine.add_model("guest", model)
        engine.set_color("guest", "red")
        engine.remove("guest/link3")
        engine.remove("guest")
        sizes.append(len(pickle.dumps(engine)))
    # The next id takes one byte more.
    assert sizes[-1] <= sizes[0] + 1


def test_threads_share_an_engine_or_have_their_own():
    shared = arm()
    joints = random_joints(24)
    expected = shared.render_batch("eye", ALL, joints=joints, shadows=False)

    def work(n):
        own = arm()
        own.set_joints(joints[n])
        shared.add_node(f"marker{n}")
        from_shared = shared.render_batch("eye", ALL, joints=joints[n : n + 1], shadows=False)[0]
        shared.remove(f"marker{n}")
        return own.render("eye", ALL, shadows=False), from_shared

    with ThreadPoolExecutor(6) as pool:
        for frames, wanted in zip(pool.map(work, range(24)), expected, strict=True):
            for frame in frames:
                assert_same(frame, wanted)


def test_another_thread_runs_while_a_batch_does():
    engine = arm()
    turns = []
    is_done = threading.Event()

    def count():
        while not is_done.wait(0.001):
            turns.append(None)

    # With this, Python never takes its lock from a thread that does not give it up.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    counter = threading.Thread(target=count)
    # Enough that the batch lasts many turns, on a fast processor too.
    joints = random_joints(2000)
    try:
        counter.start()
        turns.clear()
        engine.render_batch("eye", joints=joints)
        during = len(turns)
    finally:
        is_done.set()
        sys.setswitchinterval(interval)
        counter.join()
    assert during > 10


def draw_and_send(engine, joints, connection):
    engine.set_joints(joints[0])
    connection.send((engine.render("eye", ALL), engine.render_batch("eye", ALL, joints=joints)))


@forks_with_threads
@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_a_child_process_draws_even_if_a_thread_of_its_parent_was_drawing(method):
    engine = arm()
    joints = random_joints(4)
    expected = engine.render_batch("eye", ALL, joints=joints)
    is_done = threading.Event()

    def keep_drawing():
        while not is_done.wait(0.001):
            engine.render_batch("eye", joints=random_joints(20))

    with ThreadPoolExecutor(1) as pool:
        drawing = pool.submit(keep_drawing)
        try:
            for _ in range(3):
                context = multiprocessing.get_context(method)
                ours, theirs = context.Pipe()
                child = context.Process(target=draw_and_send, args=(engine, joints, theirs), daemon=True)
                child.start()
                assert ours.poll(120)
                frame, batch = ours.recv()
                child.join()
                assert_same(frame, expected[0])
                assert_same(batch, expected)
        finally:
            is_done.set()
        drawing.result()


INTERRUPTED = """
import numpy as np, support
engine = support.arm()
before = engine.render("eye").color
joints = support.random_joints(3_000_000)
try:
    print("starting", flush=True)
    # With its shadows, this would take hours.
    engine.render_batch("eye", joints=joints, size=(1, 1))
except KeyboardInterrupt:
    print("interrupted", np.array_equal(engine.render("eye").color, before))
"""


@needs_fork
def test_ctrl_c_interrupts_a_batch_and_the_engine_lives_on():
    with subprocess.Popen(
        [sys.executable, "-c", INTERRUPTED],
        cwd=Path(__file__).parent,
        stdout=subprocess.PIPE,
        text=True,
        # A job that a shell runs in the background starts with the signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as child:
        try:
            assert child.stdout.readline() == "starting\n"
            with pytest.raises(subprocess.TimeoutExpired):
                child.wait(3)
            child.send_signal(signal.SIGINT)
            assert child.communicate(timeout=60)[0] == "interrupted True\n"
        finally:
            child.kill()

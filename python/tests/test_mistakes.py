"""A wrong argument raises an exception that starts with its name, and changes nothing."""

import contextlib
import math
import pickle

import numpy as np
import pytest
from support import ALL, SIZE, K, arm, assert_same, random_joints, square

import armillary
from armillary import Engine, translation

NAN = math.nan
VERTICES, FACES = square()
POSES = np.array([np.eye(4)] * 2)

MISTAKES = [
    ("up", ValueError, lambda e: Engine(up="x")),
    ("up", ValueError, lambda e: Engine.open("wagon", up=2)),
    ("scene", FileNotFoundError, lambda e: Engine.open("nowhere.urdf")),
    ("scene", KeyError, lambda e: Engine.open("robot-arn")),
    ("scene", TypeError, lambda e: Engine.open(3)),
    ("scene", ValueError, lambda e: Engine.open("<robot name='r'>\n<link/></robot>")),
    ("packages", TypeError, lambda e: Engine.open("wagon", packages=["a"])),
    ("model", FileNotFoundError, lambda e: e.add_model("new", "nowhere.stl")),
    ("joints", ValueError, lambda e: e.set_joints([0, 0])),
    ("joints", ValueError, lambda e: e.set_joints([NAN] * 7)),
    ("joints", TypeError, lambda e: e.set_joints(["a"] * 7)),
    ("joints", TypeError, lambda e: e.set_joints(np.zeros(7, complex))),
    ("joints", TypeError, lambda e: e.set_joints(None)),
    ("joints", KeyError, lambda e: e.set_joints({"joint1": 1, "joint9": 0})),
    ("joints", TypeError, lambda e: e.set_joints({1: 0})),
    (r"joints\['joint2'\]", ValueError, lambda e: e.set_joints({"joint1": 1, "joint2": math.inf})),
    ("name", KeyError, lambda e: e.pose("flang")),
    ("name", TypeError, lambda e: e.hide(3)),
    ("name", ValueError, lambda e: e.remove("\ud800")),
    ("name", ValueError, lambda e: e.add_sphere("link1", 1)),
    ("name", ValueError, lambda e: e.add_node("")),
    ("name", ValueError, lambda e: e.set_color("flange", "red")),
    ("parent", KeyError, lambda e: e.add_node("new", parent="nobody")),
    ("pose", ValueError, lambda e: e.set_pose("link1", np.eye(3))),
    ("pose", ValueError, lambda e: e.set_pose("link1", translation(1, 2, 3).T)),
    ("pose", ValueError, lambda e: e.set_pose("link1", np.eye(4) * NAN)),
    ("pose", ValueError, lambda e: e.set_pose("link1", [[1, 2], [3]])),
    ("pose", ValueError, lambda e: e.add_camera("new", K, SIZE, pose=np.diag([1, 0, 1, 1]))),
    ("vertices", ValueError, lambda e: e.add_mesh("new", np.zeros((4, 2)), FACES)),
    ("vertices", ValueError, lambda e: e.add_mesh("new", np.full((4, 3), NAN), FACES)),
    ("vertices", ValueError, lambda e: e.add_mesh("new", np.multiply(VERTICES, 1e60), FACES)),
    ("faces", TypeError, lambda e: e.add_mesh("new", VERTICES)),
    ("faces", TypeError, lambda e: e.add_mesh("new", VERTICES, np.array(FACES, float))),
    ("faces", ValueError, lambda e: e.add_mesh("new", VERTICES, [(0, 1, 4)])),
    ("faces", ValueError, lambda e: e.add_mesh("new", VERTICES, [(0, 1, -1)])),
    ("faces", ValueError, lambda e: e.add_mesh("new", VERTICES, [(0, 1, 2, 3)])),
    ("normals", ValueError, lambda e: e.add_mesh("new", VERTICES, FACES, normals=[(0, 0, 1)])),
    ("vertex_colors", ValueError, lambda e: e.add_mesh("new", VERTICES, FACES, vertex_colors=[(255, 0, 0)] * 4)),
    ("uvs", ValueError, lambda e: e.add_mesh("new", VERTICES, FACES, texture=np.ones((2, 2, 3)))),
    ("texture", ValueError, lambda e: e.add_mesh("n", VERTICES, FACES, uvs=[(0, 0)] * 4, texture=np.ones((0, 2, 3)))),
    ("color", ValueError, lambda e: e.set_color("link1", "reddish")),
    ("color", ValueError, lambda e: e.set_background((1, 0))),
    ("roughness", ValueError, lambda e: e.add_sphere("new", 1, roughness=2)),
    ("unlit", TypeError, lambda e: e.add_sphere("new", 1, unlit="no")),
    ("radius", ValueError, lambda e: e.add_sphere("new", -1)),
    ("height", ValueError, lambda e: e.add_cone("new", 1, NAN)),
    ("size", ValueError, lambda e: e.add_box("new", (1, 1))),
    ("points", ValueError, lambda e: e.add_points("new", [(0, NAN, 0)])),
    ("colors", ValueError, lambda e: e.add_points("new", [(0, 0, 0)], colors=[(1, 0, 0)] * 2)),
    ("kind", ValueError, lambda e: e.add_light("new", "area")),
    ("intensity", ValueError, lambda e: e.add_light("new", intensity=-1)),
    ("K", ValueError, lambda e: e.add_camera("new")),
    ("K", ValueError, lambda e: e.add_camera("new", K.T, SIZE)),
    ("K", ValueError, lambda e: e.add_camera("new", np.diag([0, 1, 1]), SIZE)),
    ("size", ValueError, lambda e: e.add_camera("new", K)),
    ("size", TypeError, lambda e: e.add_camera("new", K, (64.5, 48))),
    ("fov_y", ValueError, lambda e: e.add_camera("new", fov_y=60)),
    ("far", ValueError, lambda e: e.add_camera("new", K, SIZE, near=2, far=1)),
    ("distortion", ValueError, lambda e: e.add_camera("new", K, SIZE, distortion=(1, 2, 3))),
    ("distortion", ValueError, lambda e: e.add_camera("new", K, SIZE, distortion=[0.1] * 13)),
    ("distortion", ValueError, lambda e: e.add_camera("new", K, SIZE, distortion=[0.1] * 5, fisheye=True)),
    ("calibration", FileNotFoundError, lambda e: e.add_camera("new", calibration="nowhere.yaml")),
    ("target", ValueError, lambda e: e.look_at((1, 1, 1), (1, 1, 1))),
    ("target", ValueError, lambda e: e.ik("flange", (1, 2))),
    ("target", ValueError, lambda e: e.ik("flange", np.diag([2, 2, 2, 1]))),
    ("tip", KeyError, lambda e: e.ik("nobody", (0, 0, 1))),
    ("tip", ValueError, lambda e: e.ik("link0", (0, 0, 1))),
    ("directions", ValueError, lambda e: e.cast_rays((0, 0, 0), (0, 0, 0))),
    ("directions", ValueError, lambda e: e.cast_rays(np.ones((2, 3)), np.ones((3, 3)))),
    ("origins", ValueError, lambda e: e.cast_rays(0, (0, 0, 1))),
    ("camera", KeyError, lambda e: e.render("link1")),
    ("outputs", ValueError, lambda e: e.render("eye", ("colour",))),
    ("outputs", ValueError, lambda e: e.render("eye", ())),
    ("size", ValueError, lambda e: e.render("eye", size=(0, 10))),
    ("size", ValueError, lambda e: e.render("eye", size=(10**9, 10**9))),
    ("samples", ValueError, lambda e: e.render("eye", samples=2)),
    ("path", ValueError, lambda e: e.render("eye").save("frame.jpg")),
    ("seconds", ValueError, lambda e: e.set_time(NAN)),
    ("count", ValueError, lambda e: armillary.set_threads(0)),
    ("joints", ValueError, lambda e: e.render_batch("eye")),
    ("joints", ValueError, lambda e: e.render_batch("eye", joints=np.zeros(7))),
    ("poses", KeyError, lambda e: e.render_batch("eye", poses={"nobody": POSES})),
    ("poses", TypeError, lambda e: e.render_batch("eye", poses=POSES)),
    (r"poses\['eye'\]", ValueError, lambda e: e.render_batch("eye", joints=random_joints(3), poses={"eye": POSES})),
    ("camera", ValueError, lambda e: e.render_batch("eye", poses={"eye": [np.eye(4), np.diag([0, 0, 0, 1])]})),
]


@pytest.mark.parametrize(("argument", "kind", "call"), MISTAKES)
def test_a_mistake_names_its_argument_and_changes_nothing(argument, kind, call):
    engine = arm()
    before = pickle.dumps(engine)
    with pytest.raises(kind, match=f"^{argument}: "):
        call(engine)
    assert pickle.dumps(engine) == before
    assert engine.names == arm().names
    assert_same(engine.render("eye", ALL, shadows=False), arm().render("eye", ALL, shadows=False))


def test_an_error_offers_the_nearest_name_and_gives_a_files_line():
    with pytest.raises(armillary.UnknownNameError, match="`flange`"):
        arm().pose("flang")
    with pytest.raises(ValueError, match=r"robot\.urdf:2:"):
        Engine.open("<robot name='r'>\n<link/></robot>")


def test_a_batch_that_no_memory_can_hold_raises():
    with pytest.raises(MemoryError):
        arm().render_batch("eye", ALL, times=np.zeros(10**6), size=(16384, 16384))


def test_a_broken_pickle_raises():
    with pytest.raises(ValueError, match="archive"):
        pickle.loads(pickle.dumps(arm()).replace(b"Armillary archive 1", b"Armillary archive ?"))


@pytest.mark.filterwarnings("ignore::RuntimeWarning", "ignore::armillary.SceneWarning")
def test_absurd_but_finite_numbers_draw_or_raise_value_error():
    random = np.random.default_rng(0)
    magnitudes = [0, 1e-300, 1e-40, 1e-6, 0.3, 1, 1, 2, 50, 1e9, 1e37, 1e300]

    def numbers(*shape):
        return random.choice(magnitudes, shape) * random.choice([-1, 1], shape)

    def pose():
        return np.vstack([numbers(3, 4), (0, 0, 0, 1)]) if random.random() < 0.5 else translation(*numbers(3))

    def add_camera(engine):
        (fx, fy), (cx, cy) = abs(numbers(2)), numbers(2)
        matrix = K if random.random() < 0.5 else [[fx, 0, cx], [0, fy, cy], [0, 0, 1]]
        near = abs(numbers(1)[0]) or 0.1
        engine.add_camera("odd", matrix, (40, 33), distortion=numbers(4), fisheye=random.random() < 0.5, near=near)

    drawn = 0
    steps = [
        lambda e: e.add_mesh("mesh", numbers(6, 3), random.integers(0, 6, (4, 3)), pose=pose()),
        lambda e: e.add_capsule("shape", *abs(numbers(2)), pose=pose(), parent="link3"),
        lambda e: e.add_points("cloud", numbers(3, 3), pose=pose()),
        lambda e: e.add_light("lamp", str(random.choice(["spot", "point", "directional"])), shadows=True, pose=pose()),
        lambda e: e.set_pose(str(random.choice(["link2", "eye", "flange"])), pose()),
        lambda e: e.set_time(numbers(1)[0]),
        lambda e: e.ik("flange", numbers(3)),
        lambda e: e.cast_rays(numbers(5, 3), numbers(5, 3)),
        add_camera,
    ]
    for _ in range(60):
        engine = arm()
        for step in random.choice(steps, 5):
            with contextlib.suppress(ValueError):
                step(engine)
        for camera in [*engine.camera_names, None]:
            with contextlib.suppress(ValueError):
                drawn += engine.render(camera, ALL, size=(40, 33)).color.shape == (33, 40, 3)
    assert drawn > 60

"""Collisions, distances, paths, rays with a range, and lidars."""

import itertools
import math
import pickle

import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose

import armillary
from armillary import translation

#: Two links of a metre in the plane z = 0. What is drawn of them is far smaller than what collides.
LINK = """<link name="{}"><visual><geometry><sphere radius="0.001"/></geometry></visual>
    <collision><origin xyz="0.5 0 0"/><geometry><box size="1 0.02 0.02"/></geometry></collision></link>"""
ARM = f"""<robot name="flat"><link name="base"/>{LINK.format("upper")}{LINK.format("fore")}<link name="tip"/>
    <joint name="shoulder" type="revolute"><parent link="base"/><child link="upper"/><axis xyz="0 0 1"/>
        <limit lower="-3" upper="3"/></joint>
    <joint name="elbow" type="revolute"><parent link="upper"/><child link="fore"/><origin xyz="1 0 0"/>
        <axis xyz="0 0 1"/><limit lower="-2.8" upper="2.8"/></joint>
    <joint name="end" type="fixed"><parent link="fore"/><child link="tip"/><origin xyz="1 0 0"/></joint></robot>"""


def cell(*balls):
    engine = armillary.Engine.open(ARM, up="z")
    for number, (x, y) in enumerate(balls):
        engine.add_sphere(f"ball{number}", 0.1, pose=translation(x, y, 0))
    return engine


def gaps(ball, shoulder, elbow):
    """From a ball to each link, by hand."""
    found = []
    for start, angle in [(0, shoulder), (np.exp(1j * shoulder), shoulder + elbow)]:
        own = (complex(*ball) - start) * np.exp(-1j * angle) - 0.5
        found.append(math.hypot(max(abs(own.real) - 0.5, 0), max(abs(own.imag) - 0.01, 0)) - 0.1)
    return found


def test_collisions_and_distances_are_those_of_the_collision_shapes():
    ball = (0.7, 0.4)
    engine = cell(ball)
    touched = 0
    for joints in np.random.default_rng(0).uniform((-0.5, -2.8), (1.5, 2.8), (200, 2)):
        engine.set_joints(joints)
        expected = dict(zip(("upper", "fore"), gaps(ball, *joints), strict=True))
        assert engine.collisions() == [(link, "ball0") for link, gap in expected.items() if gap <= 0]
        assert engine.overlaps("ball0") == [link for link, gap in expected.items() if gap <= 0]
        for link, gap in expected.items():
            assert max(engine.distance(link, "ball0"), 0) == pytest.approx(max(gap, 0), abs=1e-7)
        touched += min(expected.values()) <= 0
    assert touched > 20


def test_a_contact_of_added_meshes_and_excuses_that_a_pickle_keeps():
    engine = armillary.Engine(up="z")
    engine.add_mesh("ring", trimesh.creation.annulus(1, 2, 0.5, sections=256))
    engine.add_box("peg", (0.2, 0.2, 3))
    engine.add_sphere("ball", 0.5, pose=translation(1.5, 0, 0.8))
    assert engine.collisions() == []
    assert engine.distance("peg", "ring") == pytest.approx(1 - 0.1 * math.sqrt(2), abs=1e-4)
    [contact] = engine.contacts(within=0.1)
    assert (contact.names, contact.distance) == (("ring", "ball"), pytest.approx(0.05))
    assert_allclose([*contact.points, contact.normal], [(1.5, 0, 0.25), (1.5, 0, 0.3), (0, 0, 1)], atol=1e-6)

    engine.set_pose("peg", translation(1.5, 0, 0))
    engine.hide("peg")
    assert engine.collisions() == [("ring", "peg"), ("peg", "ball")]
    engine.excuse("ring", "peg")
    assert pickle.loads(pickle.dumps(engine)).collisions() == [("peg", "ball")]
    engine.remove("peg")
    assert pickle.loads(pickle.dumps(engine)).collisions() == []


def test_an_srdf_excuses_the_links_of_one_model(tmp_path):
    engine = armillary.Engine(up="z")
    for name in "ab":
        engine.add_model(name, ARM.replace('<link name="tip"/>', LINK.format("tip").replace("0.5 0", "-1.5 0")))
    engine.excuse("a", "b")
    assert engine.collisions() == [("a/upper", "a/tip"), ("b/upper", "b/tip")]
    srdf = tmp_path / "flat.srdf"
    pairs = '<disable_collisions link1="tip" link2="upper"/><disable_collisions link1="tip" link2="uper"/>'
    srdf.write_text(f"<robot>{pairs}</robot>")
    with pytest.warns(armillary.SceneWarning, match="flat.srdf:1:.*uper"):
        engine.excuse_srdf(srdf, "b")
    assert engine.collisions() == [("a/upper", "a/tip")]
    with pytest.raises(FileNotFoundError):
        engine.excuse_srdf(tmp_path / "none.srdf")


def test_ik_and_plans_keep_clear():
    balls = [(1.0, 0.5), (-0.4, 1.5)]
    engine = cell(*balls)
    assert min(gaps(balls[0], *engine.ik("tip", (1, 1, 0)).joints)) < 0
    solution = engine.ik("tip", (1, 1, 0), avoid_collisions=True)
    assert solution.reached
    assert_allclose(solution.joints, (math.pi / 2, -math.pi / 2), atol=1e-5)

    engine.set_joints((-0.5, 0))
    path = engine.plan((2.8, 0), seed=5)
    assert np.array_equal(path[[0, -1]], [(-0.5, 0), (2.8, 0)])
    for start, end in itertools.pairwise(path):
        assert all(min(gaps(ball, *joints)) > 0 for joints in np.linspace(start, end, 100) for ball in balls)
    assert np.array_equal(engine.plan({"shoulder": 2.8}, seed=5), path)
    assert np.array_equal(engine.joints, (-0.5, 0))
    assert engine.plan((0, math.pi / 2)) is None


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda engine: engine.plan((9, 0)), "goal: .*shoulder.*limits"),
        (lambda engine: engine.plan((0, 0, 0)), "goal: expected the shape"),
        (lambda engine: engine.plan((0, 0), seed=-1), "seed"),
        (lambda engine: engine.distance("tip", "fore"), "tip.*no collision shape"),
        (lambda engine: engine.distance("fore", "fore"), "same shapes"),
        (lambda engine: engine.distance("fore", "uper"), "second: .*did you mean `upper`"),
        (lambda engine: engine.cast_rays((0, 0, 0), (1, 0, 0), min_distance=2, max_distance=1), "max_distance"),
        (lambda engine: engine.cast_rays((0, 0, 0), (1, 0, 0), ignore=["nothing"]), "ignore"),
        (lambda engine: engine.add_lidar("it", elevation=(-15, 15)), "radians"),
        (lambda engine: engine.add_lidar("it", rings=4000, beams=4000), "limit"),
        (lambda engine: engine.add_lidar("it", rings=2, directions=[(1, 0, 0)]), "not both"),
        (lambda engine: engine.add_lidar("it", directions=[(0, 0, 0)]), "zero"),
        (lambda engine: engine.scan("tip"), "lidar"),
    ],
)
def test_mistakes_name_their_argument(call, message):
    engine = cell()
    with pytest.raises(ValueError, match=message):
        call(engine)
    assert "it" not in engine


def test_rays_and_lidars_have_a_range_and_ignore_nodes():
    engine = armillary.Engine(up="z")
    room = engine.add_cylinder("room", 5, 100)
    engine.add_box("cart", (1, 1, 1))
    engine.add_box("mast", (2, 2, 2), parent="cart")
    ray = ((0, 0, 0), (1, 0, 0))
    assert engine.cast_rays(*ray).distances == 0.5
    assert engine.cast_rays(*ray, min_distance=0.6).distances == 1
    assert engine.cast_rays(*ray, ignore="cart").ids == room
    assert engine.cast_rays(*ray, ignore=["cart"], max_distance=4).ids == 0
    assert engine.cast_rays(np.zeros((0, 3)), (1, 0, 0)).distances.shape == (0,)

    elevations = np.radians([-70, 0, 30])
    engine.add_lidar("lidar", rings=elevations, beams=48, max_distance=10, ignore=["cart"], parent="cart")
    engine.add_lidar("probe", directions=[(0, 0, 2), (0, 1, 0)], pose=translation(0, 0, 0.25))
    for each in (engine, pickle.loads(pickle.dumps(engine))):
        sweep = each.scan("lidar")
        assert np.array_equal(sweep.ids, np.repeat([[0], [room], [room]], 48, axis=1))
        assert_allclose(sweep.ranges, np.repeat([[np.inf], [5], [5 / math.cos(elevations[2])]], 48, axis=1), 1e-6)
        assert_allclose(sweep.points[1, 12], (0, 5, 0), atol=1e-6)
        assert_allclose(each.scan("probe").ranges, (0.25, 0.5))


def test_a_scenes_bodies_follow_the_time_in_batches_and_pickles_too():
    engine = armillary.Engine.open("workbench")
    times = [9.0, 0.0, 4.0]
    batch = engine.render_batch(times=times, size=(64, 36))
    for frame, seconds in zip(batch.color, times, strict=True):
        engine.set_time(seconds)
        assert np.array_equal(engine.render(size=(64, 36)).color, frame)
    assert_allclose(engine.pose("red block")[:3, 3], (0.43, 0.03, 0.16), atol=0.003)
    assert np.array_equal(pickle.loads(pickle.dumps(engine)).pose("red block"), engine.pose("red block"))
    with pytest.raises(ValueError, match="limit"):
        engine.set_time(1e9)

"""Joints, poses, inverse kinematics and rays."""

import math
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import LIMITS, arm, arm_text, forward, random_joints

import armillary
from armillary import translation

Y_UP_FROM_Z_UP = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]])


def test_poses_are_those_of_the_denavit_hartenberg_table():
    z_up = armillary.Engine.open(arm_text(), up="z")
    y_up = armillary.Engine.open(arm_text())
    assert (z_up.up, y_up.up) == ("z", "y")
    assert z_up.joint_names == [f"joint{n}" for n in range(1, 8)]
    assert np.array_equal(z_up.joint_limits, LIMITS)
    assert np.array_equal(z_up.pose("link0"), np.eye(4))
    for joints in random_joints(50):
        z_up.set_joints(joints)
        y_up.set_joints(dict(zip(y_up.joint_names, joints, strict=True)))
        assert np.array_equal(z_up.joints, joints)
        assert_allclose(z_up.pose("flange"), forward(joints), atol=1e-14)
        assert_allclose(y_up.pose("flange"), Y_UP_FROM_Z_UP @ forward(joints), atol=1e-14)


def test_a_value_beyond_a_limit_stops_there_with_a_warning():
    engine = arm()
    with pytest.warns(armillary.SceneWarning, match="joint4") as caught:
        engine.set_joints({"joint4": 1})
    assert caught[0].filename == __file__
    assert engine.joints[3] == -0.0698


def test_inverse_kinematics_reaches_poses_and_points():
    engine = arm()
    before = engine.joints
    for joints in random_joints(20, seed=1):
        target = forward(joints)
        solution = engine.ik("flange", target)
        assert solution.reached is True
        assert_allclose(forward(solution.joints), target, atol=2e-5)
        assert_allclose(forward(engine.ik("flange", target[:3, 3].tolist()).joints)[:3, 3], target[:3, 3], atol=2e-6)
    assert np.array_equal(engine.joints, before)

    far = engine.ik("flange", (5, 0, 0))
    assert not far.reached
    assert far.position_error == pytest.approx(math.dist(forward(far.joints)[:3, 3], (5, 0, 0)))


def test_a_camera_on_a_link_follows_it_and_can_be_the_tip():
    engine = arm()
    mount = translation(0.05, 0, 0.02)
    engine.add_camera("wrist", fov_y=1, pose=mount, parent="flange")
    engine.add_node("ahead", pose=translation(0, 0, 0.5), parent="wrist")
    start, goal = random_joints(2)
    engine.set_joints(start)
    assert_allclose(engine.pose("wrist"), forward(start) @ mount, atol=1e-14)
    assert_allclose(engine.render("wrist", size=(8, 8)).pose, forward(start) @ mount, atol=1e-14)
    assert_allclose(engine.pose("ahead"), forward(start) @ translation(0.05, 0, 0.52), atol=1e-14)
    assert_allclose(forward(engine.ik("wrist", forward(goal) @ mount).joints), forward(goal), atol=2e-5)


def test_each_copy_of_a_model_has_its_own_names_and_joints():
    engine = armillary.Engine(up="z")
    model = armillary.Model(arm_text())
    engine.add_model("left", model, pose=translation(0, 1, 0))
    engine.add_model("right", arm_text(), pose=translation(0, -1, 0))
    joints = random_joints(2)
    engine.set_joints(joints.ravel())
    assert_allclose(engine.pose("left/flange"), translation(0, 1, 0) @ forward(joints[0]), atol=1e-14)
    assert_allclose(engine.pose("right/flange"), translation(0, -1, 0) @ forward(joints[1]), atol=1e-14)
    assert np.array_equal(engine.ik("right/flange", (0.3, -1, 0.5)).joints[:7], joints[0])
    with pytest.raises(armillary.UnknownNameError, match="ambiguous"):
        engine.pose("flange")

    engine.remove("left")
    assert engine.joint_names == [f"right/joint{n}" for n in range(1, 8)]
    assert "flange" in engine
    assert "left/flange" not in engine


@pytest.mark.parametrize("name", ["part", "link4", "link0", "eye"])
def test_a_pose_is_set_in_the_world_whatever_the_node_hangs_on(name):
    engine = arm()
    engine.add_sphere("part", 0.1, parent="link6")
    joints, other = random_joints(2)
    engine.set_joints(joints)
    engine.set_pose(name, forward(other))
    assert_allclose(engine.pose(name), forward(other), atol=1e-14)


def test_rays_meet_what_geometry_says():
    engine = armillary.Engine(up="z")
    floor = engine.add_plane("floor", (4, 20))
    wall = engine.add_box("wall", (1, 40, 40), pose=translation(3.5, 0, 0))
    angles = np.linspace(-1.2, 1.2, 24).reshape(4, 6)
    directions = 3 * np.stack([np.cos(angles), 0 * angles, np.sin(angles)], axis=-1)
    hits = engine.cast_rays((0, 0, 1), directions)
    on_floor = np.tan(-angles) > 1 / 2
    assert np.array_equal(hits.ids, np.where(on_floor, floor, wall))
    assert_allclose(hits.distances, np.where(on_floor, -1 / np.sin(angles), 3 / np.cos(angles)))
    assert_allclose(hits.points, (0, 0, 1) + directions / 3 * hits.distances[..., None], atol=1e-14)
    assert_allclose(hits.normals, np.where(on_floor[..., None], (0, 0, 1), (-1, 0, 0)), atol=1e-14)

    engine.hide("wall")
    miss = engine.cast_rays((0, 0, 1), (1, 0, 0))
    assert (miss.distances, miss.ids) == (math.inf, 0)


XACRO = """<robot xmlns:xacro="http://www.ros.org/wiki/xacro">
  <xacro:arg name="doubled" default="false"/>
  <xacro:include filename="$(arg parts)"/>
  <link name="base"><visual><geometry><mesh filename="tile.ply"/></geometry></visual></link>
  <xacro:arm length="${$(arg length) * (2 if '$(arg doubled)' == 'true' else 1)}"/>
</robot>"""
PARTS = """<robot><xacro:macro name="arm" params="length"><link name="tip"/>
  <joint name="j" type="fixed"><parent link="base"/><child link="tip"/><origin xyz="${length} 0 0"/></joint>
</xacro:macro></robot>"""
TILE = "ply\nformat ascii 1.0\nelement vertex 1\nproperty int x\nproperty int y\nproperty int z\nend_header\n0 0 0\n"


def test_a_xacro_takes_arguments_and_outlives_its_files(tmp_path):
    for name, text in {"arm.xacro": XACRO, "parts.xacro": PARTS, "tile.ply": TILE}.items():
        (tmp_path / name).write_text(text)
    arguments = {"parts": tmp_path / "parts.xacro", "length": np.float64(0.25)}
    engine = armillary.Engine.open(tmp_path / "arm.xacro", arguments=arguments, up="z")
    engine.add_model("other", XACRO, folder=tmp_path, arguments={**arguments, "length": 3, "doubled": True})
    with pytest.raises(ValueError, match="the argument `parts`"):
        armillary.Model(tmp_path / "arm.xacro")
    with pytest.raises(TypeError, match=r"arguments: .* for 'length'"):
        armillary.Model(tmp_path / "arm.xacro", arguments={"length": [1]})
    with pytest.warns(armillary.SceneWarning, match="did you mean `doubled`"):
        armillary.Model(tmp_path / "arm.xacro", arguments={**arguments, "double": True}, gltf_z_up=True)

    saved = pickle.dumps(engine)
    (tmp_path / "parts.xacro").unlink()
    for each in engine, pickle.loads(saved):
        assert (each.pose("tip")[0, 3], each.pose("other/tip")[0, 3]) == (0.25, 6)

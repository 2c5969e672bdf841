"""Labels and shapes, held to OpenCV's projection, to trimesh, and to pictures with all else hidden."""

import copy
import pickle

import cv2
import numpy as np
import pytest
import trimesh
from support import (
    SIZE,
    K,
    arm,
    arm_text,
    assert_same,
    box_of,
    facing_camera,
    forward,
    moved,
    random_joints,
    square,
    turned,
)

import armillary
from armillary import DepthFaults, translation

BARREL = np.array([-0.2, 0.05, 0.002, -0.001])
CENTRES = np.dstack(np.meshgrid(np.arange(SIZE[0]), np.arange(SIZE[1])))


def project(points, camera_from_world, distortion=None):
    in_camera = moved(camera_from_world, points)
    return cv2.projectPoints(in_camera, np.zeros(3), np.zeros(3), K, distortion)[0].reshape(-1, 2)


def clutter(distortion=None):
    engine = armillary.Engine(up="z")
    ids = {
        "arm": engine.add_model("arm", arm_text()),
        "floor": engine.add_plane("floor", (9, 9)),
        "crate": engine.add_box("crate", (0.3, 0.3, 0.5), pose=turned((0, 0, 0.4), (0.4, -0.2, 0.25))),
        "ball": engine.add_sphere("ball", 0.1, parent="arm/flange", pose=translation(0, 0, 0.1)),
        "cut off": engine.add_cone("cut off", 0.3, 0.6, pose=translation(0.6, 0.95, 0.3)),
    }
    engine.add_box("out of sight", (0.1, 0.1, 0.1), pose=translation(0.4, -0.2, 0.25))
    engine.add_camera("eye", K, SIZE, distortion=distortion, pose=engine.look_at((1.3, -0.8, 0.9), (0, 0, 0.45)))
    return engine, ids


def test_all_of_a_model_has_the_id_that_adding_it_returned():
    engine, ids = clutter()
    frame = engine.render("eye", ("ids", "instances"))
    assert set(np.unique(frame.instances)) == {0, *ids.values()}
    links = [node for node, name in engine.labels.items() if name.startswith("arm/")]
    assert np.array_equal(frame.instances == ids["arm"], np.isin(frame.ids, links))
    assert np.array_equal(engine.render("eye", "instances").instances, frame.instances)
    assert engine.ids_of("arm") == [ids["arm"], *links, ids["ball"]]
    # A robot that was opened is one thing too.
    assert [thing.name for thing in arm().annotate("eye")] == ["link0"]


@pytest.mark.parametrize("distortion", [None, BARREL])
def test_amodal_labels_are_those_with_all_else_gone(distortion):
    engine, ids = clutter(distortion)
    instances = engine.render("eye", "instances").instances
    things = engine.annotate("eye")
    assert [(thing.name, thing.id) for thing in things] == list(ids.items())
    for thing in things:
        alone = copy.copy(engine)
        for name in ("floor", "crate", "cut off", "out of sight", "ball"):
            if name != thing.name:
                alone.remove(name)
        if thing.name not in ("arm", "ball"):
            alone.remove("arm")
        elif thing.name == "ball":
            alone.add_sphere("again", 0.1, pose=alone.pose("ball"))
            alone.remove("arm")
        amodal = alone.render("eye", "ids").ids > 0
        assert np.array_equal(thing.mask, instances == thing.id)
        assert (thing.amodal_mask != amodal).sum() <= 1
        assert (thing.box, thing.amodal_box) == (box_of(thing.mask), box_of(amodal))
        assert thing.visible_fraction == pytest.approx(thing.mask.sum() / amodal.sum(), abs=1e-3)
        assert np.allclose(thing.pose, np.linalg.inv(engine.pose("eye")) @ engine.pose(thing.name))
    assert things[0].visible_fraction < 0.95


@pytest.mark.parametrize("distortion", [None, BARREL])
def test_beyond_the_edges_a_thing_is_as_a_larger_sensor_sees_it(distortion):
    engine, ids = clutter(distortion)
    (cone,) = engine.annotate("eye", names="cut off", beyond_edges=True)
    for name in ("floor", "crate", "arm"):
        engine.hide(name)
    engine.set_lens("eye", K + np.array([[0, 0, 160], [0, 0, 120], [0, 0, 0]]), (480, 360))
    whole = engine.render("eye", "ids").ids == ids["cut off"]
    assert np.array_equal(np.add(cone.amodal_box, (160, 120, 0, 0)), box_of(whole))
    assert abs(cone.amodal_area - whole.sum()) <= 1
    assert (cone.amodal_mask != whole[120:240, 160:320]).sum() <= 1
    assert cone.amodal_area > cone.amodal_mask.sum() + 50


def test_any_nodes_can_be_labelled_in_place_of_the_instances():
    engine, _ = clutter()
    ids = engine.render("eye", "ids").ids
    upper, lower = engine.annotate("eye", names=["link5", "link3"])
    assert (upper.name, lower.name) == ("arm/link3", "arm/link5")
    assert np.array_equal(upper.mask, np.isin(ids, [engine.id_of("link3"), engine.id_of("link4")]))
    assert np.array_equal(lower.mask, np.isin(ids, engine.ids_of("link5")))


@pytest.mark.parametrize("distortion", [None, BARREL])
def test_flow_follows_joints_poses_and_the_camera(distortion):
    engine, _ = clutter(distortion)
    then = {name: engine.pose(name) for name in engine.names}
    before = engine.snapshot()
    assert not engine.render("eye", "flow", since=before).flow.any()
    engine.set_joints({"arm/joint1": 0.2, "arm/joint2": 0.1})
    engine.set_pose("crate", turned((0.1, 0, 0.6), (0.45, -0.2, 0.3)))
    engine.set_pose("eye", engine.look_at((1.3, -0.7, 1), (0, 0.05, 0.45)))
    frame = engine.render("eye", ("flow", "ids", "points"), since=before)
    assert not frame.flow[frame.ids == 0].any()
    for node in np.unique(frame.ids)[1:]:
        name, shows = engine.labels[node], frame.ids == node
        points = moved(then[name] @ np.linalg.inv(engine.pose(name)), frame.points[shows])
        expected = CENTRES[shows] - project(points, np.linalg.inv(then["eye"]), distortion)
        assert np.abs(frame.flow[shows] - expected).max() < 1e-3, name


def cloth(side=20):
    places = np.dstack([*np.meshgrid(*[np.linspace(-0.6, 0.6, side)] * 2), np.full((side, side), 2.0)])
    first = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
    return places.reshape(-1, 3), np.vstack([first + np.array([0, side, 1]), first + np.array([1, side, side + 1])])


def test_flow_follows_each_vertex_of_a_mesh_that_deforms():
    engine = facing_camera()
    vertices, faces = cloth()
    engine.add_mesh("cloth", vertices, faces)
    before = engine.snapshot()
    bent = vertices + np.column_stack([0 * vertices[:, :2], 0.2 * np.sin(3 * vertices[:, 0])])
    engine.set_vertices("cloth", bent * (1.2, 0.9, 1))
    frame = engine.render("eye", ("flow", "ids", "points"), since=before)
    shows = frame.ids > 0
    points = frame.points[shows] / (1.2, 0.9, 1)
    points[:, 2] = 2
    assert np.abs(frame.flow[shows] - (CENTRES[shows] - project(points, np.eye(4)))).max() < 0.03


def test_a_point_that_was_behind_the_camera_has_no_flow():
    engine = facing_camera()
    engine.add_mesh("wall", *square(), pose=translation(0, 0, -5))
    before = engine.snapshot()
    engine.set_pose("wall", np.eye(4))
    assert np.isnan(engine.render("eye", "flow", since=before).flow[60, 80]).all()


def test_a_batch_has_the_labels_of_single_frames():
    engine = arm()
    joints = random_joints(9) * 0.1 + random_joints(1) * 0.9
    outputs = ("instances", "flow", "sensor_depth")
    batch = engine.render_batch("eye", outputs, joints=joints, depth_faults=DepthFaults(seed=5))
    for number, frame in enumerate(batch):
        before = engine.snapshot()
        engine.set_joints(joints[number])
        assert_same(frame, engine.render("eye", outputs, since=before, depth_faults=DepthFaults(seed=5 + number)))
    assert batch.flow[1:].any()


def wall_at(depth, **faults):
    engine = facing_camera()
    engine.add_mesh("wall", *square(10, depth))
    return engine.render(outputs="sensor_depth", depth_faults=DepthFaults(**faults)).sensor_depth


def test_a_depth_cameras_noise_and_steps_grow_as_its_paper_says():
    # Khoshelham and Oude Elberink: 2.85e-5 Z² centimetres for a step of disparity, and half of that as the noise.
    for depth in (1, 2, 5):
        step = 2.85e-5 * (100 * depth) ** 2 / 100
        errors = wall_at(depth, step=0) - depth
        assert errors.std() == pytest.approx(step / 2, rel=0.03)
        assert abs(errors.mean()) < step / 50
        assert (np.abs(errors) > step).mean() == pytest.approx(0.0455, abs=0.006)
        assert abs(np.corrcoef(errors.flat[1:], errors.flat[:-1])[0, 1]) < 0.03
        assert np.median(np.diff(np.unique(wall_at(depth)))) == pytest.approx(step, rel=0.04)
    assert np.array_equal(wall_at(2, seed=1), wall_at(2, seed=1))
    assert abs(np.corrcoef(wall_at(2, seed=1).flat, wall_at(2, seed=2).flat)[0, 1]) < 0.03
    assert not wall_at(6, furthest=5).any()
    assert not wall_at(0.4, nearest=0.5).any()


@pytest.mark.parametrize("baseline", [0.2, -0.2])
def test_the_projectors_shadow_is_as_wide_as_the_disparities_differ(baseline):
    engine = facing_camera()
    engine.add_mesh("wall", *square(10, 4))
    near = engine.add_mesh("card", *square(0.2, 1))
    frame = engine.render(outputs=("sensor_depth", "ids"), depth_faults=DepthFaults(baseline=baseline))
    left, top, width, height = box_of(frame.ids == near)
    shadow = round(K[0, 0] * 0.2 * (1 / 1 - 1 / 4))
    assert box_of(frame.sensor_depth == 0) == (left - shadow if baseline > 0 else left + width, top, shadow, height)


def test_a_depth_camera_loses_what_it_sees_at_a_grazing_angle():
    engine = facing_camera()
    engine.add_sphere("ball", 0.8, pose=translation(0, 0, 2))
    frame = engine.render(outputs=("sensor_depth", "points"), depth_faults=DepthFaults(baseline=0, steepest=1.0))
    points = frame.points[frame.depth > 0]
    cosines = -((points - (0, 0, 2)) / 0.8 * points).sum(axis=1) / np.linalg.norm(points, axis=1)
    is_measured = frame.sensor_depth[frame.depth > 0] > 0
    assert is_measured[cosines > np.cos(0.97)].all()
    assert not is_measured[cosines < np.cos(1.03)].any()


def test_set_vertices_gives_what_adding_them_would():
    shape = trimesh.util.concatenate([trimesh.creation.icosphere(3, 0.4), trimesh.creation.box((1.2, 0.2, 0.2))])
    other = moved(turned((0.3, 0.5, 0), (0, 0, 2)), shape.vertices * (1, 1.3, 0.9))
    engine, added = facing_camera(), facing_camera()
    node = engine.add_mesh("body", shape.vertices, shape.faces)
    added.add_mesh("body", other, shape.faces)
    engine.set_vertices("body", other)
    outputs = ("color", "depth", "ids", "normals")
    frame, expected = engine.render("eye", outputs), added.render("eye", outputs)
    assert set(np.unique(frame.ids)) == {0, node}
    assert np.allclose(frame.depth, expected.depth, atol=1e-5)
    assert np.allclose(frame.normals, expected.normals, atol=1e-4)
    assert_same(pickle.loads(pickle.dumps(engine)).render("eye", outputs), frame)
    assert np.array_equal(engine.mesh("body")[0], other)
    assert np.allclose(engine.bounds("body"), [other.min(axis=0), other.max(axis=0)], atol=1e-6)
    assert engine.cast_rays((0, 0, 0), (0, 0, 1)).distances == added.cast_rays((0, 0, 0), (0, 0, 1)).distances

    engine.set_vertices("body", other, normals=np.tile((0, 0, -2), (len(other), 1)))
    assert np.allclose(engine.render("eye", "normals").normals[60, 78], (0, 0, -1))


def test_vertices_that_began_in_one_place_can_part():
    engine = facing_camera()
    vertices, faces = square()
    engine.add_mesh("wall", np.zeros((4, 3)), faces)
    engine.set_vertices("wall", vertices)
    assert box_of(engine.render("eye", "ids").ids > 0)[2] == 120


@pytest.mark.parametrize("up", ["y", "z"])
@pytest.mark.parametrize("suffix", ["glb", "stl"])
def test_each_pose_takes_its_own_vertices_to_what_is_drawn(up, suffix, tmp_path):
    mug = trimesh.creation.box((0.2, 0.6, 0.4), translation(0.1, 0.3, 0))
    mug.export(tmp_path / f"mug.{suffix}")
    engine = armillary.Engine(up=up)
    engine.add_camera("eye", K, SIZE)
    engine.add_model("mug", tmp_path / f"mug.{suffix}", pose=turned((0.3, 0.9, 0.2), (0, 0, 2)))
    frame = engine.render("eye", ("ids", "points"))
    (thing,) = engine.annotate("eye")
    vertices, faces = engine.mesh("mug")
    assert trimesh.Trimesh(vertices, faces).volume == pytest.approx(mug.volume)
    for pose, points in ((thing.pose, vertices), (thing.file_pose, mug.vertices)):
        corners = project(points, pose)
        assert np.abs(corners.min(axis=0) - thing.box[:2]).max() < 2
    in_file = moved(np.linalg.inv(engine.file_pose("mug")), frame.points[frame.ids > 0])
    assert np.allclose((np.abs(in_file - (0.1, 0.3, 0)) / (0.1, 0.3, 0.2)).max(axis=1), 1, atol=1e-3)
    in_world = moved(engine.file_pose("mug"), mug.vertices)
    assert np.allclose(engine.bounds("mug"), [in_world.min(axis=0), in_world.max(axis=0)], atol=1e-6)


@pytest.mark.parametrize("up", ["y", "z"])
def test_one_branch_is_posed_as_the_whole_scene_would_be(up):
    engine = armillary.Engine(up=up)
    model = armillary.Model(arm_text())
    for number in range(4):
        engine.add_model(f"arm {number}", model, pose=translation(number, 0, 0))
    engine.remove("arm 1")
    for joints in random_joints(3):
        engine.set_joints({f"arm 2/joint{n}": value for n, value in enumerate(joints, 1)})
        alone, bounds = engine.pose("arm 2/flange"), engine.bounds("arm 2")
        assert np.allclose(alone, engine.file_pose("arm 2") @ forward(joints))
        engine.render(size=(8, 8))
        assert np.array_equal(alone, engine.pose("arm 2/flange"))
        assert np.array_equal(bounds, engine.bounds("arm 2"))
    assert np.array_equal(engine.joints[7:14], joints)
    assert engine.joint_names[7] == "arm 2/joint1"


@pytest.mark.parametrize("up", ["y", "z"])
def test_dropped_things_come_to_rest_on_the_table(up):
    vertical = "xyz".index(up)
    engine = armillary.Engine(up=up)
    engine.add_plane("table", (2, 2))
    engine.add_plane("hidden shelf", (2, 2), pose=turned((0, 0, 0), np.eye(3)[vertical] * 0.2))
    engine.hide("hidden shelf")
    places = np.outer([-0.5, 0, 0.5, 3], (1, 0, 0)) + np.eye(3)[vertical] * 0.5
    engine.add_box("crate", (0.1, 0.1, 0.1), pose=turned((0.3, 0.4, 0.5), places[0]))
    engine.add_sphere("ball", 0.05, pose=turned((0, 0, 0), places[1]))
    engine.add_node("group", pose=turned((1, 0, 0.3), places[2]))
    engine.add_mesh("die", trimesh.creation.box((0.04, 0.04, 0.04)), parent="group")
    engine.add_sphere("miss", 0.05, pose=turned((0, 0, 0), places[3]))
    twin = copy.copy(engine)
    names = ["crate", "ball", "group", "miss"]
    assert engine.drop(names, seconds=3) == ["miss"]
    for name, half in (("crate", 0.05), ("ball", 0.05), ("group", 0.02)):
        assert engine.pose(name)[vertical, 3] == pytest.approx(half, abs=5e-4)
        assert engine.bounds(name)[0, vertical] == pytest.approx(0, abs=5e-4)
    assert engine.pose("miss")[vertical, 3] == pytest.approx(0.5 - 9.81 * 3**2 / 2, rel=0.01)
    assert engine.time == 0

    twin.drop(reversed(names), seconds=3)
    for other in (twin, pickle.loads(pickle.dumps(engine))):
        assert all(np.array_equal(other.pose(name), engine.pose(name)) for name in names)


@pytest.mark.parametrize(
    ("start", "kind", "mistake"),
    [
        ("since", ValueError, lambda e: e.render(outputs="flow")),
        ("since", ValueError, lambda e: e.render(since=e.snapshot())),
        ("since", ValueError, lambda e: e.render(outputs="flow", since=arm().snapshot())),
        ("since", TypeError, lambda e: e.render(outputs="flow", since=0)),
        ("depth_faults", ValueError, lambda e: e.render(outputs="depth", depth_faults=DepthFaults())),
        ("noise", ValueError, lambda e: DepthFaults(noise=-1)),
        ("names", KeyError, lambda e: e.annotate(names=["nothing"])),
        ("name", ValueError, lambda e: e.bounds("eye")),
        ("name", ValueError, lambda e: e.mesh("eye")),
        ("name", ValueError, lambda e: e.set_vertices("link1", np.zeros((24, 3)))),
        ("vertices", ValueError, lambda e: e.set_vertices("wall", np.zeros((5, 3)))),
        ("vertices", ValueError, lambda e: e.set_vertices("wall", np.full((4, 3), 1e300))),
        ("names.*no shape", ValueError, lambda e: e.drop(["wall", "eye"])),
        ("seconds", ValueError, lambda e: e.drop("wall", seconds=-1)),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(start, kind, mistake):
    engine = arm()
    engine.add_mesh("wall", *square(0.3, 0.2))
    before = engine.render()
    with pytest.raises(kind, match=f"^{start}"):
        mistake(engine)
    assert_same(engine.render(), before)
    assert_same(copy.copy(engine).render(), before)

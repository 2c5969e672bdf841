"""MJCF files, held against what MuJoCo itself makes of them."""

import pickle
import shutil
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from PIL import Image
from support import ROOT

import armillary
import armillary.mujoco

armillary.mujoco.install()

import mujoco  # noqa: E402

WORKSHOP = ROOT / "tests/fixtures/mjcf/workshop.xml"
#: From MuJoCo's cameras, which face -Z, to OpenCV's.
HALF_TURN = np.diag([1, -1, -1])


def both(path=WORKSHOP, **choices):
    model = mujoco.MjModel.from_xml_path(str(path))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*tracks a body")
        return model, mujoco.MjData(model), armillary.Engine.open(path, up="z", **choices)


def pose_of(position, matrix):
    return np.column_stack([matrix.reshape(3, 3), position])


def assert_same_bodies(model, data, engine):
    mujoco.mj_forward(model, data)
    for number in range(1, model.nbody):
        body = data.body(number)
        assert_allclose(engine.pose(body.name)[:3], pose_of(body.xpos, body.xmat), atol=1e-12, err_msg=body.name)


def finger_by(thumb):
    """The hand's equality, as MuJoCo's manual writes it."""
    return -0.1 + np.polyval([0.1, 0.25, 0.5, -1, 0], thumb - 0.2)


def test_bodies_sites_and_cameras_stand_where_mujoco_has_them():
    model, data, engine = both()
    assert_same_bodies(model, data, engine)
    assert_allclose(engine.pose("tip")[:3], pose_of(data.site("tip").xpos, data.site("tip").xmat), atol=1e-12)
    for name in ("front", "arm"):
        camera = data.camera(name)
        expected = pose_of(camera.xpos, camera.xmat.reshape(3, 3) @ HALF_TURN)
        assert_allclose(engine.render(name, size=(8, 6)).pose[:3], expected, atol=1e-12)


@pytest.mark.parametrize("seed", [1, 2])
def test_joints_move_the_bodies_as_in_mujoco(seed):
    model, data, engine = both()
    random = np.random.default_rng(seed)
    scalars = {model.joint(number).name for number in range(model.njnt)} - {"", "wrist"}
    assert set(engine.joint_names) == scalars - {"left-finger"}
    values = {name: random.uniform(*model.joint(name).range) for name in engine.joint_names}
    engine.set_joints(values)
    for name, value in (values | {"left-finger": finger_by(values["left-thumb"])}).items():
        data.joint(name).qpos = value
    assert_same_bodies(model, data, engine)
    assert np.abs(data.efc_pos[: data.ne]).max() < 1e-12
    assert_allclose(engine.joint_limits, [model.joint(name).range for name in engine.joint_names])


def test_a_keyframe_poses_every_kind_of_joint(tmp_path):
    shutil.copytree(WORKSHOP.parent, tmp_path, dirs_exist_ok=True)
    model, data, _ = both()
    data.qpos = np.random.default_rng(1).uniform(0.1, 0.5, model.nq)
    data.joint("left-finger").qpos = finger_by(data.joint("left-thumb").qpos)
    numbers = " ".join(map(repr, data.qpos.tolist()))
    keys = f'<keyframe><key/><key name="bent" qpos="{numbers}" mpos="1 2 3" mquat="1 2 3 4"/></keyframe></mujoco>'
    path = tmp_path / WORKSHOP.name
    path.write_text(WORKSHOP.read_text().replace("</mujoco>", keys))
    data.mocap_pos, data.mocap_quat = [1, 2, 3], [1, 2, 3, 4]
    for choice in ("bent", 1):
        engine = both(path, clip=choice)[2]
        assert_same_bodies(model, data, engine)
    assert_same_bodies(model, data, pickle.loads(pickle.dumps(engine)))
    with pytest.raises(ValueError, match="unknown keyframe `bend`; did you mean `bent`"):
        both(path, clip="bend")


@pytest.mark.parametrize("groups", [None, [0, 3]])
def test_rays_meet_each_shape_where_mujocos_do(groups):
    model, data, engine = both(groups=groups)
    mujoco.mj_forward(model, data)
    shown = np.isin(range(6), groups or [0, 1, 2]).astype(np.uint8)
    random, hit = np.random.default_rng(1), np.zeros(1, np.int32)
    for geom in range(1, model.ngeom):
        directions = random.normal(size=(200, 3)) * 0.5 - (0, 0, 1)
        directions /= np.linalg.norm(directions, axis=1, keepdims=True)
        origins = data.geom_xpos[geom] + random.normal(0, 0.3, (200, 3)) * model.geom_rbound[geom] - 3 * directions
        expected = [mujoco.mj_ray(model, data, *ray, shown, True, -1, hit) for ray in zip(origins, directions)]  # noqa: B905
        found = engine.cast_rays(origins, directions).distances
        # Round shapes have 48 sides, and a ray that grazes one may miss it.
        agree = np.isclose(np.where(np.isfinite(found), found, -1), expected, rtol=0, atol=0.005)
        assert agree.mean() > 0.95, geom


def mujocos_picture(model, data, camera, size, *, depth=False):
    mujoco.mj_forward(model, data)
    with mujoco.Renderer(model, size[1], size[0]) as renderer:
        if depth:
            renderer.enable_depth_rendering()
        renderer.update_scene(data, camera)
        return renderer.render()


@pytest.mark.parametrize("camera", ["front", "calibrated"])
def test_a_camera_sees_what_mujocos_does(camera):
    model, data, engine = both()
    model.vis.quality.offsamples = 0
    expected = mujocos_picture(model, data, camera, (160, 120), depth=True)
    found = engine.render(camera, size=(160, 120), outputs=["depth"]).depth
    assert np.isclose(found, expected, rtol=0.005)[expected < 20].mean() > 0.99


PAINTED = """<mujoco>
  <visual><headlight ambient="1 1 1" diffuse="0 0 0" specular="0 0 0"/></visual>
  <asset>
    <texture type="skybox" {sky}/><texture name="paint" {texture}/>
    <material name="paint" texture="paint" specular="0" {material}/>
    <mesh name="roof" vertex="0 0 0  2 0 0  0 2 0  2 2 0  0 0 0.1  2 0 0.1  0 2 0.1  2 2 0.1" {uvs}/>
  </asset>
  <worldbody>
    <camera name="eye" pos="1.5 -3 2.5" xyaxes="2 1 0 -0.3 0.6 0.9" fovy="60"/>
    <geom material="paint" {geom}/>
  </worldbody>
</mujoco>"""
RED_AND_BLUE = 'rgb1="1 0 0" rgb2="0 0 1" width="64" height="64"'
PAINTS = {
    "checker": {"texture": f'type="2d" builtin="checker" {RED_AND_BLUE}', "material": 'texrepeat="3 2"'},
    "by the metre": {"texture": 'type="2d" file="four.png"', "material": 'texuniform="true"'},
    "endless": {"texture": 'type="2d" file="four.png" hflip="true"', "geom": 'type="plane" size="0 0 1"'},
    "flipped": {"texture": 'type="2d" file="four.png" vflip="true"'},
    "gradient": {"texture": f'type="2d" builtin="gradient" {RED_AND_BLUE}'},
    "cube": {"texture": f'builtin="checker" {RED_AND_BLUE}', "geom": 'type="box" size="1 0.6 0.8"'},
    "cube of a file": {"texture": 'file="four.png"', "geom": 'type="ellipsoid" size="1 0.7 1.2"'},
    "grid": {"texture": 'file="grid.png" gridsize="2 3" gridlayout="RLUDFB"', "geom": 'type="box" size="1 1 1"'},
    "box": {"texture": 'type="2d" file="four.png"', "geom": 'type="box" size="1 0.6 0.8"'},
    "ball": {"texture": 'type="2d" file="four.png"', "geom": 'type="sphere" size="1.2"'},
    "barrel": {"texture": 'type="2d" file="four.png"', "geom": 'type="cylinder" size="0.9 1"'},
    "own uvs": {
        "texture": 'type="2d" file="four.png"',
        "geom": 'type="mesh" mesh="roof" pos="-1 -1 0"',
        "uvs": 'texcoord="0 0  1 0  0 1  1 1  0 0  1 0  0 1  1 1"',
    },
    "sky": {"texture": f'builtin="flat" {RED_AND_BLUE}', "sky": 'file="grid.png" gridsize="2 3" gridlayout="RLUDFB"'},
}


@pytest.mark.parametrize("case", PAINTS)
def test_textures_lie_as_in_mujoco(case, tmp_path):
    red, green, blue = np.eye(3, dtype=np.uint8) * 255
    four = np.array([[red, green], [blue, red]]).repeat(32, 0).repeat(32, 1)
    Image.fromarray(four).save(tmp_path / "four.png")
    faces = [np.roll(np.rot90(four, turns), turns, 2) for turns in range(6)]
    Image.fromarray(np.vstack([np.hstack(faces[:3]), np.hstack(faces[3:])])).save(tmp_path / "grid.png")
    sky = 'builtin="flat" rgb1="0 0 0" rgb2="0 0 0" width="8"'
    usual = {"sky": sky, "material": "", "uvs": "", "geom": 'type="plane" size="2 1.5 1"'}
    (tmp_path / "painted.xml").write_text(PAINTED.format(**usual | PAINTS[case]))
    model, data, engine = both(tmp_path / "painted.xml")
    expected = mujocos_picture(model, data, 0, (120, 120))
    found = engine.render("eye", size=(120, 120)).color
    # The lighting differs, so only the colour that leads is compared.
    is_clear = np.diff(np.sort(expected.astype(int)))[..., -1] > 150
    assert is_clear.mean() > 0.05
    assert (found.argmax(2) == expected.argmax(2))[is_clear].mean() > 0.97


def test_text_opens_as_a_file_does():
    text = '<mujoco><worldbody><body name="ball" pos="1 2 3"><geom size="1"/></body></worldbody></mujoco>'
    engine = armillary.Engine(up="z")
    engine.add_model("toy", text)
    assert engine.pose("toy/ball")[:3, 3].tolist() == [1, 2, 3]
    with pytest.raises(ValueError, match="groups: they run from 0 to 5"):
        armillary.Model(text, groups=[6])

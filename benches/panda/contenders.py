"""Three renderers, each set up to draw the same Panda through the same camera, with no shadows."""

import json
import math
import os
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal
from xml.etree import ElementTree

import numpy as np
import pybullet
import pybullet_data
import trimesh
from numpy.typing import NDArray

import armillary

Floats = NDArray[np.float64]
Size = tuple[int, int]
Picture = NDArray[np.uint8]
Outputs = tuple[Literal["color", "depth", "ids"], ...]
#: Sets the joints, and draws.
Draw = Callable[[Floats], Picture]

PANDA = Path(pybullet_data.getDataPath()) / "franka_panda" / "panda.urdf"
READY = np.array([0, -0.785, 0, -2.356, 0, 1.571, 0.785, 0.02])
EYE = (1.2, -0.7, 0.8)
TARGET = (0.15, 0, 0.38)
SUN = (1, -1, 2)
FOV_Y = math.radians(45)
NEAR = 0.05
FAR = 10.0


def motion(count: int) -> Floats:
    """Joint values around the ready pose, so that no frame repeats the one before."""
    swing = np.array([0.5] * 7 + [0.015])
    joints: Floats = READY + swing * np.sin(np.arange(count)[:, None] * 0.37 + np.arange(len(READY)))
    return joints


def open_panda(size: Size) -> armillary.Engine:
    """The robot, with the camera `eye`. As in the other two, there is one light and some ambient."""
    with warnings.catch_warnings():
        # Two of its meshes name material files that PyBullet does not ship.
        warnings.simplefilter("ignore", armillary.SceneWarning)
        engine = armillary.Engine.open(PANDA, up="z")
    engine.add_camera("eye", fov_y=FOV_Y, size=size, pose=engine.look_at(EYE, TARGET), near=NEAR, far=FAR)
    engine.add_light("sun", pose=engine.look_at(SUN, (0, 0, 0)), intensity=0.7, shadows=True)
    engine.set_ambient((0.5, 0.5, 0.5))
    return engine


def scene_text() -> str:
    """Much the same as a scene file, for the command."""
    degrees = ", ".join(f'"panda_joint{n + 1}": {math.degrees(angle)}' for n, angle in enumerate(READY[:-1]))
    return f"""Scene(up: Z, ambient: "#808080", tone_map: Neutral, nodes: [
        (model: {json.dumps(str(PANDA))}, joints: {{{degrees}, "panda_finger_joint1": {READY[-1]}}}),
        (camera: Perspective(fov_y: {math.degrees(FOV_Y)}), transform: [LookAt(eye: {EYE}, target: {TARGET})]),
        (light: Directional(intensity: 0.7), transform: [LookAt(eye: {SUN})]),
    ])"""


def ours(size: Size, outputs: Outputs, samples: Literal[1, 4], shadows: bool = False) -> Draw:
    """With the materials of the robot's own files."""
    engine = open_panda(size)

    def draw(joints: Floats) -> Picture:
        engine.set_joints(joints)
        return engine.render("eye", outputs, samples=samples, shadows=shadows).color

    return draw


def tiny_renderer(size: Size) -> Draw:
    """PyBullet's renderer for the CPU. It has one sample, always gives depths too, and is told to leave out ids."""
    if not pybullet.isNumpyEnabled():
        raise SystemExit("This PyBullet was built without NumPy, and would be slowed by returning lists.")
    client = pybullet.connect(pybullet.DIRECT)
    robot = pybullet.loadURDF(str(PANDA), useFixedBase=True, physicsClientId=client)
    kinds = [pybullet.getJointInfo(robot, joint, client)[2] for joint in range(pybullet.getNumJoints(robot, client))]
    movable = [joint for joint, kind in enumerate(kinds) if kind != pybullet.JOINT_FIXED]
    view = pybullet.computeViewMatrix(EYE, TARGET, (0, 0, 1))
    projection = pybullet.computeProjectionMatrixFOV(math.degrees(FOV_Y), size[0] / size[1], NEAR, FAR)

    def draw(joints: Floats) -> Picture:
        # The second finger mimics the first.
        for joint, value in zip(movable, [*joints, joints[-1]], strict=True):
            pybullet.resetJointState(robot, joint, value, physicsClientId=client)
        images = pybullet.getCameraImage(
            *size,
            view,
            projection,
            shadow=0,
            flags=pybullet.ER_NO_SEGMENTATION_MASK,
            renderer=pybullet.ER_TINY_RENDERER,
            physicsClientId=client,
        )
        color: Picture = images[2]
        return color

    return draw


def pyrender_on_llvmpipe(size: Size) -> Draw:
    """It has four samples, and gives depths too. It has no kinematics, so its links take our poses, untimed."""
    os.environ.update(PYOPENGL_PLATFORM="egl", EGL_PLATFORM="surfaceless", LIBGL_ALWAYS_SOFTWARE="1")
    # pyrender still uses a name that NumPy 2 has dropped.
    vars(np).setdefault("infty", np.inf)
    import pyrender

    engine = open_panda(size)
    scene = pyrender.Scene(ambient_light=(0.3, 0.3, 0.3))
    opengl_axes = np.diag([1, -1, -1, 1])
    scene.add(pyrender.PerspectiveCamera(FOV_Y, NEAR, FAR), pose=engine.pose("eye") @ opengl_axes)
    scene.add(pyrender.DirectionalLight(intensity=2), pose=engine.pose("sun") @ opengl_axes)
    nodes = [(link, scene.add(pyrender.Mesh.from_trimesh(meshes))) for link, meshes in visuals()]
    renderer = pyrender.OffscreenRenderer(*size)
    poses: dict[bytes, list[Floats]] = {}

    def draw(joints: Floats) -> Picture:
        if joints.tobytes() not in poses:
            engine.set_joints(joints)
            poses[joints.tobytes()] = [engine.pose(link) for link, _ in nodes]
        for (_, node), pose in zip(nodes, poses[joints.tobytes()], strict=True):
            scene.set_pose(node, pose)
        color: Picture = renderer.render(scene)[0]
        return color

    return draw


def visuals() -> list[tuple[str, list[Any]]]:
    """Each link's name, and its trimeshes in its own frame."""
    found = []
    for link in ElementTree.parse(PANDA).findall("link"):
        for visual in link.findall("visual"):
            file = visual.findall("geometry/mesh")[0].attrib["filename"].removeprefix("package://")
            meshes = trimesh.load(PANDA.parent / file, force="scene").dump()
            for mesh in meshes:
                # Plain grey, which costs it less than the textures would.
                mesh.visual = trimesh.visual.ColorVisuals(mesh)
                for origin in visual.findall("origin"):
                    angles = [float(angle) for angle in origin.get("rpy", "0 0 0").split()]
                    mesh.apply_transform(trimesh.transformations.euler_matrix(*angles))
            found.append((link.attrib["name"], meshes))
    return found

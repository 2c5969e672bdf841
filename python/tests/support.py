"""A robot, and references that owe nothing to the engine."""

import math
import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np

import armillary

ROOT = Path(__file__).parents[2]
ALL = ("color", "depth", "ids", "normals", "points")
K = np.array([[120.0, 0, 78.2], [0, 123.0, 61.7], [0, 0, 1]])
SIZE = (160, 120)

QUARTER = math.pi / 2
#: The Panda as its URDF has it: each joint's origin, roll and limits.
JOINTS = [
    ("0 0 0.333", 0, -2.8973, 2.8973),
    ("0 0 0", -QUARTER, -1.7628, 1.7628),
    ("0 -0.316 0", QUARTER, -2.8973, 2.8973),
    ("0.0825 0 0", QUARTER, -3.0718, -0.0698),
    ("-0.0825 0.384 0", -QUARTER, -2.8973, 2.8973),
    ("0 0 0", QUARTER, -0.0175, 3.7525),
    ("0.088 0 0", QUARTER, -2.8973, 2.8973),
]
#: The same arm in its maker's Denavit-Hartenberg table, in Craig's convention: a, d and alpha. The last is the flange.
TABLE = [
    (0, 0.333, 0),
    (0, 0, -QUARTER),
    (0, 0.316, QUARTER),
    (0.0825, 0, QUARTER),
    (-0.0825, 0.384, -QUARTER),
    (0, 0, QUARTER),
    (0.088, 0, QUARTER),
    (0, 0.107, 0),
]
LIMITS = np.array([joint[2:] for joint in JOINTS])


def arm_text():
    box = '<visual><geometry><box size="0.1 0.12 0.14"/></geometry></visual>'
    text = f'<robot name="arm"><link name="link0">{box}</link>'
    for n, (place, roll, lower, upper) in enumerate(JOINTS, 1):
        text += f"""<link name="link{n}">{box}</link><joint name="joint{n}" type="revolute">
            <parent link="link{n - 1}"/><child link="link{n}"/><origin xyz="{place}" rpy="{roll} 0 0"/>
            <axis xyz="0 0 1"/><limit lower="{lower}" upper="{upper}"/></joint>"""
    return f"""{text}<link name="flange"/><joint name="mount" type="fixed">
        <parent link="link7"/><child link="flange"/><origin xyz="0 0 0.107"/></joint></robot>"""


def forward(joints):
    """The flange's pose, from the table."""
    pose = np.eye(4)
    for (a, d, alpha), theta in zip(TABLE, [*joints, 0], strict=True):
        ct, st, ca, sa = math.cos(theta), math.sin(theta), math.cos(alpha), math.sin(alpha)
        pose = pose @ [[ct, -st, 0, a], [st * ca, ct * ca, -sa, -d * sa], [st * sa, ct * sa, ca, d * ca], [0, 0, 0, 1]]
    return pose


def random_joints(count, seed=0):
    return np.random.default_rng(seed).uniform(*LIMITS.T, (count, len(LIMITS)))


def arm():
    """The arm, seen by the camera `eye`."""
    engine = armillary.Engine.open(arm_text(), up="z")
    engine.add_camera("eye", K, SIZE, pose=engine.look_at((1.3, -0.8, 0.9), (0, 0, 0.45)))
    return engine


def facing_camera():
    """An empty world with a camera at the origin, so that the world's axes are OpenCV's."""
    engine = armillary.Engine(up="z")
    engine.add_camera("eye", K, SIZE)
    return engine


def square(half=1.0, depth=2.0):
    """Vertices and faces of a square that faces a camera at the origin."""
    return [(x * half, y * half, depth) for x, y in ((-1, -1), (-1, 1), (1, 1), (1, -1))], [(0, 1, 2), (0, 2, 3)]


def assert_same(one, other):
    assert one.outputs == other.outputs
    for name in (*one.outputs, "pose", "K"):
        assert getattr(one, name).tobytes() == getattr(other, name).tobytes(), name


def run_python(*arguments, cwd=None):
    """Standard output of a new interpreter, which must succeed."""
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, cwd=cwd, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout


def linear(levels):
    """The light of sRGB bytes, by IEC 61966-2-1."""
    encoded = np.asarray(levels) / 255
    return np.where(encoded <= 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)


def srgb(light):
    """The other way, unrounded."""
    light = np.asarray(light)
    return 255 * np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)


def turned(vector, place=(0, 0, 0)):
    """The pose with a rotation vector."""
    pose = np.eye(4)
    pose[:3, :3] = cv2.Rodrigues(np.array(vector, dtype=float))[0]
    pose[:3, 3] = place
    return pose


def moved(pose, points):
    return np.asarray(points) @ pose[:3, :3].T + pose[:3, 3]


def box_of(mask):
    return cv2.boundingRect(mask.astype(np.uint8))

"""What each step of making a data set costs, on one core. Run it with the wheel and Dask installed.

python benches/datasets.py
"""

import functools
import itertools
import runpy
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import armillary
from armillary import DepthFaults, Engine, Model, translation

EXAMPLE = runpy.run_path(str(Path(__file__).parents[1] / "examples/dataset.py"))
ARM = Model("built-in:parts/bench-arm.ron")
SMALL = (256, 256)
RANDOM = np.random.default_rng(0)


def milliseconds(work: Callable[[], object], times: int = 41) -> float:
    """The median."""
    work()
    spans = []
    for _ in range(times):
        start = time.perf_counter()
        work()
        spans.append(time.perf_counter() - start)
    return 1000 * statistics.median(spans)


def table() -> Engine:
    """The example's scene, with its things at rest."""
    engine: Engine = EXAMPLE["build"](ARM)
    for number, name in enumerate(EXAMPLE["THINGS"]):
        engine.set_pose(name, translation(0.35 + 0.15 * (number % 3), 0.15 * (number // 3) - 0.2, 0.1))
    engine.drop(EXAMPLE["THINGS"])
    engine.set_pose("eye", engine.look_at((1.2, -0.5, 0.6), (0.45, 0, 0.2)))
    return engine


def changes() -> None:
    """Each change, with all that it adds to the next frame, over that frame."""
    textures = [RANDOM.integers(0, 256, (1024, 1024, 3), dtype=np.uint8) for _ in range(2)]
    panoramas = [RANDOM.random((512, 1024, 3), dtype=np.float32) for _ in range(2)]
    pictures = [armillary.Picture(texture) for texture in textures]
    steps = itertools.count()
    cases: dict[str, Callable[[Engine, int], object]] = {
        "a colour and a roughness": lambda e, n: e.set_material("box 0", color=(0.5, 0.2, n % 2), roughness=n % 2),
        "the whole arm's": lambda e, n: e.set_material("arm", color=(0.5, 0.2, n % 2), roughness=n % 2),
        "a texture, as a Picture": lambda e, n: e.set_material("table", texture=pictures[n % 2]),
        "a texture, as an array": lambda e, n: e.set_material("table", texture=textures[n % 2]),
        "a light": lambda e, n: e.set_light("sun", intensity=1.0 + n % 2, color="white"),
        "a panorama, as an array": lambda e, n: e.set_environment(panoramas[n % 2], rotation=0.1 * n),
        "a photograph": lambda e, n: e.set_background(pictures[n % 2]),
        "effects": lambda e, n: e.set_effects(exposure=1.0 + n % 2, tone_map="clamp", bloom=0.1 + n % 2),
        "a pinhole": lambda e, n: e.set_lens("eye", fov_y=0.8 + 1e-5 * n),
        "a lens that distorts": lambda e, n: e.set_lens("eye", distortion=(-0.1 - 1e-5 * n, 0, 0, 0)),
    }
    for name, change in cases.items():
        engine = table()
        engine.set_lens("eye", fov_y=0.8, size=SMALL)

        def changed(engine: Engine = engine, change: Callable[[Engine, int], object] = change) -> Engine:
            change(engine, next(steps))
            return engine

        call = milliseconds(changed)
        frame = milliseconds(functools.partial(engine.render, "eye"))
        both = milliseconds(lambda: changed().render("eye"))
        print(f"{name:28} {call:6.3f} ms; with the next frame, {(both - frame) / frame:5.2f} of its {frame:.2f} ms")


def vertices() -> None:
    """`set_vertices`, against removing the mesh and adding it again."""
    for side in (84, 265, 837):
        places = np.dstack([*np.meshgrid(np.linspace(0, 1, side), np.linspace(0, 1, side)), np.zeros((side, side))])
        points = places.reshape(-1, 3)
        points[:, 2] = 0.05 * np.sin(9 * points[:, 0])
        first = np.arange(side * side).reshape(side, side)[:-1, :-1].reshape(-1, 1)
        faces = np.vstack([first + np.array([0, 1, side]), first + np.array([1, side + 1, side])])
        engine = Engine()
        engine.add_mesh("cloth", points, faces)

        def replace(engine: Engine = engine, mesh: Any = (points, faces)) -> None:  # noqa: ANN401
            engine.remove("cloth")
            engine.add_mesh("cloth", *mesh)

        moved = milliseconds(functools.partial(engine.set_vertices, "cloth", points), 21)
        print(f"set_vertices of {len(points):7}: {moved:7.2f} ms, {milliseconds(replace, 5) / moved:.0f} times as fast")


def crowd(count: int) -> None:
    """Calls that should cost the same among any number of arms."""
    engine = Engine(up="z")
    start = time.perf_counter()
    for number in range(count):
        engine.add_model(f"arm {number}", ARM, pose=translation(number, 0, 0))
    adding = 1000 * (time.perf_counter() - start) / count

    def pose() -> None:
        engine.set_joints({"arm 0/elbow": 1.0})
        engine.pose("arm 0/gripper")

    def bounds() -> None:
        engine.set_joints({"arm 0/elbow": 1.0})
        engine.bounds("arm 0")

    posing, bounding = milliseconds(pose), milliseconds(bounds)
    print(f"{count:6} arms: add_model {adding:.3f} ms, set_joints and pose {posing:.4f}, and bounds {bounding:.3f}")


def things(count: int) -> None:
    """Calls that should cost as much for each thing, however many there are."""
    engine = Engine(up="z")
    side = int(np.ceil(np.sqrt(count)))
    engine.add_plane("floor", (side, side))
    names = [f"box {number}" for number in range(count)]
    for number, name in enumerate(names):
        x, y = (np.array(divmod(number, side)) - side / 2) * 0.2
        engine.add_box(name, (0.1, 0.1, 0.1), pose=translation(x, y, 0.2))
    engine.add_camera("eye", fov_y=1.0, pose=engine.look_at((0, -0.2 * side, 0.2 * side), (0, 0, 0)))
    start = time.perf_counter()
    engine.drop(names)
    dropping = 1000 * (time.perf_counter() - start)
    labelling, moment = milliseconds(engine.annotate, 5), milliseconds(engine.snapshot, 5)
    print(f"{count:6} boxes: drop {dropping:.1f} ms, annotate {labelling:.1f}, snapshot {moment:.2f}")


def labels() -> None:
    """Each label, over a colour frame of 640x480."""
    engine = table()
    before = engine.snapshot()
    engine.set_pose("eye", engine.look_at((1.2, -0.48, 0.6), (0.45, 0, 0.2)))
    frame = milliseconds(functools.partial(engine.render, "eye"))
    cases: dict[str, Callable[[], object]] = {
        "instances": lambda: engine.render("eye", outputs="instances"),
        "annotate": lambda: engine.annotate("eye"),
        "flow": lambda: engine.render("eye", outputs="flow", since=before),
        "sensor_depth": lambda: engine.render("eye", outputs="sensor_depth", depth_faults=DepthFaults(seed=1)),
    }
    for name, work in cases.items():
        print(f"{name:14} {milliseconds(work) / frame:.2f} of a frame's {frame:.1f} ms")


def example(scenes: int = 5) -> None:
    """The whole job, with its files."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        for scene in range(scenes):
            EXAMPLE["write_scene"](scene, ARM, Path(folder), 0)
        rate = scenes * EXAMPLE["SCENE_FRAMES"] / (time.perf_counter() - start)
    print(f"examples/dataset.py: {rate:.1f} frames a second")


if __name__ == "__main__":
    armillary.set_threads(1)
    changes()
    vertices()
    for number in (100, 1000, 10_000):
        crowd(number)
    for number in (10, 100, 1000):
        things(number)
    labels()
    example()

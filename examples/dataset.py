"""Writes a labelled data set of an arm over a table of random objects, in BOP's and COCO's formats, through Dask.

It needs `dask[distributed]`. A scene depends only on the seed and its number, so any workers write the same bytes.
"""

import argparse
import math
from pathlib import Path

import dask.config
import numpy as np
from distributed import Client, as_completed

from armillary import BopWriter, DepthFaults, Engine, Model, merge_coco, translation

SCENE_FRAMES = 20
THINGS = {f"{kind} {copy}": kind for kind in ("box", "can", "ball", "cone") for copy in range(3)}


def build(robot: Model) -> Engine:
    """The arm, its table, the things on that, a light and a camera."""
    engine = Engine(up="z")
    engine.add_model("arm", robot)
    engine.add_box("table", (1.6, 1.4, 0.04), pose=translation(0.4, 0, -0.02))
    for copy in range(3):
        engine.add_box(f"box {copy}", (0.12, 0.08, 0.05))
        engine.add_cylinder(f"can {copy}", 0.035, 0.12)
        engine.add_sphere(f"ball {copy}", 0.04)
        engine.add_cone(f"cone {copy}", 0.05, 0.11)
    engine.add_light("sun", shadows=True)
    engine.add_camera("eye", fov_y=0.8, size=(640, 480))
    return engine


def restyle(engine: Engine, random: np.random.Generator) -> None:
    """New materials, light, surroundings and lens."""
    for name in (*THINGS, "arm", "table"):
        engine.set_material(name, color=random.uniform(0.1, 1, 3), roughness=random.uniform(0.2, 1))
    for name in ("table", *random.choice(list(THINGS), 4)):
        tiles = random.uniform(0.3, 0.6, 3) + random.uniform(0, 0.3, (8, 8, 1))
        engine.set_material(name, texture=tiles.repeat(8, axis=0).repeat(8, axis=1))
    engine.set_light("sun", color=random.uniform(0.8, 1, 3), intensity=random.uniform(0.3, 1.2))
    engine.set_pose("sun", engine.look_at((*random.uniform(-1, 1, 2), 1), (0, 0, 0)))
    engine.set_environment(rotation=random.uniform(0, math.tau), intensity=random.uniform(0.4, 1.2))
    engine.set_lens("eye", fov_y=random.uniform(0.6, 0.9))


def write_scene(scene: int, robot: Model, folder: Path, seed: int) -> None:
    """Drops the things on the table, and takes pictures of them with ever other looks and poses."""
    random = np.random.default_rng((seed, scene))
    engine = build(robot)
    engine.set_environment(random.uniform(0.1, 0.7, (8, 16, 1)) + random.uniform(0, 0.3, (8, 16, 3)))
    for height, name in enumerate(random.permutation(list(THINGS)), 1):
        above = np.array([*random.uniform((0.35, -0.2), (0.7, 0.2)), 0.08 * height])
        engine.set_pose(name, engine.look_at(above, above + random.normal(size=3)))
    engine.drop(THINGS)
    rest = {name: engine.pose(name)[:3, 3] for name in engine.names}
    engine.set_joints(np.clip(engine.joints + 0.3, *engine.joint_limits.T))
    tip = max(rest, key=lambda name: np.linalg.norm(engine.pose(name)[:3, 3] - rest[name]))  # what has moved most
    with BopWriter(engine, folder, THINGS, scene=scene) as writer:
        for _ in range(SCENE_FRAMES):
            restyle(engine, random)
            engine.set_joints(engine.ik(tip, random.uniform((0.4, -0.2, 0.2), (0.7, 0.2, 0.4))).joints)
            engine.set_pose("eye", engine.look_at(random.uniform((1, -0.9, 0.4), (1.5, 0.9, 0.9)), (0.45, 0, 0.2)))
            writer.add("eye", depth_faults=DepthFaults(seed=int(random.integers(2**63))))


def main() -> None:
    """Reads the arguments, and writes the scenes that are missing."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, help="for the data set; a run that was stopped goes on where it was")
    parser.add_argument("--robot", default="built-in:parts/bench-arm.ron", help="a URDF, or any model with joints")
    parser.add_argument("--frames", type=int, default=200, help=f"rounded up to whole scenes of {SCENE_FRAMES}")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--workers", type=int, default=2, help="processes on this machine; 0 uses only this one")
    parser.add_argument("--scheduler", help="the address of a running cluster, whose workers can all reach the folder")
    given = parser.parse_args()

    folder, robot, recipe = given.folder.resolve(), Model(given.robot), f"--robot {given.robot} --seed {given.seed}"
    folder.mkdir(parents=True, exist_ok=True)
    if (folder / "recipe.txt").exists() and (folder / "recipe.txt").read_text() != recipe:
        parser.error(f"{folder} was begun with {(folder / 'recipe.txt').read_text()}")
    (folder / "recipe.txt").write_text(recipe)
    scenes = [folder / f"train/{scene:06}" for scene in range(math.ceil(given.frames / SCENE_FRAMES))]
    missing = [number for number, scene in enumerate(scenes) if not scene.exists()]
    local = {"n_workers": given.workers or 1, "threads_per_worker": 1, "processes": given.workers > 0}
    local |= {"protocol": "tcp", "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    # Dask's workers would hand each frame's memory back to the system, which takes a quarter of their time.
    dask.config.set({"distributed.nanny.pre-spawn-environ.MALLOC_TRIM_THRESHOLD_": None})
    with Client(given.scheduler) if given.scheduler else Client(**local) as client:
        jobs = client.map(write_scene, missing, robot=client.scatter(robot), folder=folder, seed=given.seed, pure=False)
        for done, _ in enumerate(as_completed(jobs, with_results=True), 1):
            print(f"\r[{'#' * (40 * done // len(jobs)):40}] {done / len(jobs):.0%} Completed", end="", flush=True)
    merge_coco([scene / "scene_gt_coco.json" for scene in scenes], folder / "coco.json")
    print(f"\n{len(scenes) * SCENE_FRAMES} frames are in {folder}")


if __name__ == "__main__":
    main()

"""Times rays, collision checks, plans and bodies on one core. `benches/queries/run` installs what it needs."""

import math
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from tempfile import TemporaryDirectory

import numpy as np
import trimesh
from embreex import mesh_construction, rtcore_scene
from numpy.typing import NDArray

import armillary
from armillary import translation

Floats = NDArray[np.float64]

RINGS, BEAMS = 64, 1024
TURNS = 15
#: The share of the rays whose distances must agree with Embree's, which are f32.
AGREEMENT = 0.999
ARM = "built-in:parts/bench-arm.ron"


def seconds(work: Callable[[], object]) -> float:
    """How long it takes."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def boulders(count: int, subdivisions: int) -> tuple[armillary.Engine, trimesh.Trimesh]:
    """Lumps of different shapes on a floor, as an engine and as one mesh."""
    random = np.random.default_rng(count)
    engine = armillary.Engine(up="z")
    floor = trimesh.creation.box((50, 50, 1), translation(0, 0, -0.5))
    engine.add_mesh("floor", floor)
    meshes = [floor]
    for number in range(count):
        lump = trimesh.creation.icosphere(subdivisions, radius=5 / math.sqrt(count))
        outwards = trimesh.util.unitize(lump.vertices)
        lump.vertices *= 1 + 0.2 * np.cos(outwards @ random.normal(0, 5, (3, 1)))
        bearing, distance = random.uniform((0, 3), (math.tau, 20))
        pose = translation(distance * math.cos(bearing), distance * math.sin(bearing), random.uniform(0, 2))
        engine.add_mesh(f"lump {number}", lump.vertices, lump.faces, pose=pose)
        meshes.append(lump.apply_transform(pose))
    engine.add_box("cart", (0.1, 0.1, 0.1))
    return engine, trimesh.util.concatenate(meshes)


def patterns() -> dict[str, tuple[Floats, Floats]]:
    """The origins and the directions of a lidar's beams, and of as many rays that have nothing in common."""
    elevation = np.repeat(np.linspace(-0.4, 0.4, RINGS), BEAMS)
    azimuth = np.tile(np.arange(BEAMS) * math.tau / BEAMS, RINGS)
    beams = np.c_[np.cos(azimuth) * np.cos(elevation), np.sin(azimuth) * np.cos(elevation), np.sin(elevation)]
    random = np.random.default_rng(0)
    above = random.uniform((-15, -15, 4), (15, 15, 6), beams.shape)
    rain = trimesh.util.unitize(random.uniform((-1, -1, -1), (1, 1, -0.1), beams.shape))
    return {"lidar": (np.full(beams.shape, (0.0, 0.0, 1.0)), beams), "scattered": (above, rain)}


def move_and_cast(engine: armillary.Engine, origins: Floats, directions: Floats) -> Floats:
    """One node moves first, so the time covers refitting the tree."""
    engine.set_pose("cart", translation(time.perf_counter() % 1, 0, -3))
    return engine.cast_rays(origins, directions).distances


def rays() -> None:
    """Embree has the scene as one still mesh, and gives only distances."""
    ratios = []
    for count, subdivisions in ((20, 5), (2000, 2)):
        engine, whole = boulders(count, subdivisions)
        scene = rtcore_scene.EmbreeScene()
        mesh_construction.TriangleMesh(scene, whole.vertices.astype("f4"), whole.faces.astype("i4"))
        for name, (origins, directions) in patterns().items():
            ours = partial(move_and_cast, engine, origins, directions)
            theirs = partial(scene.run, origins.astype("f4"), directions.astype("f4"), query="DISTANCE")
            agreement = np.isclose(np.minimum(ours(), 1e3), np.minimum(theirs(), 1e3), atol=1e-3).mean()
            assert agreement > AGREEMENT, f"only {agreement:.2%} of the distances agree"
            own, peer = np.median([(seconds(ours), seconds(theirs)) for _ in range(TURNS)], axis=0)
            ratios.append(peer / own)
            print(f"{name}, {count} parts: {own * 1e3:.1f} ms, Embree {peer * 1e3:.1f} ms, {peer / own:.2f}")
    print(f"Geometric mean: {geometric_mean(ratios):.2f} times Embree's speed")


def arm_among_crates(count: int) -> armillary.Engine:
    """Five crates are within its reach, and any others stand in rows beyond."""
    engine = armillary.Engine.open(ARM, up="z")
    for number in range(count):
        bearing = math.tau * number / 5
        near = translation(0.6 * math.cos(bearing), 0.6 * math.sin(bearing), 0.2 + 0.15 * number)
        far = translation(2 + number % 50, number // 50, 0)
        engine.add_box(f"crate {number}", (0.25, 0.25, 0.25), pose=near if number < 5 else far)
    return engine


def postures(count: int) -> Floats:
    """Within the limits of the arm's joints."""
    most = np.array((3, 1.7, 2.5, 3, 2, 3, 0))
    return np.random.default_rng(1).uniform(-most, most, (count, len(most)))


def check(engine: armillary.Engine, posture: Floats) -> bool:
    """Sets the joints, and returns whether anything collides."""
    engine.set_joints(posture)
    return bool(engine.collisions())


def check_time(crates: int) -> float:
    """The median over random postures."""
    engine = arm_among_crates(crates)
    return median(seconds(partial(check, engine, posture)) for posture in postures(500))


def plan_time(crates: int) -> float:
    """The median over the pairs of postures that have no straight way between them."""
    engine = arm_among_crates(crates)
    clear = [posture for posture in postures(120) if not check(engine, posture)]
    times = []
    for start, goal in zip(clear[::2], clear[1::2], strict=False):
        engine.set_joints(start)
        path = engine.plan(goal)
        if path is None or len(path) > 2:
            times.append(seconds(partial(engine.plan, goal)))
    return median(times)


def sweep_time(beams: int = BEAMS, parts: int = 20) -> float:
    """That of a lidar among the boulders."""
    engine, _ = boulders(parts, 2)
    engine.add_lidar("lidar", rings=16, beams=beams, pose=translation(0, 0, 1))
    return median(seconds(partial(engine.scan, "lidar")) for _ in range(5))


def fall_time(bodies: int) -> float:
    """That of one second, in which towers of two boxes land on a floor."""
    places = (f"Translate({n // 2 % 40 * 2}, {1 + n % 2 * 1.2}, {n // 80 * 2})" for n in range(bodies))
    boxes = "".join(f'(mesh: "box", transform: [{place}], rigid_body: ()),' for place in places)
    floor = '(name: "floor", mesh: Plane(size: (400, 400)))'
    with TemporaryDirectory() as folder:
        file = Path(folder, "towers.ron")
        file.write_text(f'Scene(meshes: {{"box": Box()}}, nodes: [{boxes} {floor}])')
        engine = armillary.Engine.open(file)
    return seconds(partial(engine.set_time, 1.0)) + seconds(partial(engine.pose, "floor"))


def arm() -> None:
    """The workbench's arm among five crates."""
    print(f"A check: {check_time(5) * 1e6:.0f} us. A plan: {plan_time(5) * 1e3:.1f} ms.")


def scaling() -> None:
    """Each at its usual size, and then its time at ten and a hundred times that over the first."""
    cases: dict[str, tuple[Callable[[int], float], int]] = {
        "A sweep, by its beams in a ring": (sweep_time, BEAMS),
        "A sweep, by the parts": (partial(sweep_time, BEAMS), 20),
        "A check, by the crates": (check_time, 50),
        "A plan, by the crates": (plan_time, 50),
        "A second of physics, by the bodies": (fall_time, 20),
    }
    for name, (time_at, size) in cases.items():
        usual, tenfold, hundredfold = (time_at(size * factor) for factor in (1, 10, 100))
        print(f"{name}: {usual * 1e3:.2f} ms at {size}; {tenfold / usual:.1f} and {hundredfold / usual:.1f} times that")


if __name__ == "__main__":
    armillary.set_threads(1)
    parts = {part.__name__: part for part in (rays, arm, scaling)}
    for word in sys.argv[1:] or parts:
        parts[word]()
